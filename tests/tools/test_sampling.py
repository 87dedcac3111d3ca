"""`run --sample`, and weighted regions."""
import csv
import gzip
import io
import random
import struct

from command import ROOT, SAMPLE, CommandTest, settings

CHASE = ROOT / "examples/samples/chase.strata"
HASH = ROOT / "examples/samples/hash.strata"

# On `textbook`, a chain of loads takes 4 cycles an instruction and a chain of adds 1.
LOAD, ADD = "400 2 1 1 -1\n", "400 0 1 1 -1\n"


def chain(*stretches):
    return "".join(line * count for line, count in stretches)


class Windows(CommandTest):
    def test_estimate_is_near_the_full_run_and_its_interval_says_so(self):
        for trace in (SAMPLE, CHASE, HASH):
            with self.subTest(trace.name):
                full = self.stats("run", trace)
                result = self.result("run", trace, "--sample-period", "10K")
                stats, (low, high) = result["stats"], result["intervals"]["core.ipc"]
                self.assertEqual(stats["core.instructions"], full["core.instructions"])
                self.assertLess(stats["sample.instructions"], 0.11 * full["core.instructions"])
                self.assertAlmostEqual(stats["core.ipc"], full["core.ipc"], delta=high - low)
                self.assertLess(high - low, 0.2 * full["core.ipc"])
                for name in ("branch.branches", "l1d.accesses"):
                    self.assertAlmostEqual(stats[name], full[name], delta=0.1 * full[name])
                self.assertAlmostEqual(
                    sum(value for name, value in stats.items() if name.startswith("cpi.")),
                    1 / stats["core.ipc"])

    def test_windows_that_touch_add_up_to_the_full_run(self):
        run = ("run", SAMPLE, "-n", "400K", "--set", "l1d.size=4K", "--set",
               "l1d.prefetcher=stride")
        full = self.stats(*run)
        whole = self.stats(*run, "--sample-period", "10K", "--sample-window", "10K")
        for name, value in whole.items():
            if not name.startswith("sample."):
                slack = 60 if isinstance(value, int) else 0.002
                self.assertAlmostEqual(value, full[name], delta=0.005 * value + slack, msg=name)

    def test_phases_count_by_their_cycles(self):
        trace = self.file("phases", chain((LOAD, 50_000), (ADD, 150_000)))
        stats = self.stats("run", trace, "-m", "textbook", "--sample-period", "5K")
        self.assertAlmostEqual(stats["core.cpi"], 0.25 * 4 + 0.75 * 1, delta=0.02)

    def test_a_loop_as_long_as_the_period_does_not_mislead_and_intervals_cover(self):
        text = chain((LOAD, 500), (ADD, 1500)) * 150
        self.strata("trace", "convert", self.file("loop", text), "loop.strata")
        run = ("run", "loop.strata", "-m", "textbook")
        truth = self.stats(*run)["core.cpi"]
        covered = 0
        for seed in range(20):
            low, high = self.result(*run, "--seed", seed, *settings(
                "sample.period=2000 sample.window=100 sample.lead_in=200"))["intervals"]["core.cpi"]
            covered += low <= truth <= high
            self.assertLess(high - low, 0.6)
        self.assertGreaterEqual(covered, 16)

    def long_trace(self):
        self.strata("trace", "generate", "instructions", "long.strata", "-n", "9M",
                    "--footprint", "64K")
        return (self.folder / "long.strata").read_bytes()

    def test_seeking_changes_nothing_and_leaves_frames_unread(self):
        content = self.long_trace()
        self.file("long.gz", gzip.compress(content, 1))
        flags = ("--simpoints", self.file("p.simpoints", "1 0\n85 1\n"), "--interval", "100K",
                 "--weights", self.file("w", "0.5 0\n0.5 1\n"), "--sample-warm", "50K",
                 "--sample-warm-caches", "100K", "--skip", "1234")
        periodic = ("--sample-period", "3M", "--sample-warm-caches", "0", "--skip", "77")
        for words in (periodic, flags):
            sought = self.result("run", "long.strata", *words)
            read = self.result("run", "long.gz", *words)
            self.assertEqual(sought["stats"], read["stats"])
            self.assertEqual(sought["input"].get("length"), read["input"].get("length"))
        middle = len(content) // 2
        self.file("holed.strata", content[:middle] + bytes(8) + content[middle + 8:])
        self.assertEqual(self.stats("run", "holed.strata", *flags), sought["stats"])
        self.file("cut.strata", content[:middle])
        self.refuses("run", "cut.strata", *periodic, saying="cut short")

    def test_the_caches_are_warm_unless_told_otherwise_and_then_it_warns(self):
        run = ("run", HASH, "--sample-period", "30K")
        full = self.stats("run", HASH)["core.ipc"]
        warm = self.result(*run)
        cold = self.result(*run, "--sample-warm-caches", "0")
        self.assertEqual((warm["warnings"], warm["stats"]["sample.passed"]), ([], 0))
        self.assertLess(3 * abs(warm["stats"]["core.ipc"] - full), full - cold["stats"]["core.ipc"])
        self.assertIn("--sample-warm-caches", cold["warnings"][0])

    def test_the_predictors_see_every_branch_or_else_it_warns(self):
        run = ("run", SAMPLE, "--sample-period", "30K")
        full = self.stats("run", SAMPLE)["branch.mpki"]
        self.assertAlmostEqual(self.stats(*run)["branch.mpki"], full, delta=0.01 * full)
        self.assertIn("the branch predictors see only",
                      " ".join(self.result(*run, "--sample-warm-caches", "0")["warnings"]))

    def test_the_open_rows_of_dram_follow_the_warming(self):
        # One load in 100 instructions walks through memory, so nearly all find their row open.
        def record(step, load=0):
            return struct.pack("<Q2B2B4B2Q4Q", 0x400000 + 4 * step, 0, 0, 3, 0, 4, 0, 0, 0, 0, 0,
                               load, 0, 0, 0)
        adds = b"".join(map(record, range(1, 100)))
        self.file("walk", b"".join(record(0, 0x1000_0000 + 64 * n) + adds for n in range(8000)))
        run = ("run", "walk", "--format", "champsim", "--warmup", 0,
               *settings("dram.refresh_interval=0 dram.row=512 dram.banks=16"))
        self.assertAlmostEqual(self.stats(*run, "--sample")["dram.row_hit_rate"],
                               self.stats(*run)["dram.row_hit_rate"], delta=0.1)

    def test_a_result_repeats_and_a_pipe_gives_the_same(self):
        self.strata("run", SAMPLE, "--sample", "--warmup", "100K", "-n", "1M", "--json", "a.json")
        again = self.stats("run", "-m", "a.json")
        self.assertEqual((again["core.instructions"], again["sample.windows"]), (1_000_000, 34))
        self.assertEqual(again, self.stats("run", "-", "--sample", "--warmup", "100K", "-n", "1M",
                                           stdin=SAMPLE.read_bytes()))
        self.assertNotIn("sample.windows",
                         self.stats("run", "-m", "a.json", "--set", "sample.enabled=false"))
        table = self.strata("run", "-m", "a.json", "--csv", "-").text
        row = next(csv.DictReader(io.StringIO(table)))
        self.assertLess(float(row["core.ipc.low"]), float(row["core.ipc.high"]))

    def test_any_hierarchy_can_be_warmed_with_misses_in_flight(self):
        dice = random.Random(3)
        for _ in range(8):
            keys = [f"l2.inclusion={dice.choice(['neither', 'inclusive', 'exclusive'])}",
                    f"llc.inclusion={dice.choice(['neither', 'inclusive', 'exclusive'])}",
                    f"l1d.prefetcher={dice.choice(['none', 'stride', 'next_line'])}",
                    f"l2.replacement={dice.choice(['lru', 'ship', 'random'])}",
                    f"l1d.victim_entries={dice.choice([0, 4])}", "l2.size=64K", "llc.size=256K"]
            run = ("run", dice.choice([HASH, CHASE]), "-n", "300K", *settings(" ".join(keys)),
                   "-m", dice.choice(["default", "champsim"]))
            result = self.result(*run, "--sample-period", "6K")
            low, high = result["intervals"]["core.ipc"]
            full = self.stats(*run)["core.ipc"]
            self.assertAlmostEqual(result["stats"]["core.ipc"], full, msg=run,
                                   delta=high - low + 0.02 * full)

    def test_what_cannot_be_sampled_is_refused(self):
        run = ("run", SAMPLE, "--sample", "--json", "out.json")
        self.refuses(*run, "-n", "3000", saying=["too few", "--sample-period"])
        self.refuses(*run, "--sample-period", "10", saying="shorter than a window")
        self.refuses(*run, "--sample-warm", "lots", saying="--sample-warm")
        self.refuses(*run, "--set", "sample.perod=1M", saying="sample.period")
        self.refuses(*run, "--frames", "100", saying="cannot be sampled")
        self.refuses(*run, "--interval", "1M", saying="--simpoints")
        self.refuses(*run, "--timeline", saying="--timeline", status=2)
        self.refuses(*run, "--cores", "2", saying="single core", status=2)
        self.assertIn("too few for a sound interval", self.strata(*run, "-n", "200K").errors)


