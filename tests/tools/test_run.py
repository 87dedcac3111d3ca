"""What `strata run` reports, and how it ends."""
import csv
import io
import json
import os
import pty
import select
import signal
import subprocess

from command import FIXTURES, ROOT, SAMPLE, STRATA, CommandTest, champsim_records

SHORT = (SAMPLE, "-n", "50K")


class Results(CommandTest):
    def test_text_json_and_csv_agree(self):
        text = self.strata("run", *SHORT, "--json", "r.json", "--csv", "r.csv").text
        stats = json.loads((self.folder / "r.json").read_text())["stats"]
        [row] = csv.DictReader(io.StringIO((self.folder / "r.csv").read_text()))
        self.assertEqual({name: float(row[name]) for name in stats}, stats)
        self.assertTrue(text.startswith(f"IPC {50000 / stats['core.cycles']:.3f}"))
        self.assertIn("mispredicted branches", text.splitlines()[1])
        self.assertLess(len(text.splitlines()), 35)
        self.assertAlmostEqual(sum(stats[name] for name in stats if name.startswith("cpi.")),
                               stats["core.cycles"] / 50000)

    def test_list_names_every_key_and_statistic_of_every_preset(self):
        presets = [item["name"] for item in self.result("list", "presets")]
        self.assertEqual(presets, ["cachegrind", "champsim", "csapp", "default", "dinero",
                                   "inorder", "ncsu", "textbook", "ucf", "ucsd"])
        for preset in presets:
            result = self.result("run", *SHORT, "-m", preset)
            for topic, part in (("keys", "config"), ("statistics", "stats")):
                items = self.result("list", topic, "-m", preset)
                self.assertEqual({item["name"] for item in items}, set(result[part]))
                self.assertTrue(all(item["description"] for item in items))

    def test_a_result_repeats_its_run(self):
        for preset in ("default", "champsim", "ncsu"):
            first = self.result("run", *SHORT, "-m", preset, "--warmup", "10K", "--skip", 7,
                                "--seed", 5, "--set", "core.width=12")
            self.file("first.json", json.dumps(first))
            self.assertEqual(self.result("run", "-m", "first.json"), first)

    def test_a_wider_setting_applies_over_a_result(self):
        self.strata("run", *SHORT, "--json", "first.json")
        self.assertEqual(self.result("run", "-m", "first.json", "--set", "core.width=2"),
                         self.result("run", *SHORT, "--set", "core.width=2"))

    def test_warm_up_trains_and_is_not_counted(self):
        cold = self.result("run", *SHORT, "--skip", "100K")["stats"]
        warm = self.result("run", *SHORT, "--warmup", "100K")["stats"]
        self.assertEqual(warm["branch.branches"], cold["branch.branches"])
        self.assertLess(warm["l1d.line_fetches"], cold["l1d.line_fetches"])

    def test_addresses_that_differ_only_above_bit_32_are_different_lines(self):
        self.file("t", "".join(f"0 2 1 1 -1 {high << 32:x}\n" for high in (0, 1, 0, 1 << 31, 1)))
        stats = self.result("run", "t", "--set", "vm.enabled=false")["stats"]
        self.assertEqual((stats["l1d.misses"], stats["l1d.hits"]), (3, 2))

    def test_the_timeline_shows_the_worked_example(self):
        text = self.strata("run", "--timeline", ROOT / "examples/six-stage.txt", "-m", "textbook",
                           "--timeline-file", "times.csv").text
        for marks in (" FDIEEEECG\n", "  FDIEEC--G\n", "   FD..IEC-G\n"):
            self.assertIn(marks, text)
        rows = csv.DictReader(io.StringIO((self.folder / "times.csv").read_text()))
        stages = ("fetch", "decode", "issue", "execute", "complete", "graduate")
        self.assertEqual([[int(row[stage]) for stage in stages] for row in rows],
                         [[1, 2, 3, 4, 8, 9], [2, 3, 4, 5, 7, 10], [3, 4, 7, 8, 9, 11],
                          [4, 5, 8, 9, 10, 12]])

    def test_a_name_like_a_formula_stays_text_in_csv(self):
        self.file('=1+1,"x"', "0 0 1 2 -1\n")
        [row] = csv.DictReader(io.StringIO(self.strata("run", '=1+1,"x"', "--csv", "-").text))
        self.assertEqual(row["input"], '\'=1+1,"x"')


