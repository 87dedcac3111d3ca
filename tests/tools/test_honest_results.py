"""Keys without an effect, ratios without a value, and results that repeat their run."""
import signal
import subprocess
import time

from command import SAMPLE, STRATA, settings
from programs import PROBE, build
from sweeps import SweepTest

SHORT = [SAMPLE, "-n", "20K"]


class UnusedKeys(SweepTest):
    def test_a_key_that_the_chosen_model_never_reads_gets_a_warning(self):
        for command, key, reader in (
                ("branch", "branch.history_bits=8", "branch.predictor=gshare"),
                ("run", "l1d.prefetch_degree=4", "l1d.prefetcher=stride")):
            [warning] = self.result(command, *SHORT, "--set", key)["warnings"]
            self.assertIn(key.split("=")[0] + " has no effect", warning)
            self.assertEqual(
                self.result(command, *SHORT, *settings(f"{key} {reader}"))["warnings"], [])

    def test_it_is_refused_as_an_axis_unless_some_point_reads_it(self):
        words = [*SHORT, "--command", "branch", "--vary", "branch.history_bits=2,8"]
        self.refuses("sweep", *words, "-o", "out", saying="branch.history_bits has no effect")
        self.sweep(*words, "--vary", "branch.predictor=tage,gshare")
        self.assertEqual(len(self.rows()), 4)

    def test_a_result_as_the_machine_brings_no_warnings_about_its_defaults(self):
        self.strata("run", *SHORT, "--set", "branch.predictor=gshare", "--json", "r.json")
        self.assertEqual(
            self.result("run", "-m", "r.json", "--set", "branch.predictor=tage")["warnings"], [])


class UndefinedRatios(SweepTest):
    def test_zero_over_zero_is_null_and_stays_out_of_a_sweep(self):
        writes = self.file("w.xdin", "w 0 4\nw 1000 4\n")
        result = self.result("cache", writes)
        self.assertIsNone(result["stats"]["l1i.miss_rate"])
        self.assertIn("l1i.miss_rate", result["undefined"])
        both = self.file("b.xdin", "i 0 4\ni 0 4\nw 1000 4\n")
        done = self.sweep("cache", writes, both, "--vary", "l1i.ways=2,4", "--show",
                          "l1i.miss_rate")
        self.assertEqual(sorted(row["l1i.miss_rate"] for row in self.rows()),
                         ["", "", "0.5", "0.5"])
        self.assertNotRegex(done.text, r"\s0(\.0+)?%?\s")

    def test_several_cores_have_every_ratio_among_their_totals(self):
        stats = self.stats("run", *SHORT, "--cores", 2, "--no-alone")
        self.assertAlmostEqual(stats["branch.misprediction_rate"],
                               stats["branch.mispredictions"] / stats["branch.branches"])
        self.assertGreater(stats["walker.latency.mean"], 0)


class Repeats(SweepTest):
    def test_the_region_is_remembered(self):
        program = build(PROBE)
        self.strata("run", program, "--region", "leap", "--json", "r.json", "--", "leap")
        first = self.stats("run", program, "--region", "leap", after=["leap"])
        self.assertEqual(self.stats("run", "-m", "r.json", program, after=["leap"]), first)
        self.assertLess(first["core.instructions"],
                        self.stats("run", program, after=["leap"])["core.instructions"])

    def test_the_what_if_is_remembered(self):
        for command, words, again in (("run", SHORT, ["-m"]), ("sim", [self.file("q.toml", (
                '[queue]\nkendall = "M/M/1"\narrival_rate = 0.5\nservice_rate = 1\n')),
                "-n", "5K"], [])):
            first = self.result(command, *words, "--what-if")
            self.strata(command, *words, "--what-if", "--json", "r.json")
            second = self.result(command, *again, "r.json")
            self.assertEqual((second["stats"], second["tables"]), (first["stats"], first["tables"]))

    def test_a_derived_default_is_derived_again_and_a_given_value_stays(self):
        for given, lead_in in (("", 4096), ("sample.lead_in=1500", 1500)):
            self.strata("run", SAMPLE, "-n", "200K", "--sample", *settings(given),
                        "--json", "r.json")
            config = self.result("run", "-m", "r.json", "--set", "core.rob=1024")["config"]
            self.assertEqual(config["sample.lead_in"], lead_in)


class Causes(SweepTest):
    def test_a_full_fetch_buffer_is_named(self):
        self.strata("trace", "generate", "instructions", "i.strata", "-n", "50K", "--mix",
                    "load=0,store=0,branch=0", "--distance", 0)
        text = self.strata("run", "i.strata", "--warmup", "25K",
                           *settings("core.width=16 units.integer.count=16")).text
        self.assertIn("core.fetch_buffer", text)

    def test_ctrl_c_stops_a_core_with_a_huge_window(self):
        self.strata("trace", "generate", "instructions", "i.strata", "-n", "3M", "--footprint",
                    "1G", "--mix", "load=30%,store=30%", "--distance", 0)
        sizes = [f"core.{queue}=65536" for queue in ("rob", "issue_queue", "load_queue",
                                                     "store_queue")]
        with subprocess.Popen([STRATA, "run", "i.strata", "--set", "core.registers=unlimited",
                               *settings(" ".join(sizes))], cwd=self.folder,
                              stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
            try:
                time.sleep(1)
                run.send_signal(signal.SIGINT)
                self.assertEqual(run.wait(timeout=60), 130)
            finally:
                run.kill()
