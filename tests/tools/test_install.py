"""An installed Strata, its Debian package, and projects that link it."""
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from command import ROOT, SAMPLE, STRATA, CommandTest, unsanitized

BUILD = STRATA.parent
links_library = unsanitized("the project would need the sanitizer's flags too")


def run(*words, **more):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **more)
    assert done.returncode == 0, f"{words}: {done.stdout}{done.stderr}"
    return done


class Delivered(CommandTest):
    def check_main_job(self, prefix):
        words = ("run", "traces/samples/sort.strata", "-n", "100K")
        shown = run(prefix / "bin/strata", *words, cwd=prefix / "share/strata").stdout
        self.assertEqual(shown, run(STRATA, *words, cwd=ROOT).stdout)
        recorded = run(prefix / "bin/strata", "run", "/bin/true", cwd=self.folder)
        self.assertIn("IPC ", recorded.stdout)

    def configure_project(self, *options):
        shutil.copytree(ROOT / "examples/library", self.folder / "project")
        run("cmake", "-G", "Ninja", "-S", "project", "-B", "build", *options, cwd=self.folder)

    def check_project(self):
        run("cmake", "--build", "build", "--parallel", os.cpu_count(), cwd=self.folder)
        rows = run(self.folder / "build/windows", SAMPLE).stdout.splitlines()
        self.assertEqual(len(rows), 3)
        for window, cycles, _ in map(str.split, rows):
            stats = self.stats("run", SAMPLE, "-n", "200K", "--set", f"core.rob={window}")
            self.assertEqual(int(cycles), stats["core.cycles"])
        site = ROOT / "examples/website.toml"
        tour = run(self.folder / "build/tour", SAMPLE, site).stdout.splitlines()
        cores = self.stats("run", SAMPLE, SAMPLE, "-n", "200K")["core.cycles"]
        low, high = self.result("run", SAMPLE, "--sample")["intervals"]["core.ipc"]
        response = self.stats("sim", site, "-n", "5K")["response.mean"]
        self.assertEqual(tour[:3], [f"two cores: {cores:g} cycles",
                                    f"sampled: IPC from {low:g} to {high:g}",
                                    f"web site: {response:g} s"])
        self.assertEqual([tour[3], tour[5]], [f"ROB {window}: {cycles} cycles"
                                              for window, cycles, _ in map(str.split, rows[:2])])
        self.assertRegex(tour[6], r"^cancelled after 1\d\d,\d\d\d instructions")


