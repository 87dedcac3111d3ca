"""`strata run` with several inputs: a core for each."""
import csv
import io
import json
import os
import signal
import subprocess

from command import ROOT, SAMPLE, STRATA, CommandTest, champsim_records, settings
from programs import WORKLOADS, build

HASH, CHASE, STREAM = (ROOT / f"examples/samples/{name}.strata"
                       for name in ("hash", "chase", "stream"))
SHORT = ("-n", "40K")


def on_core(core, name):
    return f"core{core}.{name.removeprefix('core.')}"


def loads(addresses):
    """Each waits for the one before."""
    return "".join(f"0 2 1 1 -1 {address:x}\n" for address in addresses)


class OneInput(CommandTest):
    def test_one_input_on_the_multicore_machine_equals_the_single_core(self):
        for trace, words in ((SAMPLE, ""), (HASH, "--warmup 30K --skip 5"), (CHASE, "-m champsim"),
                             (STREAM, "-m inorder --set l2.prefetcher=stream"),
                             (SAMPLE, "-m textbook"), (SAMPLE, "-m ncsu"), (HASH, "--frames 20")):
            with self.subTest(words):
                single = self.result("run", trace, *SHORT, *words.split())
                joint = self.result("run", trace, *SHORT, *words.split(), "--cores", 1)
                stats = joint["stats"]
                self.assertEqual((stats["cores.count"], stats["cores.weighted_speedup"]), (1, 1))
                for name, value in single["stats"].items():
                    found = [stats[each] for each in (name, on_core(0, name)) if each in stats]
                    self.assertEqual(set(found), {value}, name)
                self.assertEqual(joint["series"]["core0.cycles"], single["series"]["core.cycles"])


class Sharing(CommandTest):
    def test_speed_up_and_fairness_follow_from_separate_runs(self):
        traces, words = (SAMPLE, HASH, STREAM), (*SHORT, "--warmup", "20K", "--set", "llc.size=1M")
        stats = self.stats("run", *traces, *words)
        alone = [self.stats("run", trace, *words)["core.ipc"] for trace in traces]
        self.assertEqual([stats[f"core{i}.alone.ipc"] for i in range(3)], alone)
        shares = [stats[f"core{i}.ipc"] / alone[i] for i in range(3)]
        self.assertAlmostEqual(stats["cores.weighted_speedup"], sum(shares))
        self.assertAlmostEqual(stats["cores.harmonic_speedup"], 3 / sum(1 / s for s in shares))
        self.assertAlmostEqual(stats["cores.fairness"], min(shares) / max(shares))
        self.assertLess(stats["cores.weighted_speedup"], 3)

    def test_the_whole_is_made_of_the_cores(self):
        stats = self.stats("run", SAMPLE, HASH, CHASE, *SHORT)

        def each(name):
            return [stats[on_core(core, name)] for core in range(3)]
        self.assertEqual(each("core.instructions"), [40000] * 3)
        self.assertEqual(stats["core.cycles"], max(each("core.cycles")))
        self.assertEqual(stats["core.ipc"], 120000 / stats["core.cycles"])
        self.assertEqual(stats["l1d.misses"], sum(each("l1d.misses")))
        self.assertEqual(stats["llc.accesses"],
                         sum(each("l2.line_fetches")) + sum(each("l2.writebacks")))
        self.assertEqual(stats["dram.reads"], sum(each("llc.demand_fetches")))
        for prefix, cpi in (("cpi.", "core.cpi"), ("core1.cpi.", "core1.cpi")):
            self.assertAlmostEqual(sum(stats[name] for name in stats if name.startswith(prefix)),
                                   stats[cpi])

    def test_cores_that_share_nothing_slow_take_as_long_as_alone(self):
        stats = self.stats("run", SAMPLE, HASH, CHASE, *SHORT,
                           *settings("memory.instruction_caches=l1i memory.data_caches=l1d "
                                     "memory.model=fixed vm.enabled=false"))
        self.assertEqual((stats["cores.weighted_speedup"], stats["cores.fairness"]), (3, 1))

    def test_loops_that_fit_the_last_level_alone_thrash_it_together(self):
        # Ten rounds of 48 lines, in 64 lines under LRU. Each core also fetches one line of code.
        self.file("t", loads([0x10000 + 64 * line for line in range(48)] * 10))
        words = settings("memory.instruction_caches=l1i memory.data_caches=l1d,llc l1d.size=512 "
                         "llc.size=4K llc.ways=64 memory.model=fixed vm.enabled=false")
        self.assertEqual(self.stats("run", "t", *words)["llc.misses"], 48)
        stats = self.stats("run", "t", "t", *words)
        self.assertEqual([stats[f"core{i}.llc.demand_fetches"] for i in (0, 1)], [480, 480])
        self.assertGreater(stats["core0.slowdown"], 3)

    def test_the_same_address_on_two_cores_is_two_lines(self):
        self.file("t", loads(0x10000 + 64 * line for line in range(30)))
        for translated in ("true", "false"):
            words = settings(f"vm.enabled={translated}")
            self.assertEqual(self.stats("run", "t", "t", *words)["dram.reads"],
                             2 * self.stats("run", "t", *words)["dram.reads"])

    def test_no_core_of_many_is_starved(self):
        stats = self.stats("run", STREAM, "--cores", 16, "-n", "20K")
        self.assertGreater(stats["cores.fairness"], 0.8)

    def test_an_input_that_ends_first_is_not_repeated_and_that_is_said(self):
        self.file("short", champsim_records(1000))
        done = self.strata("run", SAMPLE, "short", *SHORT, "--json", "r.json")
        result = json.loads((self.folder / "r.json").read_text())
        stats = result["stats"]
        self.assertEqual((stats["core0.instructions"], stats["core1.instructions"]), (40000, 1000))
        self.assertEqual(stats["cores.overlap"], stats["core1.cycles"] / stats["core0.cycles"])
        self.assertIn("Core 1 ends first", done.text)
        self.assertIn("short: the trace has only 1,000 instructions", done.errors)
        self.assertEqual([each.get("length") for each in result["inputs"]], [None, 1000])


