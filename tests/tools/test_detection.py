"""Detection never misreads a file in silence, and says what it guessed or left out."""
import itertools
import json
import random
import struct
import subprocess
import zlib

from command import SAMPLE, STRATA, champsim_records
from test_formats import KINDS, LINES, Traces, sample

READ, WRITE = 0, 1


def rows(table, delimiter=" "):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in table)


def reads(*addresses):
    return [(READ, address, 0) for address in addresses]


class Detection(Traces):
    def dump(self, content, *words):
        """The records and the warnings, or None and the refusal."""
        done = subprocess.run([STRATA, "trace", "dump", self.file("t", content), "--json", "-",
                               *words], cwd=self.folder, capture_output=True, timeout=60)
        errors = done.stderr.decode(errors="replace")
        self.assertIn(done.returncode, (0, 1), errors)
        if done.returncode:
            return None, errors
        return [(KINDS.index(row["type"]), int(row["address"], 16), row["size"] or 0)
                if "type" in row else row for row in json.loads(done.stdout)], errors

    def is_read(self, content, records, *words, warning=None):
        got, errors = self.dump(content, *words)
        self.assertEqual(got, records, errors)
        self.assertEqual(errors.count("\n"), 0 if warning is None else 1, errors)
        self.assertIn(warning or "", errors)

    def is_unknown(self, content, saying=""):
        got, errors = self.dump(content)
        self.assertIsNone(got)
        for part in ("no trace that Strata knows", "--format", "champsim", saying):
            self.assertIn(part, errors)
        self.assertNotRegex(errors, "again|corrupt|cut short")


