"""What `strata cache`, `strata dinero` and `strata branch` show, and what they refuse."""
import json
import re
import subprocess

from command import SAMPLE, STRATA, CommandTest, settings

TWO_SETS = ["-m", "csapp", *settings("l1d.size=64 l1d.ways=2 l1d.line=16")]
UNIFIED = ("dinero", "-l1-usize", "64", "-l1-ubsize", "16")


class Cache(CommandTest):
    def test_an_explanation_is_the_table_worked_by_hand(self):
        self.file("t", "w 4\nr 28\nr 1c\nr 8\nr 4f\nr 60\n")
        text = self.strata("cache", "t", *TWO_SETS, "--explain", "--contents").text
        rows = [" ".join(line.split()[2:]) for line in re.findall(r"^ +\d+  l1d.*", text, re.M)]
        # access, address, tag, set, offset, result, any victim, and the set from its oldest line
        self.assertEqual(rows, ["write 4 0 0 4 miss 0*", "read 28 1 0 8 miss 0* 1",
                                "read 1c 0 1 12 miss 0", "read 8 0 0 8 hit 1 0*",
                                "read 4f 2 0 15 miss 1 0* 2", "read 60 3 0 0 miss 0* 2 3"])
        self.assertRegex(text, r"Set +0: +3 +2\nSet +1: +0 +-\n")

    def test_explaining_changes_no_count(self):
        words = ("cache", SAMPLE, "-n", 2000, "--set", "l1d.size=1K")
        self.strata(*words, "--explain", "--json", "r.json")
        self.assertEqual(json.loads((self.folder / "r.json").read_text())["stats"],
                         self.stats(*words))

    def test_warm_up_fills_the_caches_and_is_not_counted(self):
        self.file("t", "r 0\nr 10\nr 0\nr 20\n")
        for policy in ("lru", "optimal"):
            stats = self.stats("cache", "t", *TWO_SETS, "--warmup", 2, "--policy", policy,
                               "--curve", "--classify")
            self.assertEqual([stats[name] for name in (
                "l1d.hits", "l1d.compulsory_misses", "reuse.first", "counting.total_time")],
                [1, 1, 1, 2 * 4 + 150])

    def test_a_result_repeats_its_study(self):
        for words in (["cache", "-m", "ncsu", "--classify", "--curve", "--policy", "random"],
                      ["cache", "--frames", 2, "--page", "1K", "--policy", "clock"],
                      ["branch", "-m", "ucf", "--set", "branch.predictor=hybrid"]):
            first = self.result(*words, SAMPLE, "-n", "20K", "--seed", 3)
            self.file("first.json", json.dumps(first))
            self.assertEqual(self.result(words[0], "-m", "first.json"), first)

    def test_list_names_every_key_and_statistic(self):
        for command in ("cache", "branch"):
            result = self.result(command, SAMPLE, "-n", "1K")
            for topic, part in (("keys", "config"), ("statistics", "stats")):
                items = self.result("list", topic, "--for", command)
                self.assertEqual({item["name"] for item in items}, set(result[part]))

    def test_what_cannot_be_counted_is_refused_by_its_key(self):
        for command, keys, saying in (
                ("cache", "l1d.size=48K l1d.ways=5", "try l1d.ways = 3 or 6"),
                ("cache", "l1d.size=1000", "l1d.size"), ("cache", "l1d.sub_block=1", "32nd"),
                ("cache", "l1d.inclusion=exclusive", "above"), ("cache", "core.rob=8", "core.rob"),
                ("cache", "l1d.replacement=optimal l1d.prefetcher=stride", "foresee"),
                ("cache", "paging.page=8K", "--frames"), ("run", "l2.replacement=optimal", "cache"),
                ("run", "l1d.write=through", "strata cache")):
            with self.subTest(keys):
                self.refuses(command, SAMPLE, *settings(keys), saying=saying)


class Dinero(CommandTest):
    def totals(self, row, *words, trace):
        text = self.strata(*UNIFIED, *words, stdin=trace.encode()).text
        return [int(total) for total in re.findall(rf"^ {row}\s+(\d+)", text, re.M)]

    def test_counts_and_triggers_select_records(self):
        trace = "".join(f"r {address:x} 1\n" for address in range(1, 11))
        for words, expected in ((["-skipcount", 3], [7]), (["-skipcount", 3, "-maxcount", 4], [4]),
                                (["-stat-interval", 4], [4, 8, 10]),
                                (["-on-trigger", 2, "-off-trigger", "0x9"], [6])):
            self.assertEqual(self.totals("Demand Fetches", *words, trace=trace), expected)

    def test_flushes_write_back_and_empty_the_cache(self):
        trace = "w 0 4\n" * 5
        self.assertEqual(self.totals("Bytes To Memory", trace=trace), [16])
        self.assertEqual(self.totals("Bytes To Memory", "-flushcount", 2, trace=trace), [48])
        self.assertEqual(self.totals("Demand Misses", "-flushcount", 2, trace=trace), [3])

    def test_a_link_with_dineros_name_stands_in_for_it(self):
        (self.folder / "dineroIV").symlink_to(STRATA)
        done = subprocess.run([self.folder / "dineroIV", *UNIFIED[1:]], input=b"0 10\n",
                              capture_output=True)
        self.assertEqual(done.stdout, self.strata(*UNIFIED, stdin=b"0 10\n").stdout)

    def test_bad_options_are_named(self):
        for words, saying in ((["-l1-uassoc", 3], "try 2"), (["-l1-urepl", "x"], "lfr"),
                              (["-l2-usize", "1k"], "-l2-ubsize"), (["-l1-usize"], "needs a value"),
                              (["-l1-isize", 64, "-l1-ibsize", 4], "split"),
                              (["cc.din"], "standard input")):
            self.refuses(*UNIFIED, *words, saying=saying, status=2)
        self.refuses(*UNIFIED, "-informat", "p", saying="pixie")


class Branch(CommandTest):
    def test_the_worst_branches_come_first(self):
        self.file("t", "a0 t\nb0 n\nc0 n\nc0 t\nc0 n\n" * 10)
        result = self.result("branch", "t", "-m", "ucsd", "--set", "branch.predictor=static")
        self.assertEqual([tuple(row.values()) for row in result["tables"]["worst"]],
                         [("0xc0", 30, 10, 20), ("0xb0", 10, 0, 10)])

    def test_storage_is_the_sum_of_the_tables_and_histories(self):
        self.file("t", "a0 t\n")
        for keys, bits in (("smith", 2), ("bimodal", 2 * 2 ** 13), ("gshare", 2 * 2 ** 13 + 9),
                           ("local", 12 * 2 ** 10), ("tournament", 12 * 2 ** 10 + 4 * 2 ** 9 + 9),
                           ("hybrid", 2 * (2 ** 13 + 2 * 2 ** 12) + 9),
                           ("perceptron", 8 * 32 * 2 ** 10 + 31)):
            stats = self.stats("branch", "t", "-m", "ucsd",
                               *settings(f"branch.history_bits=9 branch.predictor={keys}"))
            self.assertEqual(stats["branch.storage_bits"], bits, keys)
