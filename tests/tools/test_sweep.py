"""A sweep's points against separate runs, its grids, and its tables."""
import csv
import io
import json
import lzma
import math
import random
import subprocess

from command import REFERENCE, ROOT, SAMPLE, champsim_records, needs_reference, settings
from sweeps import QUEUE, SweepTest

EXAMPLES = ROOT / "examples"


def vary(text):
    return [word for axis in text.split() for word in ("--vary", axis)]


def references(dice, count):
    """Extended din with locality, every kind of record, and sizes that fill and span lines."""
    lines, address = [], 0
    for _ in range(count):
        anywhere = dice.randrange(1 << dice.choice([8, 10, 13]))
        address, = dice.choices([address, address + 4, anywhere, 2**64 - 4096], [1, 1, 1, 0.003])
        kind, = dice.choices("rwimcv", [40, 30, 30, 2, 0.5, 0.5])
        size = dice.choice([1, 4, 4, 8, 16, 32, 40] + [0] * (kind in "cv"))
        lines.append(f"{kind} {address:x} {size:x}\n")
    return "".join(lines)


class Points(SweepTest):
    def equal_separate_runs(self, command, shared, axes, chosen=(), out="out"):
        """Returns the rows. `shared` are words that both commands take."""
        self.sweep(*shared, *chosen, *vary(axes), out=out)
        tables = self.saved(out)["tables"]
        self.assertEqual(self.saved(out)["config"]["sweep.command"], command)
        self.assertGreater(len(tables["points"]), 1)
        for row, name in zip(tables["points"], tables["files"]):
            values = " ".join(f"{key}={row[key]}" for key in tables["varied"])
            alone = self.result(command, *shared, *settings(values))
            point = json.loads((self.folder / out / name).read_text())
            for part in ("stats", "intervals", "exact", "series", "warnings", "input"):
                self.assertEqual(point[part], alone[part], f"{part} at {values} with {shared}")
            for name, value in alone["stats"].items():
                self.assertEqual(row[name + ".result" * (name in tables["varied"])],
                                 "" if value is None else value)
            for name, (low, high) in alone["intervals"].items():
                self.assertEqual([row[name + ".low"], row[name + ".high"]], [low, high])
        return tables["points"]

    def test_timed_points_equal_separate_runs(self):
        words = [SAMPLE, "--skip", 999, "--warmup", "9K", "-n", "70K"]
        rows = self.equal_separate_runs("run", words, "core.width=1,4 l1d.size=512..8Kx4")
        self.assertEqual(len({row["core.cycles"] for row in rows}), 6)

    def test_points_of_one_reading_may_differ_in_length_and_start(self):
        self.file("loop.xz", lzma.compress(champsim_records(30_000), preset=0))
        self.equal_separate_runs("run", ["loop.xz"], "run.instructions=10,20K,1M run.skip=0,5K")
        self.equal_separate_runs("branch", [SAMPLE], "run.instructions=1,400K,900K",
                                 ["--command", "branch", "--threads", 1], out="long")

    def test_sampled_points_equal_separate_runs(self):
        rows = self.equal_separate_runs("run", [SAMPLE, "--sample", "-n", "500K"], "core.width=2,4")
        self.assertLess(rows[0]["core.ipc.low"], rows[0]["core.ipc.high"])

    def test_paged_and_multicore_points_equal_separate_runs(self):
        self.equal_separate_runs("run", [SAMPLE, "-n", "20K"], "vm.frames=8,64")
        self.equal_separate_runs("run", [SAMPLE, "-n", "10K", "--cores", 2], "llc.size=16K,1M",
                                 out="copies")
        self.equal_separate_runs("run", [SAMPLE, EXAMPLES / "samples/hash.strata", "-n", "10K",
                                         "--cores", 2], "llc.size=16K,1M", out="mix")

    def test_program_runs_once_for_its_points(self):
        self.file("hello.c", '#include <stdio.h>\nint main(int, char** v) { puts(v[1]); }\n')
        subprocess.run(["riscv64-linux-gnu-g++", "-static", "-O1", "hello.c", "-o", "hello"],
                       cwd=self.folder, check=True)
        done = self.strata("sweep", "hello", *vary("core.rob=8,16,32"), "-o", "out", "--", "ahoy")
        self.assertEqual(done.errors.count("ahoy"), 1)
        for row in self.rows():
            alone = self.stats("run", "hello", "--set", f"core.rob={row['core.rob']}",
                               after=["ahoy"])
            self.assertEqual(int(row["core.cycles"]), alone["core.cycles"])

    def test_predictors_equal_separate_runs(self):
        dice = random.Random(1)
        self.file("b.txt", "".join(f"{4 * dice.randrange(300):x} {dice.choice('ttn')}\n"
                                   for _ in range(3000)))
        self.equal_separate_runs("branch", ["b.txt", "-m", "ncsu"],
                                 "branch.index_bits=4..8+2 branch.history_bits=0,3")

    def test_random_families_of_caches_equal_separate_runs(self):
        """One level is read off stacks, several share sieves, and the rest share the reading."""
        unified = "memory.instruction_caches=l1d memory.data_caches=l1d"
        for seed in range(16):
            dice = random.Random(seed)
            trace = self.file(f"{seed}.xdin", references(dice, 9000))
            shape = ("l2.size=0 llc.size=0", unified, "l2.size=0 llc.size=0 counting.fetches=false",
                     "l2.size=2K llc.size=0")[seed % 4]
            other = dice.choice(["l1d.replacement=lru,fifo,plru", "l1d.write=back,through",
                                 "l1d.line=4,16" if shape != unified else "run.warmup=0,77",
                                 "l1i.size=1K,128" if shape != unified else "l1d.latency=1,3"])
            if seed % 8 == 7:
                other = "l2.inclusion=neither,inclusive,exclusive"
            words = [trace, *settings(f"{shape} memory.line={dice.choice([16, 32])}"),
                     *settings(" ".join(f"counting.{rule}={dice.random() < 0.6}"
                                        for rule in ("final_flush", "sizes")))]
            if "warmup" not in other:
                words += ["--warmup", dice.choice([0, 8500])]
            if "l1i.size" in other:
                words += settings("l1i.ways=2")
            with self.subTest(seed=seed):
                self.equal_separate_runs(
                    "cache", words, f"l1d.size=256,1K l1d.ways={dice.choice(['1,4', '2,full'])} "
                    + other, out=f"out{seed}")

    def test_counts_of_instructions_and_of_pages_equal_separate_runs(self):
        self.equal_separate_runs("cache", [SAMPLE, "-n", "80K", "-m", "dinero"],
                                 "l1d.size=384,768 l1d.ways=3,6", ["--command", "cache"], "timed")
        dice = random.Random(2)
        self.file("m.lackey", "".join(f" {dice.choice('LSM')} {dice.randrange(2048):08x},8\n"
                                      for _ in range(2000)))
        self.equal_separate_runs("cache", ["m.lackey", "-m", "dinero"],
                                 "counting.modify_is_read=true,false l1d.size=256,1K", out="modify")
        self.file("pages.txt", "".join(f"{dice.randrange(90)}\n" for _ in range(2000)))
        self.equal_separate_runs("cache", ["pages.txt"],
                                 "paging.frames=3,17,80 paging.replacement=lru,clock,optimal")

    @needs_reference
    def test_one_pass_over_a_real_trace_equals_separate_runs(self):
        words = [REFERENCE / "cache/classic-din/cc.din.xz", "-m", "dinero"]
        self.equal_separate_runs("cache", words, "l1d.size=1K,128K l1d.ways=1,8")

    def test_queues_equal_separate_runs_and_share_their_random_numbers(self):
        words = ["M/M/1", "--arrival-rate", 0.5, "-n", "3K", "--warmup", 0]
        rows = self.equal_separate_runs("queue", words, "queue.service_rate=1..1.004+0.001")
        waits = [row["wait.mean"] for row in rows]
        # Lindley's recursion is monotone in the service times, if the draws are the same.
        self.assertEqual(waits, sorted(waits, reverse=True))
        self.assertAlmostEqual(rows[0]["wait.mean.exact"], 1.0)

    def test_models_equal_separate_runs(self):
        for model, words, axes in (
                ("website.toml", ["-n", "2K"], "data.disk.drive=hdd,ssd"),
                ("queueing/jackson.toml", ["--replications", 3], "run.customers=1K,2K"),
                ("queueing/markov.toml", ["-n", "2K"], "run.seed=1,2"),
                ("os/scheduling.toml", [], "scheduler.policy=fcfs,rr"),
                ("disks/replay.toml", [], "disk.scheduler=fcfs,sstf")):
            with self.subTest(model):
                self.equal_separate_runs("sim", [EXAMPLES / model, *words], axes,
                                         out=model.replace("/", "-"))


