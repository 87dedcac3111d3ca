"""The reading of block traces."""
import bz2
import gzip
import lzma
import random

from command import REFERENCE, ROOT, CommandTest, needs_reference, settings

REPLAY = ROOT / "examples/disks/replay.toml"
HEADERS = {"disksim": "time_ms device block sectors flags",
           "disksim-ns": "time_ns device block sectors flags",
           "spc": "ASU LBA Size Opcode Timestamp",
           "msr": "Timestamp Hostname DiskNumber Type Offset Size ResponseTime"}
COUNTS = "requests", "reads", "devices", "bytes", "span"


def in_every_format(count=300):
    """The counts of some requests, and their text in each format that has times."""
    dice, time, requests = random.Random(1), 0, []
    for _ in range(count):
        time += dice.randrange(1, 20000)
        requests.append((time, dice.randrange(3), dice.randrange(10 ** 9), dice.randint(1, 64),
                         dice.random() < 0.6))
    forms = {
        "disksim": lambda t, d, b, n, r: f"{t / 1e3:.3f} {d} {b} {n} {r:d}",
        "disksim-ns": lambda t, d, b, n, r: f"{t * 1000 + 17 * 10 ** 17} {d} {b} {n} {r:d}",
        "spc": lambda t, d, b, n, r: f"{d},{b},{512 * n},{'WR'[r]},{t / 1e6:.6f}",
        "msr": lambda t, d, b, n, r: (f"{10 * t + 128166372000000001},web,{d},"
                                      f"{['Write', 'Read'][r]},{512 * b},{512 * n},100")}
    counts = (count, sum(r[4] for r in requests), 3, 512 * sum(r[3] for r in requests),
              (time - requests[0][0]) / 1e6)
    return counts, {name: "".join(form(*request) + "\n" for request in requests)
                    for name, form in forms.items()}