class Prefix(Delivered):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        run("cmake", "--install", BUILD, "--prefix", Path(scratch.name) / "first")
        cls.prefix = (Path(scratch.name) / "first").rename(Path(scratch.name) / "moved here")

    def test_it_runs_traces_and_records_programs_after_a_move(self):
        self.check_main_job(self.prefix)

    def test_its_examples_and_labs_work(self):
        strata, data = self.prefix / "bin/strata", self.prefix / "share/strata"
        done = run(strata, "sim", data / "examples/sites/closed.toml", "-n", "2K", cwd=self.folder)
        self.assertIn("bottleneck", done.stdout)
        run(strata, "lab", "start", data / "labs/paging", "lab", "--student", 7, cwd=self.folder)
        self.assertTrue((self.folder / "lab/handout.html").exists())

    def test_no_installed_text_names_the_checkout(self):
        for path in self.prefix.rglob("*"):
            if path.is_file() and b"\0" not in path.read_bytes():
                self.assertNotIn(bytes(ROOT) + b"/", path.read_bytes(), path)

    def test_the_manual_page_is_valid_and_has_the_commands(self):
        done = run("man", "--warnings", "-l", self.prefix / "share/man/man1/strata.1",
                   env={**os.environ, "MANWIDTH": "200", "LC_ALL": "C"})
        self.assertEqual(done.stderr, "")
        if "minimized" in done.stdout:
            self.skipTest("this system's man shows no pages")
        for words in ("strata trace convert", "--warmup N", "strata lab grade", "EXIT STATUS"):
            self.assertIn(words, done.stdout)

    def complete(self, *words):
        script = ('source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
                  '_strata "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"')
        return run("bash", "-c", script, "-",
                   self.prefix / "share/bash-completion/completions/strata",
                   self.prefix / "bin/strata", *words).stdout.split()

    def test_bash_completes_commands_flags_presets_and_keys(self):
        self.assertEqual(self.complete("sw"), ["sweep"])
        self.assertEqual(self.complete("trace", "con"), ["convert"])
        self.assertEqual(self.complete("run", "a.strata", "--wha"), ["--what-if"])
        self.assertEqual(self.complete("run", "-m", "cham"), ["champsim"])
        self.assertEqual(self.complete("run", "--set", "l1d.si"), ["l1d.size="])
        self.assertEqual(self.complete("run", "a.str"), [])

    @links_library
    def test_a_project_finds_it_and_replays_a_trace(self):
        self.configure_project(f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.check_project()

    @links_library
    def test_a_program_written_against_the_first_release_builds_and_runs(self):
        project = ROOT / "tests/fixtures/library-v1"
        run("cmake", "-G", "Ninja", "-S", project, "-B", "build",
            f"-DCMAKE_PREFIX_PATH={self.prefix}", cwd=self.folder)
        run("cmake", "--build", "build", cwd=self.folder)
        self.assertEqual(run(self.folder / "build/released", SAMPLE).stdout,
                         (project / "output.txt").read_text())

    @links_library
    def test_its_headers_need_no_others_and_count_as_the_commands_do(self):
        include = self.prefix / "include"
        self.configure_project(f"-DCMAKE_PREFIX_PATH={self.prefix}")
        (self.folder / "project/windows.cpp").write_text("".join(
            f"#include <{path.relative_to(include)}>\n" for path in sorted(include.rglob("*.hpp"))
            if path.name != "plugin.hpp") + r"""
            #include <iostream>
            int main(int, char** words) {
                const strata::Job job{words[1], "default", {{"run.instructions", "50K"}}};
                std::cout << strata::count_caches(job)["l1d.misses"] << ' '
                          << strata::predict_branches(job)["branch.mispredictions"] << '\n';
                const strata::Job misspelt{words[1], "default", {{"core.robb", "1"}}};
                for (const strata::Job& bad : {strata::Job{words[2]}, {"/bin/true"}, misspelt}) {
                    try {
                        strata::run_machine(bad);
                    } catch (const strata::Error& error) {
                        std::cout << error.what() << '\n';
                    }
                }
            }""")
        run("cmake", "--build", "build", "--target", "windows", cwd=self.folder)
        counts, *errors = run(self.folder / "build/windows", SAMPLE,
                              ROOT / "tests/fixtures/references-v1.strata").stdout.splitlines()
        self.assertEqual(list(map(int, counts.split())),
                         [self.stats("cache", SAMPLE, "-n", "50K")["l1d.misses"],
                          self.stats("branch", SAMPLE, "-n", "50K")["branch.mispredictions"]])
        for error, saying in zip(errors, ("count_caches", "allow_native", '"core.rob"'),
                                 strict=True):
            self.assertIn(saying, error)


class Elsewhere(Delivered):
    def test_the_debian_package_declares_what_it_needs_and_runs(self):
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder, cwd=self.folder)
        [package] = self.folder.glob("strata_*.deb")
        needs = run("dpkg-deb", "--field", package, "Depends").stdout
        for name in ("libzstd1", "libfmt", "libcapstone4", "libmuparser2v5", "valgrind"):
            self.assertIn(name, needs)
        run("dpkg-deb", "--extract", package, self.folder / "root")
        self.check_main_job(self.folder / "root/usr")

    def test_a_project_fetches_it_from_git(self):
        """Building all of it again takes minutes, so that is left to `tools/check --release`."""
        origin = self.folder / "origin"
        shutil.copytree(ROOT, origin, ignore=shutil.ignore_patterns(".*", "build", "build-*"))
        git = ("git", "-C", origin, "-c", "user.name=test", "-c", "user.email=")
        run(*git, "init", "--initial-branch=main")
        run(*git, "add", ".")
        run(*git, "commit", "--no-gpg-sign", "--message=Strata")
        self.configure_project(f"-DSTRATA_URL=file://{origin}")
        planned = run("ninja", "-C", self.folder / "build", "-t", "commands", "windows").stdout
        self.assertIn("libstrata_system.a", planned)
        self.assertNotIn("tools/", planned)
        if os.environ.get("STRATA_RELEASE_TESTS") == "1":
            self.check_project()