class Results(CommandTest):
    def test_the_summary_fits_a_screen_and_csv_has_every_statistic(self):
        text = self.strata("run", SAMPLE, HASH, CHASE, STREAM, *SHORT, "--json", "r.json",
                           "--csv", "r.csv", "--set", "l2.prefetcher=stride").text
        stats = json.loads((self.folder / "r.json").read_text())["stats"]
        self.assertIn(f"Weighted speed-up {stats['cores.weighted_speedup']:.3f} of 4", text)
        self.assertLess(len(text.splitlines()), 45)
        [row] = csv.DictReader(io.StringIO((self.folder / "r.csv").read_text()))
        self.assertEqual({name: float(row[name]) if row[name] else None for name in stats}, stats)

    def test_a_result_repeats_its_run(self):
        for words in ((SAMPLE, HASH, "--warmup", "5K"), (HASH, "--cores", 3, "--no-alone"),
                      (HASH, "--cores", 1), (SAMPLE, HASH, "--frames", 30)):
            first = self.result("run", *words, *SHORT)
            self.file("first.json", json.dumps(first))
            self.assertEqual(self.result("run", "-m", "first.json"), first)

    def test_leaving_out_the_runs_alone_changes_nothing_else(self):
        whole = self.stats("run", SAMPLE, HASH, *SHORT)
        less = self.stats("run", SAMPLE, HASH, *SHORT, "--no-alone")
        self.assertNotIn("cores.weighted_speedup", less)
        self.assertEqual(less, {name: whole[name] for name in less})
        self.assertNotIn("speed-up", self.strata("run", SAMPLE, HASH, *SHORT, "--no-alone").text)

    def test_a_pipe_gives_what_its_file_does(self):
        records = champsim_records(30000)
        self.assertEqual(self.stats("run", SAMPLE, "-", "-n", "30K", stdin=records),
                         self.stats("run", SAMPLE, self.file("t", records), "-n", "30K"))

    def test_a_program_runs_beside_a_trace_and_no_result_starts_it(self):
        result = self.result("run", SAMPLE, build(WORKLOADS / "matmul.c"), *SHORT)
        self.assertEqual(["program" in each for each in result["inputs"]], [False, True])
        self.file("r.json", json.dumps(result))
        self.refuses("run", "-m", "r.json", saying="needs a trace or a program", status=2)

    def test_ctrl_c_gives_a_partial_result(self):
        with subprocess.Popen([STRATA, "run", "-", SAMPLE, "--json", "-"], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, bufsize=0) as process:
            process.stdin.write(champsim_records(20000) * 10)  # more than is read ahead
            process.send_signal(signal.SIGINT)
            result = json.load(process.stdout)
        self.assertEqual((process.returncode, result["partial"]), (130, True))
        self.assertGreater(result["stats"]["cores.weighted_speedup"], 0)


class Refusals(CommandTest):
    def test_what_makes_no_sense_with_several_inputs_is_refused(self):
        os.mkfifo(self.folder / "pipe")
        both = (SAMPLE, HASH)
        for words, saying in (
                ([*both, "--timeline"], "--timeline follows a single core"),
                (["--timeline", *both], "give one input"),
                ([*both, "--timeline-file", "t"], "--timeline-file"),
                ([*both, "--profile"], "--profile"), ([*both, "--callgrind", "c"], "--callgrind"),
                ([*both, "--region", "main"], "one program"), ([*both, "--", "x"], "one program"),
                ([*both, "--cores", 3], "--cores 3"), ([SAMPLE, "--cores", 0], "--cores"),
                ([SAMPLE, "--cores", "1G"], "at most 64"), ([SAMPLE] * 65, "at most 64"),
                (["-", "-"], "only once"), (["pipe", "--cores", 2], "only once")):
            with self.subTest(words):
                self.refuses("run", *words, saying=saying, status=2)

    def test_a_bad_input_is_named_wherever_it_stands(self):
        self.file("cut", champsim_records(20000)[:-9])
        self.file("few", champsim_records(100))
        self.file("references", "0 1000\n1 2000\n")
        for name, saying, *words in (("missing", "cannot open"), ("cut", "--allow-truncated"),
                                     ("references", "strata cache"),
                                     ("few", "--warmup", "--warmup", "1K"),
                                     ("few", "is an input", "--json", "few")):
            with self.subTest(name):
                self.refuses("run", SAMPLE, name, *SHORT, *words, saying=[name, saying])

    def test_a_stuck_core_is_named(self):
        self.file("t", "0 0 1 -1 -1\n")
        for words in ([], ["--no-alone"]):
            self.refuses("run", "t", SAMPLE, *SHORT, "--set", "core.registers=4", *words,
                         saying=["core 1", "stuck", "physical register"])
