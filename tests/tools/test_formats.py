"""Traces of references and of branches: reading, converting and generating them."""
import bz2
import collections
import gzip
import itertools
import lzma
import random
import struct

from command import FIXTURES, SAMPLE, CommandTest, settings

KINDS = ("read", "write", "fetch", "misc", "copy_back", "invalidate", "modify")
# For each format: its kinds, its sizes, and how it writes a kind, an address and a size.
LINES = {
    "din": (range(6), [4], lambda k, a, s: f"{k} {a:x}"),
    "xdin": (range(6), [1, 16, 0x8000], lambda k, a, s: f"{'rwimcv'[k]} {a:x} {s:x}"),
    "lackey": ((0, 1, 2, 6), [1, 16, 512],
               lambda k, a, s: f"{[' L', ' S', 'I ', 0, 0, 0, ' M'][k]} {a:08x},{s}"),
    "ncsu": ((0, 1), [0], lambda k, a, s: f"{'rw'[k]} {a:x}"),
    "ucsd-loadstore": ((0, 1), [0], lambda k, a, s: f"{'ls'[k]} {a:#x} {a % 12}"),
    "ucsd-id": ((0, 2), [0], lambda k, a, s: f"{a:#x} {'D I'[k]}"),
    "pinatrace": ((0, 1), [0], lambda k, a, s: f"{a // 3:#x}: {'RW'[k]} {a:#x}"),
    "paging": ((0, 1), [0], lambda k, a, s: f"{a:08x} {'RW'[k]}"),
    "hex": ((0,), [0], lambda k, a, s: f"{a:x}"),
    "decimal": ((0,), [0], lambda k, a, s: f"{a}"),
    "csv": (range(7), [1, 16], lambda k, a, s: f"{s},{a:#x},{KINDS[k]}"),
}
SAVED_FORMS = {
    "clean": str.encode,
    "packed": lambda text: gzip.compress(text.encode()),
    "CRLF with a mark": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "upper case": lambda text: text.upper().encode(),
    "tabs and no last newline": lambda text: text.replace(" ", "\t").rstrip().encode(),
    "a title and comments": lambda text: (
        "Trace for lab two\n" + text.replace("\n", " # caf\xe9\n\n")).encode("latin-1"),
}


def sample(name, count=320):
    """A format's text, and the records that it holds."""
    kinds, sizes, write = LINES[name]
    dice = random.Random(name)
    records = [(dice.choice(kinds), dice.getrandbits(dice.choice((4, 30, 62))) * 4,
                dice.choice(sizes)) for _ in range(count)]
    text = "".join(write(*record) + "\n" for record in records)
    return ("Size,Address,Type\n" if name == "csv" else "") + text, records


class Traces(CommandTest):
    def records(self, *words, stdin=b""):
        return [(KINDS.index(row["type"]), int(row["address"], 16), row["size"] or 0)
                for row in self.result("trace", "dump", *words, stdin=stdin)]

    def branches(self, trace):
        return [(int(row["address"], 16), row["taken"])
                for row in self.result("trace", "dump", trace)]