class Regions(CommandTest):
    def regions(self, points, weights, trace="phases"):
        if trace == "phases":
            self.file(trace, chain((LOAD, 20_000), (ADD, 20_000)))
        return ("run", trace, "-m", "textbook", "--interval", "10K",
                "--simpoints", self.file("p.simpoints", points),
                "--weights", self.file("p.weights", weights))

    def test_regions_combine_by_cpi_and_not_by_ipc(self):
        result = self.result(*self.regions("3 0\n1 1\n", "0.25 1\n0.75 0\n"))
        self.assertAlmostEqual(result["stats"]["core.ipc"], 1 / (0.25 * 4 + 0.75 * 1), places=3)
        self.assertEqual([(row["interval"], row["weight"], round(row["cpi"], 2))
                          for row in result["tables"]["regions"]], [(1, 0.25, 4), (3, 0.75, 1)])

    def test_random_regions_equal_their_separate_runs(self):
        dice = random.Random(5)
        for _ in range(3):
            points = dice.sample(range(8), 3)
            weights = [dice.random() for _ in points]
            self.file("r.simpoints", "".join(f"{p} {i}\n" for i, p in enumerate(points)))
            self.file("r.weights", "".join(f"{w} {i}\n" for i, w in enumerate(weights)))
            result = self.result("run", SAMPLE, "--simpoints", "r.simpoints", "--interval", "100K")
            alone = [self.stats("run", SAMPLE, "--warmup", 100_000 * p, "-n", "100K")
                     for p in points]
            for name in ("core.cpi", "branch.mpki", "cpi.branches"):
                mean = sum(w * each[name] for w, each in zip(weights, alone)) / sum(weights)
                self.assertAlmostEqual(result["stats"][name], mean, delta=0.01 * mean, msg=name)
            self.assertIn("scaled to add up to 1", result["warnings"][0])

    def test_files_as_people_save_them_give_the_same(self):
        wanted = self.stats(*self.regions("3 0\n1 1\n", "0.75 0\n0.25 1\n"))
        for points, weights in (("3\n1\n", "0.75\n0.25"), ("3\n1\n", "0,75\n0,25"),
                                ("interval,cluster\r\n3,0\r\n1,1\r\n", "7.5e-1,0\r\n25%,1\r\n"),
                                ("3;0\n1;1\n".encode("utf-16"), "# shares\n0,75;0\n\n0,25;1\n")):
            self.assertEqual(self.stats(*self.regions(points, weights)), wanted, weights)

    def test_a_last_region_that_is_cut_short_keeps_its_weight(self):
        trace = self.file("short", chain((LOAD, 20_000), (ADD, 4000)))
        result = self.result(*self.regions("0 0\n2 1\n", "0.5 0\n0.5 1\n", trace))
        self.assertAlmostEqual(result["stats"]["core.cpi"], 2.5, delta=0.03)
        self.assertIn("4,000 instructions into interval 2", result["warnings"][0])

    def test_bad_files_are_refused(self):
        for points, weights, saying in (
                ("1 0\n9 1\n", "0.5 0\n0.5 1\n", ["interval 9", "only 40,000"]),
                ("1 0\n2 1\n", "1 0\n", ["p.simpoints: line 2", "cluster 1"]),
                ("1 0\n", "0.5 0\n0.5 4\n", ["p.weights: line 2", "cluster 4"]),
                ("1 0\n1 1\n", "0.5 0\n0.5 1\n", "twice"),
                ("1 0\n2 0\n", "1 0\n", "repeats cluster 0"),
                ("0.5 0\n0.5 1\n", "1 0\n2 1\n", ["p.simpoints: line 1", "interval's number"]),
                ("1 0\n", "-1 0\n", "p.weights: line 1"),
                ("1 0\n", "0 0\n", "every weight is 0"),
                ("1e14 0\n", "1 0\n", "beyond any trace"),
                ("", "1 0\n", "no region"),
                (struct.pack("<4Q", 1, 2, 3, 4), "1 0\n", "p.simpoints")):
            self.refuses(*self.regions(points, weights), "--json", "out.json", saying=saying)
        good = self.regions("1 0\n", "1 0\n")
        self.refuses(*good, "--json", "p.weights", saying="this is an input")
        self.refuses(*good, "--warmup", "5", saying="--sample-warm")
        self.refuses(*good, "--sample-period", "1M", saying="periodic")
        self.refuses("run", "phases", "--simpoints", "p.simpoints", saying="--interval")