class Grids(SweepTest):
    def values(self, key, text, *words):
        self.sweep(*words, "--vary", f"{key}={text}")
        plan = json.loads((self.folder / "out/plan.json").read_text())
        return " ".join(plan["study"]["vary"][0]["values"])

    def test_ranges(self):
        cache = [SAMPLE, "--command", "cache", "-n", 10]
        for key, text, words, expected in (
                ("l1d.size", "256K..2M", cache, "256K 512K 1M 2M"),
                ("l1d.size", "512..4KiB,48K", cache, "512 1K 2K 4K 48K"),
                ("l1d.size", "1K..4K+1.5K", cache, "1K 2560 4K"),
                ("run.warmup", "500..4K", cache, "500 1K 2K 4K"),
                ("l1d.latency", "0,1..64x4", cache, "0 1 4 16 64"),
                ("queue.arrival_rate", "0.1..0.7+0.2", QUEUE, "0.1 0.3 0.5 0.7"),
                ("queue.arrival_rate", "10%..40%", QUEUE, "10% 20% 40%"),
                ("response.threshold", "500ms..2s", [*QUEUE, "--arrival-rate", 0.5],
                 "500ms 1000ms 2000ms"),
                ("queue.arrivals", "uniform(1, 3), exponential(mean=2)", ["G/M/1", *QUEUE[1:]],
                 "uniform(1, 3) exponential(mean=2)"),
                ("memory.data_caches", "[l1d,l2,llc],[l2,llc]", cache, "l1d,l2,llc l2,llc")):
            with self.subTest(text):
                self.assertEqual(self.values(key, text, *words), expected)
        self.assertIn("ends at 4", self.sweep(*cache, "--vary", "l1d.latency=1..6").errors)

    def test_keys_are_crossed_unless_they_go_together(self):
        def grid(*words):
            self.sweep("cache", SAMPLE, "-n", 10, *words)
            return " ".join(row["l1d.latency"] + row["l2.latency"] + row["llc.latency"]
                            for row in self.rows())
        first, second, third = "l1d.latency=1,2", "l2.latency=3,4", "llc.latency=5,6"
        self.assertEqual(grid(*vary(f"{first} {second} {third}")),
                         "135 136 145 146 235 236 245 246")
        self.assertEqual(grid("--vary", first, "--with", second, "--vary", third),
                         "135 136 245 246")
        self.assertEqual(grid(*vary(f"{first} {second}"), "--with", third), "135 146 235 246")
        self.assertEqual(grid(*vary(f"{first} {second} {third}"), "--together"), "135 246")

    def test_machines_and_queues_can_be_varied(self):
        self.sweep(SAMPLE, "-n", "5K", "--vary", "machine=inorder,champsim")
        for row in self.rows():
            alone = self.stats("run", SAMPLE, "-n", "5K", "-m", row["machine"])
            self.assertEqual({name for name in alone if row[name] != ""}, set(alone))
            self.assertEqual(int(row["core.cycles"]), alone["core.cycles"])
        self.sweep(*QUEUE[1:], "--arrival-rate", 0.5, "--vary", "queue.kendall=M/M/1,M/D/1")
        self.assertEqual([float(row["wait.mean.exact"]) for row in self.rows()], [1, 0.5])

    def test_study_file_holds_what_flags_do(self):
        (self.folder / "lab").mkdir()
        for name in "ab":
            self.file(f"lab/{name}.xdin", references(random.Random(name), 500))
        self.file("lab/study.toml", '\ufeffinputs = ["a.xdin", "b.xdin"]\r\nmachine = "dinero"\r\n'
                  'together = ["l1d.size", "l1i.size"]\nminimize = "memory.traffic"\n[set]\n'
                  'l1d.latency = 2\n[vary]\nl1d.size = "1K..4K"\nl1d.ways = [1, 2]\n'
                  '"l1i.size" = ["512", "1K", "2K"]\n')
        flags = ["lab/a.xdin", "lab/b.xdin", "-m", "dinero", "--set", "l1d.latency=2", "--vary",
                 "l1d.size=1K..4K", "--with", "l1i.size=512..2K", "--minimize", "memory.traffic"]
        for extra, ways in (([], "l1d.ways=1,2"), (vary("l1d.ways=4"), "l1d.ways=4")):
            self.sweep("lab/study.toml", *extra, out="file")
            self.sweep(*flags, "--vary", ways, out="flags")
            self.assertEqual(self.saved("file"), self.saved("flags"))
        self.assertEqual(len(self.rows("file")), 6)

    def test_bad_studies_are_refused_before_any_point_runs(self):
        self.file("refs.din", "0 100\n1 200\n")
        self.file("typo.toml", 'inputs = ["refs.din"]\nmachin = "x"\n[vary]\nl1d.ways = [1]\n')
        self.file("value.toml", 'inputs = ["refs.din"]\n[vary]\nl1d.ways = [1, 7]\n')
        self.file("new.toml", 'version = 9\ninputs = ["refs.din"]\n')
        self.file("apart.toml", 'inputs = ["refs.din"]\ntogether = ["a", "b"]\n[vary]\na = 1\n')
        for words, saying, status in (
                ("refs.din --vary l1d.ways=1,2,many", ['"many"', "No point was run"], 1),
                ("refs.din --vary l1d.ways=1,3", "at l1d.ways=3", 1),
                ("refs.din --vary l1d.ways=1,", "not allowed", 1),
                ("refs.din --vary l1d.wyas=1", 'did you mean "l1d.ways"', 1),
                ("refs.din --vary l1d.ways", "has no values", 2),
                ("refs.din --vary l1d.ways=8..1", "backwards", 1),
                ("refs.din --vary l1d.ways=0..8", "above 0", 1),
                ("refs.din --vary l1d.ways=1..8+0", "never grows", 1),
                ("refs.din --vary l1d.ways=1..", "is not one", 1),
                ("refs.din --vary l1d.latency=1..1G+1", "1000000000 values", 1),
                ("refs.din --vary l1d.latency=1..999+1 --vary l2.latency=1..999+1", "998,001", 1),
                ("refs.din --vary l1d.ways=1,2 --with l2.ways=1", "as many", 1),
                ("refs.din --with l1d.ways=1,2", "there is none", 2),
                ("refs.din --vary l1d.ways=1 --vary l1d.ways=2", "twice", 2),
                ("refs.din --vary l1d.ways=1 --set l1d.ways=2", "--set", 2),
                ("refs.din --vary core.rob=8 --command run", "--command cache", 1),
                ("refs.din absent.din --vary l1d.ways=1", "absent.din", 1),
                ("refs.din --vary l1d.ways=3,5 --skip-invalid", "No point is valid", 1),
                ("- --vary l1d.ways=1", "more than once", 1),
                ("--vary l1d.ways=1", "needs a trace", 2),
                ("M/M/1 -m inorder --vary queue.arrival_rate=1", "--machine", 2),
                ("typo.toml", ["typo.toml:2", '"machine"'], 1),
                ("value.toml", "value.toml:3", 1),
                ("new.toml", "upgrade", 1),
                ("apart.toml", ["apart.toml:2", '"b"'], 1)):
            with self.subTest(words):
                self.refuses("sweep", *words.split(), "-o", "out", saying=saying, status=status)

    def test_invalid_combinations_can_be_left_out(self):
        done = self.sweep("cache", SAMPLE, "-n", 10, "--skip-invalid", *vary("l1d.ways=1..4+1"))
        self.assertIn("1 point left out", done.errors)
        self.assertEqual([row["l1d.ways"] for row in self.rows()], ["1", "2", "4"])