class Reading(Traces):
    def test_each_format_is_detected_and_read_however_it_was_saved(self):
        for name, (form, save) in itertools.product(LINES, SAVED_FORMS.items()):
            with self.subTest(name, form=form):
                text, records = sample(name)
                self.file("t", save(text))
                self.assertEqual(self.records("t"), records)
                self.assertEqual(self.result("trace", "info", "t")["input"]["format"], name)

    def test_a_bad_line_is_numbered_and_quoted(self):
        for name, place in itertools.product(LINES, (3, 300)):
            with self.subTest(name, place=place):
                lines = sample(name)[0].splitlines()
                lines[place - 1] += "?!"
                self.refuses("cache", self.file("t", "\n".join(lines)), "--json", "out.json",
                             saying=[f"line {place}", lines[place - 1].strip()])

    def test_a_spreadsheets_numbers_are_read_and_its_errors_are_no_comments(self):
        self.assertEqual(self.records("-", stdin=b"addr;size\n100.0;8.0\n"), [(0, 100, 8)])
        for text in ("addr,size\n8,4\n#DIV/0!,4\n", "addr,size\n8,4\n8,#N/A\n", "a\nb\n#REF!\n"):
            self.refuses("cache", self.file("t", text), saying="line 3")

    def test_an_address_beyond_64_bits_is_refused(self):
        self.refuses("cache", self.file("t", "r 10\n" * 99 + f"r {1 << 64:x}\n" + "r 10\n" * 99),
                     saying="line 100")

    def test_dinero_binary(self):
        records = [(kind, 0xfffffff0 - kind, 8) for kind in range(6)] * 3
        data = b"".join(struct.pack("<IHBx", a, s, k) for k, a, s in records)
        self.assertEqual(self.records("-", stdin=data), records)
        self.refuses("cache", self.file("t", data[:-3]), saying=["offset 136", "cut short"])

    def test_both_forms_of_branches_and_their_table(self):
        outcomes = [(0x40d7f0 + 4 * (n % 5), n % 3 == 0) for n in range(300)]
        for head, line in (("", lambda a, t: f"{a:x} {'nt'[t]}"),
                           ("", lambda a, t: f"{a:#x} {t:d}"),
                           ("taken;pc\n", lambda a, t: f"{t};{a:#x}")):
            self.file("t", head + "".join(line(*each) + "\n" for each in outcomes))
            self.assertEqual(self.branches("t"), outcomes)

    def test_a_list_of_digits_says_what_it_was_taken_for(self):
        for numbers, words, taken_for, misses in (
                ([100, 128, 140], [], "decimal byte addresses", 2),
                (["0100", "0128", "0140"], [], "hexadecimal addresses", 2),
                (list(range(300)), [], "block or page numbers", 300),
                (list(range(0, 1280, 2)), [], "decimal byte addresses", 20),
                ([7, 0, 1, 0], ["--frames", 2], "block or page numbers", 3),
                ([7, 0, 4096, 0], ["--frames", 2], "decimal byte addresses", 2)):
            with self.subTest(numbers[:4]):
                self.file("t", "\n".join(map(str, numbers)))
                result = self.result("cache", "t", *words)
                [warning] = result["warnings"]
                self.assertIn(taken_for, warning)
                self.assertIn("--format", warning)
                self.assertEqual(result["stats"]["memory.reads"], misses)
                self.assertEqual(self.result("cache", "t", "--format", "hex")["warnings"], [])

    def test_a_stream_that_a_command_cannot_use_names_the_one_that_can(self):
        self.refuses("run", self.file("t", "r 10\n"), saying="strata cache")
        self.refuses("branch", "t", saying="strata cache")
        self.refuses("cache", self.file("t", "10 t\n"), saying="strata branch")

    def test_native_references_and_branches_of_version_1_open_whole(self):
        self.assertEqual(self.result("trace", "dump", FIXTURES / "references-v1.strata"), [
            {"reference": n, "type": KINDS[n % 7], "address": hex(3 ** n), "size": n or None,
             "pc": hex(n * 4)} for n in range(40)])
        self.assertEqual(self.branches(FIXTURES / "branches-v1.strata"),
                         [(0x400 + n % 3, n % 2 == 1) for n in range(40)])


class Converting(Traces):
    def convert(self, source, target):
        return " ".join(self.result("trace", "convert", source, target)["warnings"])

    def test_strata_and_csv_lose_nothing_of_references(self):
        for name, target in itertools.product(set(LINES) - {"decimal"}, ("o.strata", "o.csv")):
            with self.subTest(name, target=target):
                self.assertEqual(self.convert(self.file("t", sample(name)[0]), target), "")
                self.assertEqual(self.result("trace", "dump", target),
                                 self.result("trace", "dump", "t"))

    def test_a_long_native_trace_of_many_sizes_can_be_entered_anywhere(self):
        records = [(n % 2, n * 2654435761 % 2 ** 40, n % 700) for n in range(3000)]
        self.file("t", "".join(f"{'rw'[k]} {a:x} {s:x}\n" for k, a, s in records))
        self.convert("t", "o.strata")
        self.assertEqual(self.records("o.strata", "--skip", 2500), records[2500:])

    def test_what_a_format_loses_is_said(self):
        self.file("t", "I  400,3\n M 1002,8\n")
        self.assertIn("modifies", self.convert("t", "o.xdin"))
        self.assertEqual((self.folder / "o.xdin").read_text(), "i 400 3\nr 1002 8\nw 1002 8\n")
        self.assertIn("sizes", self.convert("t", "o.din"))
        self.assertEqual((self.folder / "o.din").read_text(), "2 400\n0 1002\n1 1002\n")
        self.assertEqual(self.result("trace", "convert", "o.din", "again.din",
                                     "--format", "din")["warnings"], [])
        self.assertIn("sizes", self.convert("t", "o.champsim"))
        self.assertEqual((self.folder / "o.champsim").read_bytes(),
                         struct.pack("<8Q", 0x400, 0, 0x1002, 0, 0x1002, 0, 0, 0))

    def test_instructions_serve_as_references_and_as_branches(self):
        self.strata("trace", "convert", SAMPLE, "t.strata", "-n", "50K")
        self.assertIn("registers", self.convert("t.strata", "t.xdin"))
        self.assertEqual(self.stats("cache", "t.strata"), self.stats("cache", "t.xdin"))
        self.assertEqual(self.convert("t.strata", "t.champsim"), "")
        timed = self.stats("run", "t.champsim")
        self.assertEqual(timed, self.stats("run", "t.strata"))
        self.assertEqual(self.stats("branch", "t.strata")["branch.mpki"], timed["branch.mpki"])


