"""Programs for this machine, recorded through Valgrind."""
import json
import os
import random
import re
import subprocess

from command import STRATA, CommandTest, settings
from programs import PROBE, build_natively


class Recording(CommandTest):
    def record(self, *words, flags=()):
        result = self.result("record", "-o", "t.strata", *flags,
                             after=[build_natively(PROBE), *words])
        self.assertEqual(self.stats("trace", "info", "t.strata")["trace.instructions"],
                         result["stats"]["trace.instructions"])
        return result

    def test_counts_and_misses_are_cachegrinds(self):
        dice = random.Random(1)
        self.file("words", "".join(f"{dice.getrandbits(40):x}\n" for _ in range(3000)))
        for command in (["ls", "/usr"], ["sort", "--parallel=1", "words"], ["gzip", "-c", "words"]):
            with self.subTest(command[0]):
                # With chasing, Valgrind counts both sides of some short branches.
                subprocess.run(["valgrind", "--tool=cachegrind", "--cache-sim=yes",
                                "--vex-guest-chase=no", "--I1=32768,8,64", "--D1=32768,8,64",
                                "--LL=4194304,16,64", "--cachegrind-out-file=theirs", *command],
                               cwd=self.folder, capture_output=True, check=True,
                               env={**os.environ, "XDG_CACHE_HOME": self.cache})
                theirs = re.search(r"summary: (.*)",
                                   (self.folder / "theirs").read_text())[1].split()
                self.strata("record", "-o", "t.strata", "--", *command)
                stats = self.stats("cache", "t.strata", "-m", "cachegrind")
                names = ("l1i.fetches", "l1i.fetch_misses", "llc.fetch_misses", "l1d.reads",
                         "l1d.read_misses", "llc.read_misses", "l1d.writes", "l1d.write_misses",
                         "llc.write_misses")
                for name, count in zip(names, map(int, theirs), strict=True):
                    self.assertAlmostEqual(stats[name], count, msg=name,
                                           delta=count * (0.02 if "misses" in name else 0.01))

    def test_a_region_is_every_call_and_each_record_leads_to_the_next(self):
        self.record("spin", 100, flags=["--region", "spin"])
        rows = self.result("trace", "dump", "t.strata")
        self.assertEqual({row["function"] for row in rows}, {"spin"})
        self.assertEqual(sum(bool(row["stores"]) for row in rows), 300)
        self.assertEqual([row["operation"] for row in rows].count("return"), 2)
        for row, following in zip(rows, rows[1:]):
            if row["taken"] and row["operation"] != "return":
                self.assertEqual(row["target"], following["address"])

    def test_a_function_of_a_library_can_start_the_trace(self):
        self.record("spin", 1, flags=["--start-at", "puts", "--skip", 2, "-n", 5])
        self.assertEqual([row["function"] for row in self.result("trace", "dump", "t.strata")],
                         ["puts"] * 5)

    def test_threads_children_and_exec_are_named_and_left_out(self):
        for deed, saying, status in (("thread", "threads", 0), ("fork", "forked", 0),
                                     ("exec", "exec", 5)):
            with self.subTest(deed):
                result = self.record(deed, 1000000)
                self.assertIn(saying, " ".join(result["warnings"]))
                self.assertLess(result["stats"]["trace.instructions"], 500000)
                self.assertEqual(result["program"]["exit_status"], status)

    def test_a_crash_leaves_a_whole_trace(self):
        self.assertEqual(self.record("poke", 16, flags=["--start-at", "main"])["program"]["signal"],
                         11)

    def test_run_records_and_replays_in_one_step(self):
        words = ("--region", "spin", *settings("vm.enabled=false"))
        result = self.result("run", build_natively(PROBE), *words, after=["spin", 500])
        self.assertEqual(self.files(), [])
        self.record("spin", 500, flags=words[:2])
        self.assertEqual(result["stats"], self.stats("run", "t.strata", *words[2:]))
        endless = self.stats("run", build_natively(PROBE), "-n", "300K", after=["spin", -1])
        self.assertEqual(endless["core.instructions"], 300000)

    def test_a_native_program_never_runs_where_limits_were_asked_for(self):
        program = build_natively(PROBE)
        for flags in (["--confined"], ["--memory", "64M"], ["--allow-read", "."]):
            self.refuses("run", program, *flags, "--", "write", "made", saying="no RISC-V")
        result = self.result("run", program, "-n", 9)
        self.refuses("run", "-m", self.file("r.json", json.dumps(result)), saying="needs", status=2)
        result["input"]["format"] = ""
        self.refuses("run", "-m", self.file("r.json", json.dumps(result)), saying="no RISC-V")

    def test_the_usual_slips_get_their_remedies(self):
        self.refuses("run", "ls", saying="`-- ls`")
        self.refuses("run", build_natively(PROBE), "--region", "strlen", "--", "rest",
                     saying="picks a version")
        self.refuses("run", PROBE, saying="build it")
        self.refuses("run", "--", self.file("s", "#!/bin/sh\nls\n"), saying="interpreter")
        self.refuses("run", build_natively(PROBE), "spin", saying="follow --", status=2)

    def test_a_missing_valgrind_is_named_with_its_package(self):
        done = subprocess.run([STRATA, "record", "-o", "t.strata", build_natively(PROBE)],
                              cwd=self.folder, env={"PATH": self.folder}, capture_output=True)
        self.assertEqual((done.returncode, self.files()), (1, []))
        self.assertIn(b"install the package valgrind", done.stderr)
