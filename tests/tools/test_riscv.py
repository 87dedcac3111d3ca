"""RISC-V programs: what they compute, beside QEMU, and what they are kept from doing."""
import errno
import json
import os
import re
import signal
import subprocess

import random_riscv
from command import ROOT, STRATA, CommandTest
from programs import PROBE, WORKLOADS, build, line_of

TEXT = b"the quick brown fox\njumps over the dog\n"


class Execution(CommandTest):
    def qemu(self, *words):
        return subprocess.run(["qemu-riscv64", *words], cwd=self.folder, input=TEXT, env={
            "PATH": os.environ["PATH"]}, capture_output=True)

    def test_c_and_cpp_programs_print_what_they_do_under_qemu(self):
        (self.folder / "out").mkdir()
        for source in ("library.c", "containers.cc"):
            program = build(ROOT / "tests/programs" / source)
            expected = self.qemu(program, "out", "--two words")
            self.assertGreater(len(expected.stdout), 100)
            for words in (["cache"], ["run", "--start-at", "exit"]):
                with self.subTest(source, words=words):
                    done = self.strata(*words, program, "--allow-write", "out", "--json", "-",
                                       "--", "out", "--two words", stdin=TEXT)
                    self.assertEqual(done.errors, expected.stdout.decode())
                    self.assertEqual(json.loads(done.text)["program"]["exit_status"],
                                     expected.returncode)

    def test_random_instructions_give_qemus_results_and_flags(self):
        for seed in range(int(os.environ.get("STRATA_SEEDS", 8))):
            text, tested = random_riscv.program(seed, 3000)
            program = build(self.folder / self.file(f"r{seed}.s", text), "-nostdlib")
            expected = self.qemu(program).stdout
            self.assertEqual(len(random_riscv.results_in(expected)), 15000)
            for words in ([], ["--start-at", "finish"]):
                output = self.strata("cache", program, *words, "--json", "-").stderr
                for index, (ours, theirs) in enumerate(zip(
                        *map(random_riscv.results_in, (output, expected)), strict=True)):
                    if ours != theirs:
                        self.fail(f"seed {seed} {words}, #{index} {tested[index % 3000]}: "
                                  f"{ours[0]:x} {ours[1]:x}, not {theirs[0]:x} {theirs[1]:x}")
                self.assertEqual(output[:1024], expected[:1024])

    def test_the_disassembly_assembles_to_the_same_bytes(self):
        def code_of(name, lines):
            self.file(name, ".option norvc\n.globl _start\n_start: " + "\n".join(lines) + "\n")
            program = build(self.folder / name, "-nostdlib")
            subprocess.run(["riscv64-linux-gnu-objcopy", "-O", "binary", "-j", ".text", program,
                            self.folder / "code"], check=True)
            return program, (self.folder / "code").read_bytes()

        lines = [text for text in random_riscv.program(1, 3000)[1]
                 if not re.search(r"1f|s0|ra\)|frm|fcsr|^add .*, x0,", text)]
        program, expected = code_of("a.s", ["addi sp, sp, -2000", *lines, "li a7, 93", "ecall"])
        self.strata("record", "-o", "t.strata", program)
        texts = [row["text"] for row in self.result("trace", "dump", "t.strata")]
        self.assertEqual(code_of("b.s", texts)[1], expected)

    def test_skipping_leaves_just_the_rest_of_the_stream(self):
        program = build(PROBE)
        self.strata("record", "-o", "all.strata", "--", program, "spin", 5000)
        for skip in (1, 63, 64, 65, 4000, 8193, 70001):
            self.strata("record", "-o", "part.strata", "--skip", skip, "-n", 20, "--", program,
                        "spin", 5000)
            part, whole = ([{**row, "instruction": 0}
                            for row in self.result("trace", "dump", *words)]
                           for words in (["part.strata"], ["all.strata", "--skip", skip, "-n", 20]))
            self.assertEqual(part, whole)

    def test_fast_forwarding_computes_and_counts_as_stepping_does(self):
        for name in ("sort", "hash", "blocked"):
            program = build(WORKLOADS / f"{name}.c")
            stepped, skipped = (self.strata("record", "-o", f"{skip}.strata", "--skip", skip,
                                            "--json", "-", program, "--", 1) for skip in (0, "2M"))
            self.assertEqual(skipped.stderr, self.qemu(program, "1").stdout)
            self.assertEqual(stepped.stderr, skipped.stderr)
            self.assertEqual(self.stats("cache", "2M.strata"),
                             self.stats("cache", "0.strata", "--skip", "2M"))

    def test_a_run_equals_the_replay_of_its_recording(self):
        self.strata("record", "-o", "t.strata", "--", build(PROBE), "spin", 3000)
        for command in ("run", "cache", "branch"):
            done = self.strata(command, build(PROBE), "--json", "-", "--", "spin", 3000)
            self.assertEqual(json.loads(done.text)["stats"], self.stats(command, "t.strata"))

    def test_a_region_is_every_call_of_its_function(self):
        def counted(flag, rounds):
            done = self.strata("branch", build(PROBE), flag, "spin", "--json", "-", "--", "spin",
                               rounds)
            self.assertEqual(done.errors, "between\n")
            return json.loads(done.text)["stats"]["branch.conditional.branches"]

        self.assertEqual(counted("--region", 100), (1 + 100) + (1 + 200))
        self.assertEqual(counted("--start-at", 200) - counted("--start-at", 100), 300)

    def test_a_longjmp_ends_a_region(self):
        stats = self.stats("run", build(PROBE), "--region", "leap", after=["leap"])
        self.assertLess(stats["core.instructions"], 200)

    def test_clocks_and_random_bytes_follow_only_the_seed(self):
        first, again, other = (self.strata("run", build(PROBE), "--seed", seed, "-m", machine,
                                           "--json", "-", "--", "chance").errors
                               for seed, machine in ((1, "default"), (1, "inorder"),
                                                     (2, "default")))
        self.assertEqual(first, again)
        self.assertNotEqual(first, other)
        self.assertIn(" 1577836800 ", first)

    def test_the_samples_are_what_their_script_makes(self):
        subprocess.run([WORKLOADS / "record", self.folder], env={**os.environ, "STRATA": STRATA},
                       check=True, capture_output=True)
        samples = sorted(ROOT.glob("examples/samples/*.strata"))
        self.assertEqual([sample.name for sample in samples], self.files())
        self.assertLess(sum(sample.stat().st_size for sample in samples), 3e6)
        for sample in samples:
            self.assertEqual(self.stats("trace", "info", sample)["trace.instructions"],
                             self.stats("trace", "info", sample.name)["trace.instructions"])