class Generating(Traces):
    def offsets(self, pattern, *words):
        self.strata("trace", "generate", pattern, "g.strata", *words)
        addresses = [address for _, address, _ in self.records("g.strata")]
        base = min(addresses)
        return [address - base for address in addresses]

    def test_sequential_and_strided_wrap_at_the_footprint(self):
        self.assertEqual(self.offsets("sequential", "-n", 5, "--footprint", 24), [0, 8, 16, 0, 8])
        self.assertEqual(self.offsets("strided", "-n", 4, "--footprint", "3K", "--stride", "1K"),
                         [0, 1024, 2048, 0])

    def test_uniform_and_zipf_have_their_distributions(self):
        for pattern, weight in (("uniform", lambda rank: 1), ("zipf", lambda rank: 1 / rank)):
            counts = collections.Counter(
                self.offsets(pattern, "-n", "20K", "--footprint", 512, "--stride", 64))
            total = sum(map(weight, range(1, 9)))
            for rank in range(1, 9):
                self.assertAlmostEqual(counts[64 * (rank - 1)] / 20000, weight(rank) / total,
                                       delta=0.01)

    def test_a_chase_is_one_cycle_that_follows_the_seed(self):
        first, again, other = (self.offsets("chase", "-n", 128, "--footprint", "4K", "--seed", seed)
                               for seed in (1, 1, 2))
        self.assertEqual(sorted(first[:64]), list(range(0, 4096, 64)))
        self.assertEqual(first[:64], first[64:])
        self.assertEqual(first, again)
        self.assertNotEqual(first, other)

    def test_matrix_products_are_the_textbook_loops(self):
        for words, tile in ((["matrix"], 6), (["blocked", "--block", 2], 2)):
            expected = []
            for ii, jj, kk in itertools.product(range(0, 6, tile), repeat=3):
                for i, j in itertools.product(range(ii, ii + tile), range(jj, jj + tile)):
                    inner = [(6 * i + k, 36 + 6 * k + j) for k in range(kk, kk + tile)]
                    expected += [72 + 6 * i + j, *itertools.chain(*inner), 72 + 6 * i + j]
            self.assertEqual(self.offsets(*words, "--order", 6, "--size", 1), expected)

    def test_instructions_have_their_mix_bias_and_distance(self):
        self.strata("trace", "generate", "instructions", "g.strata", "-n", "100K",
                    "--mix", "load=30%,branch=20%", "--bias", "70%")
        stats = self.stats("branch", "g.strata", *settings(
            "branch.predictor=static branch.static_rule=not_taken"))
        self.assertAlmostEqual(stats["branch.branches"], 20000, delta=200)
        self.assertAlmostEqual(stats["branch.misprediction_rate"], 0.7, delta=0.01)
        self.assertAlmostEqual(self.stats("cache", "g.strata")["l1d.reads"], 30000, delta=200)
        for distance in (1, 3):
            self.strata("trace", "generate", "instructions", "g.strata", "-n", "100K",
                        "--mix", "integer=100%", "--distance", distance)
            self.assertAlmostEqual(self.stats("run", "g.strata", "-m", "ncsu")["core.ipc"],
                                   distance, delta=0.01)

    def test_a_bad_request_is_named(self):
        for words, saying, status in ((["spiral"], "spiral", 2),
                                      (["zipf", "--bias", 1], "--bias", 2),
                                      (["uniform", "--writes", 2], "--writes", 1),
                                      (["blocked", "--block", 7], "divide", 1),
                                      (["instructions", "--mix", "load=80%,store=30%"], "100%", 1)):
            self.refuses("trace", "generate", *words, "g.din", saying=saying, status=status)


class Compressing(CommandTest):
    def test_a_name_that_ends_in_gz_bz2_or_xz_is_compressed(self):
        self.strata("trace", "convert", SAMPLE, "plain.champsim", "-n", "5K")
        for ending, library in (("gz", gzip), ("bz2", bz2), ("XZ", lzma)):
            name = f"packed.champsimtrace.{ending}"
            stats = self.stats("trace", "convert", SAMPLE, name, "-n", "5K")
            packed = (self.folder / name).read_bytes()
            self.assertEqual(stats["trace.bytes"], len(packed))
            self.assertEqual(library.decompress(packed),
                             (self.folder / "plain.champsim").read_bytes())