class BlockTraces(CommandTest):
    def replay(self, content, more=""):
        return self.result("sim", REPLAY, *settings(f"load.trace={self.file('t', content)} {more}"))

    def counts(self, stats):
        return tuple(round(stats["trace." + name], 6) for name in COUNTS)

    def refused(self, content, *saying, more=""):
        self.refuses("sim", REPLAY, *settings(f"load.trace={self.file('t', content)} {more}"),
                     saying=saying)

    @needs_reference
    def test_real_traces_give_their_published_counts(self):
        for name, counts in {"multidisk.ascii": (3966, 13, 26737152, 76.002530),
                             "tpcc-ns.ascii": (3134, 16, 42640384, 0.099860),
                             "websearch.spc": (4998, 6, 79972352, 11.546542),
                             "cheetah9lp-msr.csv": (3256, 1, 16203776, 248.184470)}.items():
            stats = self.stats("sim", REPLAY, "--set", f"load.trace={REFERENCE}/disk/{name}")
            self.assertEqual(self.counts(stats), (5000, *counts), name)
            self.assertEqual(stats["completions"], 5000)

    def test_each_format_is_detected_and_gives_the_same_run(self):
        counts, texts = in_every_format()
        runs = [self.replay(text)["stats"] for text in texts.values()]
        for stats in runs:
            self.assertEqual(self.counts(stats), counts)
            self.assertAlmostEqual(stats["response.mean"], runs[0]["response.mean"], 9)

    def test_a_trace_as_people_save_it_reads_as_a_clean_one(self):
        for name, text in in_every_format(40)[1].items():
            clean = self.replay(text)["stats"]
            cells = [line.replace(",", " ").split() for line in text.splitlines()]
            for how, saved in {
                    "windows": "\ufeff" + text.replace("\n", "\r\n").rstrip(),
                    "utf-16": text.encode("utf-16"), "lower": text.lower(), "upper": text.upper(),
                    "header": f"My trace\n{HEADERS[name].replace(' ', ',')}\n\n{text}",
                    "comments": b"# caf\xe9\n" + text.replace("\n", " # a, b\n\n").encode(),
                    "semicolons": "\n".join(map(";".join, cells)).replace(".", ","),
                    "tabs": "\n".join(map("\t".join, cells)).replace(".", ","),
                    "quotes": "\n".join('"' + '","'.join(c) + '"' for c in cells).replace(".", ","),
                    "gzip": gzip.compress(text.encode()), "bzip2": bz2.compress(text.encode()),
                    "xz": lzma.compress(text.encode())}.items():
                with self.subTest(format=name, how=how):
                    self.assertEqual(self.replay(saved)["stats"], clean)
            piped = self.stats("sim", REPLAY, "--set", "load.trace=-", stdin=text.encode())
            self.assertEqual(piped, clean)

    def test_whole_times_are_never_given_a_unit_in_silence(self):
        for gap, unit, span in ((10, "milli", 0.01), (10 ** 6, "nano", 0.001)):
            result = self.replay(f"0 0 0 1 1\n{gap} 0 9 1 1\n")
            self.assertEqual(result["stats"]["trace.span"], span)
            self.assertIn(unit, result["warnings"][0])
        doubtful = "0 0 0 1 1\n1000 0 9 1 1\n"
        self.refused(doubtful, "load.format")
        self.assertEqual(self.replay(doubtful, "load.format=disksim")["warnings"], [])

    def test_only_the_lowest_of_disksims_flags_means_a_read(self):
        text = "0.5 0 0 8 81\n9.5 0 80 8 102\n"
        self.assertIn("lowest bit", self.replay(text)["warnings"][0])
        named = self.replay(text, "load.format=disksim")
        self.assertEqual((named["stats"]["trace.reads"], named["warnings"]), (1, []))

    def test_a_clock_that_is_too_coarse_for_the_load_is_named(self):
        def run(rate, digits):
            ticks = (i // (rate // 10 ** digits) for i in range(10 * rate))
            return self.replay("".join(f"0,{4104 * i},4096,R,{tick}e-{digits}\n"
                                       for i, tick in enumerate(ticks)), "disk.drive=ssd")
        coarse, fine = run(100, 0), run(100, 2)
        self.assertRegex(" ".join(coarse["warnings"]), "resolution of 1 s.* 990 of 1,000 requests")
        self.assertEqual((fine["warnings"], fine["stats"]["time.queue"]), ([], 0))

    def test_a_validation_trace_waits_for_each_completion(self):
        self.file("d", '{"kind": "ssd", "blocks": 99, "page_read_ms": 1, "page_write_ms": 3}')
        stats = self.replay("R Hit 0 8 5000 500\nW Hit 8 8 2000 7\n", "disk.drive=d")["stats"]
        self.assertAlmostEqual(stats["throughput"], 2 / 0.0045)
        self.assertAlmostEqual(stats["demerit"], ((1 + 2 ** 2) / 2) ** 0.5 / 1e3)

    def test_devices_may_be_apart_merged_or_picked(self):
        text = "0,0,512,R,0.0,extra words\n7,0,512,r,0.0\n7,9000000,512,w,2.0\n"
        self.assertEqual(self.replay(text)["stats"]["time.queue"], 0)
        self.assertGreater(self.replay(text, "load.device=merged")["stats"]["time.queue"], 0)
        self.assertEqual(self.replay(text, "load.device=7")["stats"]["completions"], 2)
        self.assertGreater(self.replay(text, "load.speed=10")["stats"]["throughput"], 10)
        self.refused(text, "0 or 7", more="load.device=3")

    def test_a_block_past_the_end_is_named(self):
        text = "0.0 0 19999 1 1\n1.0 0 19999 2 1\n"
        drive = f"disk.drive={ROOT}/examples/disks/textbook.json"
        self.refused(text, "t: line 2", "block 19999", "20000 blocks", "load.wrap", more=drive)
        self.refused(f"0.0 0 {2 ** 64 - 1} 2 1\n", "past the end")
        self.assertEqual(self.replay(text, drive + " load.wrap=true")["stats"]["completions"], 2)

    def test_odd_requests_are_counted(self):
        result = self.replay("0,0,512,R,1.0\n0,0,0,R,1.1\n0,8,512,R,1.05\n")
        self.assertEqual(result["stats"]["trace.requests"], 3)
        self.assertEqual(result["stats"]["completions"], 2)
        self.assertRegex(result["warnings"][0], "no bytes.*line 2")
        self.assertRegex(result["warnings"][1], "out of order.*line 3")

    def test_a_bad_line_is_shown_with_its_cause(self):
        for text, saying in {
                "": "no requests", "0 1000\n": "The formats are",
                "0.5 0 1 1 1\n0.6 0 x 1 1\n": "line 2", "0.5 0 -1 1 1\n": "whole number",
                "nan 0 1 1 1\n0.5 0 1 1 1\n": "line 1", "0.5 0 1 1 z\n": "flags",
                "0.5 0 1 99999999999 1\n": "1 GiB", "0,1,512,R,9.0\n0,1,512,R,1.0\n": "sort",
                "0,1,512,R,0,011413\n": "decimal comma", "0,1,512,R,,5.0\n": "empty column",
                "0,1,512,R,0.0\n0,1,512,R,1e12\n": "three years",
                "1.28166E+17,web,0,Read,0,512,9\n": "in full"}.items():
            with self.subTest(text):
                self.refused(text, "t: ", saying)

    def test_a_truncated_trace_says_how_far_it_was_good(self):
        packed = gzip.compress(in_every_format(3000)[1]["spc"].encode())
        self.refused(packed[:-5000], "requests before that are good", "load.allow_truncated")
        result = self.replay(packed[:-5000], "load.allow_truncated=true")
        self.assertIn(result["stats"]["completions"], range(1000, 3000))
        self.assertIn("were used", result["warnings"][0])
        self.assertIn("ended after", self.replay(packed, "run.customers=5000")["warnings"][0])
