"""Detection offers no block trace a silent misreading: it reads it right, warns, or refuses."""
import json
import random
import struct
import subprocess

from command import REFERENCE, ROOT, STRATA, CommandTest, needs_reference
from test_block_traces import HEADERS, REPLAY, in_every_format

NAMES = {**HEADERS, "validation": "op hit block sectors service_us idle_us"}
# These columns hold the same kind of value, so only a header can tell them apart.
INDISTINCT = {"validation": {4, 5}}


def samples(count=60):
    """Each format's rows of cells. Devices, sizes and times are as real traces have them."""
    dice = random.Random(2)
    texts = {**in_every_format(count)[1], "validation": "".join(
        f"{dice.choice('RW')} Hit {dice.randrange(10 ** 9)} {dice.randint(1, 64)} "
        f"{dice.uniform(500, 9000):.3f} {dice.uniform(0, 9000):.3f}\n" for _ in range(count))}
    return {name: [line.replace(",", " ").split() for line in text.splitlines()]
            for name, text in texts.items()}


class Detection(CommandTest):
    def offer(self, content, *words):
        """The result, or None for a refusal."""
        done = subprocess.run([STRATA, "sim", REPLAY, "--json", "-", "--set",
                               f"load.trace={self.file('t', content)}", *words],
                              cwd=self.folder, capture_output=True, timeout=60)
        self.errors = done.stderr.decode(errors="replace")
        self.assertIn(done.returncode, (0, 1), self.errors)
        return json.loads(done.stdout) if done.returncode == 0 else None

    def offer_rows(self, rows, *words):
        return self.offer("".join(",".join(row) + "\n" for row in rows), *words)

    def is_not_misread(self, rows, clean):
        result = self.offer_rows(rows)
        if result is not None and result["stats"] != clean["stats"]:
            self.assertTrue(set(result["warnings"]) - set(clean["warnings"]), rows[:3])

    def is_refused_as_unknown(self, content, *saying):
        self.assertIsNone(self.offer(content))
        for part in ("load.format", "The formats are", *saying):
            self.assertIn(part, self.errors)
        self.assertNotIn("allow_truncated", self.errors)

    def test_no_column_that_is_added_or_moved_is_misread_in_silence(self):
        dice = random.Random(3)
        for name, rows in samples().items():
            clean, width = self.offer_rows(rows), len(rows[0])
            for at in range(width + 1):
                for cell in (lambda i: i, lambda i: dice.randrange(2), lambda i: "ok"):
                    with self.subTest(name, added=at):
                        self.is_not_misread([[*row[:at], str(cell(i)), *row[at:]]
                                             for i, row in enumerate(rows)], clean)
            for _ in range(25):
                order = list(range(width))
                for _ in range(dice.choice([1, 1, 3])):
                    a, b = dice.sample(range(width), 2)
                    order[a], order[b] = order[b], order[a]
                moved = [[row[i] for i in order] for row in (NAMES[name].split(), *rows)]
                with self.subTest(name, order=order):
                    self.is_not_misread(moved, clean)
                    if {i for i in order if order[i] != i} != INDISTINCT.get(name):
                        self.is_not_misread(moved[1:], clean)

    def test_a_header_is_respected(self):
        for name, rows in samples().items():
            names, clean = NAMES[name].split(), self.offer_rows(rows)
            for mark in ("", "# "):
                result = self.offer_rows([[mark + names[0], *names[1:]], *rows])
                self.assertEqual((result["stats"], result["warnings"]), (clean["stats"], []))
            for at in range(len(names)):
                with self.subTest(name, at=at):
                    renamed = [[*names[:at], "pid", *names[at + 1:]], *rows]
                    self.assertIsNone(self.offer_rows(renamed))
                    self.assertIn(f'column {at + 1} "pid"', self.errors)
                    forced = self.offer_rows(renamed, "--set", f"load.format={name}")
                    self.assertEqual(forced["stats"], clean["stats"])
                    self.assertIn('"pid"', forced["warnings"][0])
        rows = samples()["disksim"]
        for at, word in enumerate(("Time (us)", "LBA", "offset_bytes", "SizeInBytes", "is_write")):
            header = NAMES["disksim"].split()
            header[at] = word
            self.assertIsNone(self.offer_rows([header, *rows]), word)
        self.assertIn('"Platte" was taken as the device', self.offer_rows(
            [["time", "Platte", "block", "size", "flags"], *rows])["warnings"][0])

    def test_a_doubtful_unit_or_a_dropped_row_gets_a_warning(self):
        for saying, line in {
                "look like seconds": lambda i: f"{1.6e9 + i / 7:.3f} 0 {801 * i} 8 1",
                "sizes were taken as sectors": lambda i: f"{i}.5 0 {801 * i} 4096 1",
                "addresses were taken as sectors": lambda i: f"0,{4096 * i},4096,R,{i}.5",
                "taken as seconds": lambda i: f"0,{801 * i},4096,R,{17 * i}",
                "ticks of 100 ns": lambda i: f"{1000 * i},web,0,Read,{512 * i},512,900",
                "after the first 5 were ignored": lambda i: f"0,{801 * i},4096,R,{i}.5,{i}",
                "line 1 was taken for a title": lambda i: f"0,{i},512,R,{i}.5" if i else "Run 2"
        }.items():
            warning, = self.offer("".join(line(i) + "\n" for i in range(30)))["warnings"]
            self.assertIn(saying, warning)

    def test_a_well_known_format_is_named_and_never_called_damaged(self):
        for saying, line in {
                "Tencent": lambda i: f"{1600000000 + i},{199618 * i + 4},8,{i % 2},1002",
                "Alibaba": lambda i: f"0,{'RW'[i % 2]},{4096 * i},4096,{16 * 10 ** 14 + i}",
                "fio": lambda i: f"{10 * i}, {84294 + 997 * i}, 0, 4096, 0",
                "blkparse": lambda i: f"  8,16   0  {i}  0.00{i}  4100  Q   R 2048 + 8 [app]",
                "line 2": lambda i: "0.5 0 7 8 1" if i == 0 else f"{i} {i}"}.items():
            for count in (3, 40):
                with self.subTest(saying, count=count):
                    self.is_refused_as_unknown("".join(line(i) + "\n" for i in range(count)),
                                               saying)

    def test_one_bad_line_among_good_ones_is_blamed_and_not_the_format(self):
        for at in (0, 1, 30):
            rows = samples()["spc"]
            rows[at][1] = "NaN"
            self.assertIsNone(self.offer_rows(rows))
            self.assertIn(f"line {at + 1}:", self.errors)
            self.assertNotIn("The formats are", self.errors)

    def test_foreign_files_are_refused(self):
        dice = random.Random(4)
        for content in (STRATA.read_bytes()[:50000], dice.randbytes(5000),
                        struct.pack("<500d", *range(500)), (ROOT / "README.md").read_bytes(),
                        '192.0.2.1 - - [01/Jan/2000:00:00:00 +0000] "GET / HTTP/1.0" 200 5\n',
                        "year,month,sold,returned,open\n2020,1,500,3,1\n2020,2,510,4,0\n"):
            result = self.offer(content)
            self.assertTrue(result is None or result["warnings"], content[:40])
        columns = (lambda i: i, lambda i: dice.randrange(2), lambda i: dice.randrange(100),
                   lambda i: dice.randrange(10 ** 6), lambda i: round(dice.random(), 4),
                   lambda i: 1700000000 + 60 * i)
        for _ in range(150):
            chosen = dice.choices(columns, k=dice.choice([4, 5, 5, 5, 6, 7]))
            rows = [[str(column(i)) for column in chosen] for i in range(50)]
            result = self.offer_rows(rows)
            self.assertTrue(result is None or result["warnings"], rows[:3])

    @needs_reference
    def test_the_traces_of_other_simulators_are_refused(self):
        for path in REFERENCE.glob("formats/*/*"):
            if path.stat().st_size < 1 << 20:
                self.assertIsNone(self.offer(path.read_bytes()), path)