class StoredFormats(CommandTest):
    def test_a_native_trace_of_version_1_opens_whole(self):
        self.assertEqual(self.result("trace", "dump", FIXTURES / "trace-v1.strata"),
                         self.result("trace", "dump", "-", stdin=champsim_records(400)))

    def test_a_machine_file_of_version_1_opens_whole(self):
        config = self.result("run", *SHORT, "-m", FIXTURES / "machine-v1.toml")["config"]
        self.assertEqual((config["core.rob"], config["l0.size"], config["units.divide.pipelined"]),
                         (48, 1024, True))

    def test_a_result_of_schema_1_keeps_its_settings_and_names(self):
        stored = json.loads((FIXTURES / "result-v1.json").read_text())
        again = self.result("run", FIXTURES / "trace-v1.strata", "-m", FIXTURES / "result-v1.json")
        self.assertEqual({key: again["config"][key] for key in stored["config"]}, stored["config"])
        self.assertLessEqual(set(stored["stats"]), set(again["stats"]))


class Refusals(CommandTest):
    def test_a_bad_setting_is_named(self):
        for setting in ("core.width=0", "core.width=65", "l1d.size=4096G", "l1d.size=1",
                        "l1d.ways=5", "l1d.line=48", "core.rob=-1", "core.rob=1e12", "core.rob=",
                        "branch.predictor=psychic", "branch.history_bits=99", "core.robb=1",
                        "core.in_order=maybe", "dram.banks=3", "l1d.miss_status=0"):
            with self.subTest(setting):
                self.refuses("run", *SHORT, "--set", setting, saying=setting.split("=")[0])

    def test_bad_usage_has_its_own_status(self):
        for words, saying in (
                (["run"], "needs a trace"), (["rnu"], '"run"'), (["trace"], "convert"),
                (["run", *SHORT, "--warmpu", "1"], '"--warmup"'), (["list", "cats"], "cats"),
                (["run", *SHORT, "--warmup", "lots"], "--warmup"),
                (["run", *SHORT, "--set", "core.rob"], "KEY=VALUE"),
                (["run", *SHORT, "--timeline", "9..1"], "--timeline"),
                (["run", *SHORT, "--format", "morse"], "morse"),
                (["run", *SHORT, "--json", "-", "--csv", "-"], "standard output"),
                (["run", *SHORT, "--json", "a", "--csv", "./a"], "two outputs"),
                (["trace", "convert", SAMPLE, "out.mp3"], ".strata")):
            with self.subTest(words):
                self.refuses(*words, saying=saying, status=2)

    def test_an_input_is_never_overwritten(self):
        self.strata("trace", "convert", *SHORT, "t.strata")
        before = (self.folder / "t.strata").read_bytes()
        (self.folder / "link").symlink_to("t.strata")
        self.file("m.toml", "core.rob = 8")
        self.refuses("trace", "convert", "t.strata", "./t.strata", saying="is an input")
        self.refuses("run", "t.strata", "--json", "link", saying="is an input")
        self.refuses("run", "t.strata", "-m", "m.toml", "--csv", "m.toml", saying="is an input")
        self.assertEqual((self.folder / "t.strata").read_bytes(), before)

    def test_a_failed_run_leaves_an_old_result_alone(self):
        self.file("old.json", "old")
        self.refuses("run", *SHORT, "--set", "core.registers=4", "--json", "old.json",
                     saying=["stuck", "physical register"])
        self.assertEqual((self.folder / "old.json").read_text(), "old")

    def test_an_output_that_cannot_be_written_is_named(self):
        self.refuses("run", *SHORT, "--json", "no/such.json", saying="no/such.json")
        self.refuses("run", *SHORT, "--json", "/dev/full", saying="/dev/full")


class LongRuns(CommandTest):
    def test_a_terminal_shows_progress_and_ctrl_c_gives_a_partial_result(self):
        terminal, far_end = pty.openpty()
        self.addCleanup(os.close, terminal)
        self.addCleanup(os.close, far_end)
        records = champsim_records(20000)
        with subprocess.Popen([STRATA, "run", "-", "--json", "-"], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, stderr=far_end, bufsize=0) as process:
            while not select.select([terminal], [], [], 0.05)[0]:
                process.stdin.write(records)
            self.assertIn(b"M records", os.read(terminal, 200))
            process.send_signal(signal.SIGINT)  # while the pipe stays open
            result = json.load(process.stdout)
        self.assertEqual(process.returncode, 130)
        self.assertTrue(result["partial"])
        self.assertGreater(result["stats"]["core.instructions"], 0)

    def test_a_reader_that_leaves_early_is_no_error(self):
        with subprocess.Popen([STRATA, "trace", "dump", SAMPLE], stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as process:
            process.stdout.readline()
            process.stdout.close()
            self.assertEqual((process.stderr.read(), process.wait()), (b"", 0))
