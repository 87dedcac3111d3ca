"""Runs the commands that the docs show.

Each `sh` block is run, a page's blocks in one folder. A `text` block right after one is a part of
its output, and a `toml` or `cpp` block that opens with a file's name in a comment is that file.
"""
import os
import re
import subprocess

from command import ROOT, STRATA, CommandTest

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.M | re.S)
# These build the project, and are what runs this test.
SET_UP = re.compile(r"^tools/(quickstart|check|lint)\b.*$", re.M)
# These link the library, which under a sanitizer would need its flags too.
LINKING = ("installing.md", "library.md", "modelling.md")
LEFT_OUT = LINKING if os.environ.get("STRATA_SANITIZE") else ()


class Docs(CommandTest):
    def run_page(self, page, folder):
        (folder / "build").mkdir(parents=True)
        (folder / "build/strata").symlink_to(STRATA)
        for name in ("kernel", "cmake_install.cmake"):
            (folder / "build" / name).symlink_to(STRATA.parent / name)
        for name in ("traces", "examples", "system", "tools"):
            (folder / name).symlink_to(ROOT / name)
        environment = {**os.environ, "PATH": f"{folder / 'build'}:{os.environ['PATH']}",
                       "PYTHONDONTWRITEBYTECODE": "1", "XDG_CACHE_HOME": self.cache}
        commands = 0
        for language, body, shown in BLOCK.findall(page.read_text()):
            if language in ("toml", "cpp"):
                (folder / body.split()[1]).write_text(body)
            elif language == "sh":
                done = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", SET_UP.sub("", body)],
                                      cwd=folder, env=environment, capture_output=True, text=True)
                self.assertEqual(done.returncode, 0, body + done.stderr)
                self.assertIn(shown, done.stdout)
                commands += 1
        return commands

    def test_commands_work_and_print_what_is_shown(self):
        commands = 0
        for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))):
            if page.name in LEFT_OUT:
                continue
            with self.subTest(page.name):
                commands += self.run_page(page, self.folder / page.relative_to(ROOT))
        self.assertGreater(commands, 5)

    def test_links_lead_somewhere(self):
        for page in (ROOT / "README.md", *ROOT.glob("docs/**/*.md")):
            for target, anchor in re.findall(r"\]\(([^):#]*)(?:#([^)]*))?\)", page.read_text()):
                linked = page.parent / target if target else page
                self.assertTrue(linked.exists(), f"{page.name}: {target}")
                if anchor and linked.suffix == ".md":
                    headings = re.findall(r"^#+ (.*)", linked.read_text().lower(), re.M)
                    anchors = [re.sub(r"[^-\w ]", "", each).replace(" ", "-") for each in headings]
                    self.assertIn(anchor, anchors, f"{page.name}: {target}")