class NeverSilent(Detection):
    def test_a_sample_with_a_column_added_or_a_header_changed(self):
        columns = {"time": lambda n, dice: 7000100 + 3 * n, "step": lambda n, dice: n + 1,
                   "thread": lambda n, dice: dice.randrange(4),
                   "value": lambda n, dice: f"{dice.getrandbits(32):#x}",
                   "latency": lambda n, dice: f"{dice.random():.3f}",
                   "unit": lambda n, dice: dice.choice(("left", "right"))}
        headings = ("Address", "Type", "Size", "Cmd", "Zeit", "Step", "Core", "foo")
        dice = random.Random(16)
        for name, added, _ in itertools.product(LINES, columns, range(4)):
            text, records = sample(name, dice.choice((4, 30, 250)))
            table = [line.replace(",", " ").split() for line in text.splitlines()]
            header = table.pop(0) if name == "csv" else None
            place = dice.randint(0, len(table[0]))
            for n, row in enumerate(table):
                row.insert(place, columns[added](n, dice))
            if header:
                header.insert(place, added)
            elif dice.random() < 0.5:
                # Any heading that does not claim the wrong column for the address or the size.
                header = [dice.choice(headings[3:]) for _ in table[0]]
                header[place] = added
            content = rows([header] * bool(header) + table, dice.choice(" ,;\t"))
            got, errors = self.dump(content)
            # With no header, these are exactly the lines of another format.
            twin = not header and (len(table[0]) == 2 and added == "thread" or
                                   name in ("ncsu", "ucsd-loadstore") and added == "step")
            if got is not None and not errors and not twin:
                self.assertEqual(got, records, content[:200])

    def test_foreign_binary_files(self):
        dice = random.Random(2)
        files = [STRATA.read_bytes()[offset:offset + 96000] for offset in range(64, 900000, 99968)]
        pixels = bytes(x * y // 64 % 256 for y in range(96) for x in range(96))
        files += [b"P5 96 96 255\n" + pixels, b"BM" + struct.pack("<13I", *range(13)) + pixels,
                  b"\x89PNG\r\n\x1a\n" + zlib.compress(pixels), pixels,
                  SAMPLE.read_bytes()[64:9664]]
        draws = (lambda n: n, lambda n: 4 * n, lambda n: dice.randrange(2),
                 lambda n: dice.randrange(6), lambda n: dice.randrange(1 << 14),
                 lambda n: dice.randrange(1 << 14) << 16, lambda n: 0x400000 + 64 * n,
                 lambda n: dice.randrange(100) * (dice.random() < 0.1), lambda n: 1)
        for order, code, draw in itertools.product("<>", "HIQfd", draws):
            values = [draw(n) % (1 << 16 if code == "H" else 1 << 32) for n in range(2400)]
            files.append(struct.pack(f"{order}2400{code}", *values))
        # libCacheSim's oracleGeneral: a time, an object, its size and its next access.
        files.append(b"".join(struct.pack("<IQIq", 5000 + n // 9, dice.randrange(1 << 25), 512,
                                          dice.choice((-1, n + 5))) for n in range(400)))
        files.append(b"".join(struct.pack("<QQQ40x", n + 1, 0, 3 * n) for n in range(99)))
        for content in files:
            got, errors = self.dump(content)
            self.assertTrue(errors, content[:96].hex())
            self.assertNotIn("again", errors, content[:96].hex())

    def test_foreign_text(self):
        dice = random.Random(3)
        files = [rows((f"2026-05-03 10:00:{n:02}", "INFO", "add", n) for n in range(40)),
                 rows((f'10.0.0.{n} - - [03/May/2026:10:00:00 +0000] "GET / HTTP/1.1"', 200, n)
                      for n in range(40)),
                 "name,address\nAnn,12 High Street\nBo,3 Low Road\n", '{"a": [1, 2, 3]}\n',
                 rows((f"{dice.random():.3f}", f"{dice.random():.3f}") for _ in range(40))]
        for width, top, delimiter, headed in itertools.product(
                range(1, 8), (2, 3, 6, 100, 10 ** 7), " ,", (False, True)):
            table = [[dice.randrange(top) for _ in range(width)] for _ in range(40)]
            header = [["year", "height", "mass", "age", "rank", "score", "cost"][:width]]
            files.append(rows(header * headed + table, delimiter))
        for content in files:
            got, errors = self.dump(content)
            self.assertTrue(errors, content[:200])
            self.assertNotIn("again", errors, content[:200])


class Evidence(Detection):
    def test_a_sound_file_of_another_format_is_refused_with_the_reason(self):
        for content, saying in (
                ("2 65536\n1 65600\n7 65664\n", "line 3"), ("1,7\n2,0\n3,1\n4,2\n", "not din"),
                ("0 r 4000\n1 r 4000\n0 w 4000\n", "processors"),
                ("0 4096 R\n1 8192 R\n", "too many columns"),
                ("Step,Value\n0,7a\n1,80\n", "names other columns"),
                ("write 1000\nwrite 1040\nr 2000\nr 3000\nr 4000\n", 'line 1: "write 1000"'),
                ("LD 46916530136640\nST 11101760\n", "csv:address=2,kind=1"),
                ("R 0b1011\nW 0b0110\n", "base=2"), ("10000 1 1 2 3\n10004 -1 -1 -1 11 10d8 1\n",
                                                     "line 2")):
            with self.subTest(content):
                self.is_unknown(content, saying)

    def test_a_late_line_of_another_format_is_not_called_damage(self):
        _, errors = self.dump("2 6553a\n" * 300 + "7 65664\n")
        self.assertRegex(errors, "line 301.*--format")
        self.assertNotIn("again", errors)

    def test_champsim_records_are_detected_at_any_address_and_with_any_padding(self):
        records = champsim_records(400)
        for base in (0x7f12_0000_0000, 0xffff_ff80_0000_0000, 0x1234 << 48):
            moved = [struct.pack("<Q", base + struct.unpack_from("<Q", records, at)[0]) +
                     records[at + 8:at + 64] for at in range(0, len(records), 64)]
            wide = [each[:12] + bytes(2) + each[12:16] + b"\xcc" * 6 + each[16:32] + bytes(16) +
                    each[32:] + b"\x01\x01" + b"\xcc" * 6 for each in moved]
            for name, content in (("champsim", moved), ("cloudsuite", wide)):
                result = self.result("trace", "info", self.file("t", b"".join(content)))
                self.assertEqual((result["input"]["format"], result["warnings"]), (name, []))

    def test_georgia_techs_class_runs_on_the_unit_of_class_1(self):
        self.file("t", "2000 0 1 2 3\n2004 1 4 1 -1\n2008 -1 -1 -1 4\n200c 2 5 4 -1\n")
        stats = self.stats("trace", "info", "t")
        self.assertEqual((stats["trace.instructions"], stats["trace.class.multiply"]), (4, 2))


class Warnings(Detection):
    def test_an_assumed_base_is_reported_with_a_way_out_that_works(self):
        for content, command, name, value in (
                ("R 1000000\nR 1000050\n", ["cache"], "l1d.hits", 1),
                ("4198400 1\n4199424 0\n" * 50,
                 ["branch", "--set", "branch.predictor=bimodal", "--set", "branch.index_bits=8"],
                 "branch.mispredictions", 50)):
            [warning] = self.result(*command, self.file("t", content))["warnings"]
            self.assertIn("taken for hexadecimal", warning)
            result = self.result(*command, "t", "--format", warning.split("--format ")[1])
            self.assertEqual((result["stats"][name], result["warnings"]), (value, []))

    def test_evidence_of_the_base_needs_no_warning(self):
        for content in ("r 0x10\nr 0x20\n", "r 010\nr 020\n", "# in hex\nr 10\nr 20\n"):
            self.is_read(content, reads(16, 32))
        self.is_read("r 10\nr 20\n", reads(16, 32), "--format", "ncsu")

    def test_titles_and_columns_that_are_left_out_are_reported_even_in_a_named_format(self):
        for words in ([], ["--format", "din"]):
            self.is_read("Lab 2\n0 a0\n", [(READ, 160, 4)], *words, warning='"Lab 2"')
            self.is_read("0 a0 8\n" * 2, [(READ, 160, 4)] * 2, *words, warning="column 3 was")
            self.is_read("Address trace\n0 a0\n", [(READ, 160, 4)], *words, warning="title")
            self.is_read("type address\n0 a0\n", [(READ, 160, 4)], *words)

    def test_counts_of_cycles_that_pass_for_fetches_are_reported(self):
        self.assertIn("type 2", self.dump("0 0x5000\n2 0x1c\n1 0x5004\n2 0x7\n")[1])


class Lists(Detection):
    def test_the_textbook_reference_string_however_it_is_typed(self):
        for text in ("1,2,3,4,1,2,5,1,2,3,4,5", "1 2 3 4 1 2 5 1 2 3 4 5\n",
                     "[1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5]",
                     "1, 2, 3,\n4, 1, 2,\n5, 1, 2,\n3, 4, 5.",
                     "1 2 3 4 1\n2 5 1 2 3\n4 5\n", "Reference string\n1;2;3;4;1;2;5;1;2;3;4;5"):
            result = self.result("cache", self.file("t", text), "--frames", 3, "--policy", "fifo")
            self.assertEqual((result["stats"]["memory.reads"], result["input"]["length"]), (9, 12))

    def test_each_base(self):
        self.is_read("3, 180, 43, 2, 191", reads(3, 180, 43, 2, 191), warning="decimal")
        self.is_read("0x03, 0xb4, 0x2b, 0x02", reads(3, 180, 43, 2))
        self.is_read("0b10110100\n0b0010_1011\n", reads(0xb4, 0x2b))
        self.is_read("10110100\n00101011\n", reads(0xb4, 0x2b), warning="binary")
        self.is_read("101\n11\n", reads(5, 3), "--format", "binary")

    def test_a_line_may_hold_more_than_a_batch(self):
        self.is_read(" ".join(map(str, range(9000))), reads(*range(9000)), "--format", "decimal")

    def test_raw_addresses(self):
        for (bits, code), (order, mark) in itertools.product(((32, "I"), (64, "Q")),
                                                             (("le", "<"), ("be", ">"))):
            addresses = [0x01020304 * n % 2 ** 32 << bits - 32 | n for n in range(50)]
            content = struct.pack(f"{mark}50{code}", *addresses)
            words = "--format", f"raw{bits}{order}"
            self.is_read(content, reads(*addresses), *words)
            self.assertIn("cut short", self.dump(content[:-1], *words)[1])
            self.is_unknown(content, "raw32be")


class Tables(Detection):
    STORAGE = "version,time,op,size,lbn\n" + rows(
        ((1, 7000100, "2a" if n % 2 else "28", 4096, 1000000 * n) for n in range(1, 9)), ",")

    def test_a_header_is_respected(self):
        self.is_read("Step,Page\n1,7\n2,0\n3,1\n4,2\n", reads(7, 0, 1, 2), warning='"Step"')
        for delimiter in ",\t ":
            self.is_read(rows([("thread", "address"), (0, 4096), (1, 8192)], delimiter),
                         reads(4096, 8192), warning='"thread" was ignored')
        self.is_read("Address,Cmd,Size\n0x10,W,4\n0x20,R,4\n", [(WRITE, 16, 4), (READ, 32, 4)])
        self.is_read("Address,Read/Write\n0x10,Write\n0x20,Read\n", [(WRITE, 16, 0), (READ, 32, 0)])
        self.is_read("Address (hex);Op\n10;r\n", reads(16))
        self.is_read("addr,rw\n0x10,1\n", [(WRITE, 16, 0)], warning="1 write")
        stats = self.stats("cache", self.file("t", self.STORAGE))
        self.assertEqual((stats["l1d.accesses"], stats["l1d.misses"]), (8, 8))

    def test_a_mapping_reads_any_table(self):
        self.is_read(self.STORAGE, [(n % 2, 1000000 * n, 0) for n in range(1, 9)],
                     "--format", "csv:address=LBN,kind=op", warning='"size"')
        for content, mapping in (("LD 16 x\nST 32 y\n", "csv:kind=1,address=2"),
                                 ("a;b\n10;get\n20;set\n",
                                  "csv-hex:address=a,kind=2,read=get,write=set"),
                                 ("Wo,Was\n16,1\n32,0\n", "csv:address=1,kind=2,read=1,write=0"),
                                 ("addr,op\n10000,r\n100000,w\n", "csv:base=2")):
            self.is_read(content, [(READ, 16, 0), (WRITE, 32, 0)], "--format", mapping)

    def test_a_result_repeats_with_its_mapping(self):
        self.strata("cache", self.file("t", self.STORAGE), "--format", "csv:address=time",
                    "--json", "r.json")
        again = self.result("cache", "-m", "r.json")
        self.assertEqual((again["input"]["format"], again["stats"]["l1d.misses"]),
                         ("csv:address=time", 1))

    def test_a_bad_mapping_is_named(self):
        self.file("t", self.STORAGE)
        for mapping, saying, status in (("csv:address=nope", "version,time", 1),
                                        ("csv:address=9", "number from 1", 1),
                                        ("csv:adress=lbn", "adress", 2), ("csv:", "KEY=VALUE", 2),
                                        ("csv:address=0", "from 1", 2),
                                        ("csv:kind=op", "address", 2),
                                        ("csv:address=5,base=8", "base", 2)):
            self.refuses("cache", "t", "--format", mapping, saying=saying, status=status)