class Limits(CommandTest):
    def probe(self, *words, flags=()):
        return self.strata("cache", build(PROBE), *flags, "--json", "r.json", "--", *words)

    def test_files_are_reached_only_where_the_user_allows(self):
        outside = self.folder.parent / "outside"
        for folder in (outside, self.folder / "out", self.folder / "out2"):
            folder.mkdir()
            (folder / "old").write_text("kept")
        for name, target in (("door", outside), ("file", outside / "old"),
                             ("new", outside / "new")):
            (self.folder / "out" / name).symlink_to(target)
        os.mkfifo(self.folder / "pipe")
        for words in (["write", "new"], ["write", "out2/old"], ["write", outside / "new"],
                      ["write", "out/../../outside/old"], ["write", "out/door/new"],
                      ["write", "out/file"], ["write", "out/new"], ["write", "out/no/../file"],
                      ["read", "../outside/old"], ["read", "../outside/absent"],
                      ["read", "out/file"], ["enter", "out/door", "old"], ["enter", "out", "file"],
                      ["read", "out/door/../outside"], ["read", "pipe"], ["remove", "out2/old"],
                      ["remove", "out/door/old"], ["rename", "out/old", "out/door/new"],
                      ["rename", "out2/old", "out/taken"], ["rename", "out", "out/in"]):
            with self.subTest(words):
                done = self.probe(*words, flags=["--allow-write", "out"])
                self.assertRegex(done.text, "^(Permission denied|No such file)")
        self.assertEqual([(path.name, path.read_text()) for path in outside.iterdir()],
                         [("old", "kept")])
        self.assertEqual((self.folder / "out2/old").read_text(), "kept")
        self.assertIn("--allow-write", self.probe("write", "new").errors)
        self.assertTrue(self.probe("read", "../outside/absent").text.startswith("Permission"))
        for words, flags in ((["read", "out2/old"], []), (["enter", "out2", "old"], []),
                             (["write", "out/a"], ["--allow-write", "out"]),
                             (["read", "out/file"], ["--allow-read", outside])):
            self.assertTrue(self.probe(*words, flags=flags).text.startswith("done"), words)

    def test_memory_past_the_cap_is_refused(self):
        done = self.probe("allocate", flags=["--memory", "64M"])
        self.assertIn(int(done.text.split()[0]), range(52, 56))  # beside the stack's 8M
        self.assertIn("cap of 64M", done.errors)
        self.refuses("run", build(PROBE), "--memory", "1M", saying="raise --memory")

    def test_an_unsupported_call_is_named_and_fails(self):
        done = self.probe("link", "/", "root", flags=["--allow-write", "."])
        self.assertTrue(done.text.startswith(os.strerror(errno.ENOSYS)))
        self.assertIn("36 (symlinkat)", done.errors)

    def test_a_program_that_never_ends_stops_at_the_count_or_at_ctrl_c(self):
        result = self.result("run", build(PROBE), "-n", "20K", "--skip", "1M", after=["spin", -1])
        self.assertEqual(result["stats"]["core.instructions"], 20000)
        self.assertIsNone(result["program"]["exit_status"])
        with subprocess.Popen([STRATA, "run", build(PROBE), "--json", "-", "--", "forever"],
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            process.stderr.readline()
            process.send_signal(signal.SIGINT)
            self.assertTrue(json.load(process.stdout)["partial"])
        self.assertEqual(process.returncode, 130)

    def test_a_fault_names_its_place_and_leaves_the_trace(self):
        for words, saying in ((["poke", "0x10"], ['in "poke"', "`sw ", "write 0x10",
                                                  line_of(PROBE, "*(volatile")]),
                              (["poke", "0x10000"], ["write 0x10000"]),
                              (["poke", -4], ["bad address"]),
                              (["garble"], ['in "garble"', "illegal", "0xffffffff"])):
            for skip in (0, 3000):
                done = self.strata("record", "-o", "t.strata", "--skip", skip, "--", build(PROBE),
                                   *words, status=1)
                for part in saying:
                    self.assertIn(part, done.errors)
                length = self.stats("trace", "info", "t.strata")["trace.instructions"]
                self.assertIn(f"after {skip + length:,} instructions", done.errors)
        self.assertIn("signal 6", self.probe("abort").errors)
        self.refuses("run", build(PROBE), "--skip", "1G", "--", "abort", saying="signal 6")

    def test_translated_code_is_held_to_the_same_addresses(self):
        for address in (0x10, 0x10000, 0xfffffffc, 0x100070000, 2 ** 63 - 8):
            self.refuses("run", build(PROBE), "--skip", "100M", "--", "late", address,
                         saying=['in "poke_late"', f"write {address:#x}"])

    def test_a_program_that_cannot_run_gets_the_remedy(self):
        whole = build(PROBE).read_bytes()
        for content, saying in ((build(PROBE, static=False).read_bytes(), "-static"),
                                (whole[:18] + b"\x08" + whole[19:], "MIPS"),
                                (whole[:40], "damaged"), (whole[:5000], "cut short"),
                                (build(PROBE, "-c").read_bytes(), "link it")):
            self.refuses("run", self.file("p", content), "--json", "r.json", saying=["p: ", saying])
        self.refuses("run", build(PROBE), "--region", "spinn", saying='did you mean "spin"')
        self.refuses("run", build(PROBE), "--region", "poke", "--", "rest", saying="never called")
        self.refuses("cache", self.file("t", "r 0\n"), "--", "x", saying="no executable", status=2)