class Tables(SweepTest):
    def test_best_point_has_the_best_geometric_mean(self):
        inputs = [SAMPLE, EXAMPLES / "samples/matmul.strata"]
        words = [*inputs, "-n", "10K", *vary("core.width=1,4,2")]
        text = self.sweep(*words).text
        ipc = [float(row["core.ipc"]) for row in self.rows()]
        means = [math.sqrt(a * b) for a, b in zip(ipc[:3], ipc[3:])]
        self.assertTrue(text.startswith(
            f"Best: core.ipc {max(means):#.4g} (geometric mean of 2) at core.width=4\n"), text)
        for row, mean in zip(self.saved()["tables"]["geometric_means"], means, strict=True):
            self.assertAlmostEqual(row["core.ipc"], mean)
        self.assertIn("at core.width=1\n", self.sweep(*words, "--maximize", "core.cycles").text)
        self.assertIn('did you mean "core.ipc"', self.sweep(*words, "--show", "core.icp").errors)

    def test_long_table_shows_only_the_best(self):
        text = self.sweep("cache", SAMPLE, "-n", 100, "-m", "csapp", "--minimize",
                          "counting.total_time", *vary("l1d.latency=1..300+1")).text
        self.assertIn("The 20 best of 300", text)
        self.assertLess(text.count("\n"), 30)
        self.assertEqual(len(self.rows()), 300)

    def test_csv_on_standard_output_is_the_folders_and_keeps_names_as_text(self):
        names = ["=1+1.din", 'a "b", c.din', "<script>'.din"]
        done = self.sweep(*(self.file(name, "0 100\n") for name in names), "--csv", "-",
                          *vary("l1d.size=4K"))
        rows = list(csv.DictReader(io.StringIO(done.text)))
        self.assertEqual(rows, self.rows())
        self.assertEqual([row["input"] for row in rows], ["'=1+1.din", *names[1:]])
        self.assertEqual((rows[0]["l1d.size"], rows[0]["l1d.misses"]), ("4096", "1"))

    def test_outputs_replace_no_input(self):
        self.file("refs.din", "0 100\n")
        done = self.sweep("refs.din", *vary("l1d.ways=1"), "--csv", "refs.din", status=1)
        self.assertIn("is an input", done.errors)
        self.assertEqual((self.folder / "refs.din").read_text(), "0 100\n")
