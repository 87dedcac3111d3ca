"""`strata cache` and `strata dinero` against the results of the tools that they stand in for."""
import csv
import functools
import lzma
import re

from command import REFERENCE, CommandTest, needs_reference, settings

CACHE = REFERENCE / "cache"


def table_rows(heading):
    """The rows of the README's table whose first cell holds `heading`, that one included."""
    lines = (CACHE / "README.md").read_text().splitlines()
    first = next(n for n, line in enumerate(lines)
                 if line.startswith("|") and heading in line.split("|")[1])
    rows = []
    for line in lines[first:]:
        if not line.startswith("|"):
            break
        rows.append([cell.strip() for cell in line.strip("|").split("|")])
    return rows[:1] + rows[2:]


def numbers(cell):
    return [int(number) for number in re.findall(r"\d+", cell)]


def only(pattern):
    [path] = CACHE.glob(pattern)
    return path


def pick(stats, section, *names):
    return [stats[f"{section}.{name}"] for name in names]


@functools.cache
def unpacked(path):
    return lzma.decompress(path.read_bytes())


@needs_reference
class Dinero(CommandTest):
    def report_and_expected(self, case):
        suite = CACHE / "dinero-suite"
        pixie = case["format"] in "pP"
        trace = case["trace"].replace("pixie", "xdin")
        text = self.strata("dinero", *case["options"].split(), "-informat",
                           "D" if pixie else case["format"], stdin=unpacked(suite / trace)).text
        expected = (suite / case["expected"]).read_text()
        expected = re.sub(r"(DB compulsory fract.*)3\.0000$", r"\g<1>1.0000", expected, flags=re.M)
        return text, re.sub("-informat [pP]", "-informat D", expected)

    def cases(self, random):
        with open(CACHE / "dinero-suite/cases.tsv") as file:
            return [case for case in csv.DictReader(file, delimiter="\t")
                    if case["depends_on_random"] == random]

    def test_the_reports_are_the_same_to_the_byte_after_the_banner(self):
        self.assertEqual(len(self.cases("no")), 77)
        for case in self.cases("no"):
            with self.subTest(case["expected"]):
                ours, theirs = self.report_and_expected(case)
                self.assertEqual(ours.splitlines()[6:], theirs.splitlines()[6:])

    def test_the_random_cases_are_within_two_percent(self):
        self.assertEqual(len(self.cases("yes")), 9)
        for case in self.cases("yes"):
            for row in ("Demand Misses", "Total Bytes r/w Mem"):
                with self.subTest(case["expected"], row=row):
                    ours, theirs = (int(re.search(row + r"\s+(\d+)", text)[1])
                                    for text in self.report_and_expected(case))
                    self.assertAlmostEqual(ours, theirs, delta=0.02 * theirs)

    def test_the_classic_traces(self):
        rows = table_rows("Trace")[1:]
        self.assertEqual(len(rows), 5)
        for name, unified, instruction, data in rows:
            with self.subTest(name):
                trace = only("lackey/*" if "lackey" in name else f"classic-din/{name}.din*")
                stats = self.stats("cache", trace, "-m", "dinero")
                self.assertEqual(pick(stats, "l1i", "accesses", "misses"), numbers(instruction))
                self.assertEqual(pick(stats, "l1d", "accesses", "misses", "bytes_written"),
                                 numbers(data))
                stats = self.stats("cache", trace, "-m", "dinero", *settings(
                    "memory.instruction_caches=l1d memory.data_caches=l1d l1d.size=1K l1d.ways=4"))
                self.assertEqual(pick(stats, "l1d", "accesses", "misses", "bytes_written"),
                                 numbers(unified))

    def test_the_traces_of_data_alone(self):
        for pattern, expected in (
                ("pin/*", [40508, 3334, 34720]), ("ucsd-l*/gcc*", [515683, 10283, 212160]),
                ("ucsd-l*/gzip*", [481044, 159627, 5105056]),
                ("ucsd-l*/mcf*", [727230, 180133, 5758272]),
                ("ucsd-l*/swim*", [303193, 7648, 205952]),
                ("ucsd-l*/twolf*", [482824, 3817, 60800])):
            with self.subTest(pattern):
                stats = self.stats("cache", only(pattern), "-m", "dinero")
                self.assertEqual(pick(stats, "l1d", "accesses", "misses", "bytes_written"),
                                 expected)


@needs_reference
class Courses(CommandTest):
    def test_cachegrind(self):
        stats = self.stats("cache", only("lackey/*"), "-m", "cachegrind", *settings(
            "l1i.size=1K l1i.ways=2 l1d.size=1K l1d.ways=2 llc.size=8K llc.ways=4"))
        self.assertEqual([stats[name] for name in (
            "l1i.fetches", "l1i.fetch_misses", "llc.fetch_misses", "l1d.reads", "l1d.read_misses",
            "llc.read_misses", "l1d.writes", "l1d.write_misses", "llc.write_misses")],
            [26270, 3, 3, 4693, 2459, 347, 2304, 145, 145])

    def test_ncsu_counts_and_contents(self):
        policies = {"LRU": "lru", "Pseudo-LRU": "plru", "Optimal": "optimal"}
        for number in range(8):
            with self.subTest(number):
                text = (CACHE / f"ncsu/expected/validation{number}.txt").read_text()
                line, size, ways, size2, ways2, policy, inclusion, trace = (
                    row.split()[-1] for row in text.splitlines()[1:9])
                keys = f"memory.line={line} l1d.size={size} l1d.ways={ways}"
                if size2 != "0":
                    keys += f" l2.size={size2} l2.ways={ways2} l2.inclusion="
                    keys += "inclusive" if inclusion == "inclusive" else "neither"
                result = self.result("cache", only(f"ncsu/{trace}*"), "-m", "ncsu", "--contents",
                                     "--policy", policies[policy], *settings(keys))
                counts = [round(result["stats"].get(name, 0), 6) for name in (
                    "l1d.reads", "l1d.read_misses", "l1d.writes", "l1d.write_misses",
                    "l1d.miss_rate", "l1d.writebacks", "l2.reads", "l2.read_misses", "l2.writes",
                    "l2.write_misses", "l2.read_miss_rate", "l2.writebacks", "memory.traffic")]
                self.assertEqual(counts, [float(value) for value in
                                          re.findall(r"^[a-m]\. .* (\S+)$", text, re.M)])
                contents = [(line["set"], line["tag"], line["dirty"])
                            for table in result["tables"].values() for line in table]
                self.assertEqual(contents, [
                    (int(index), "0x" + tag, bool(dirty))
                    for index, tags in re.findall(r"^Set +(\d+):(.*)$", text, re.M)
                    for tag, dirty in re.findall(r"([0-9a-f]+)( D)?", tags)])

    def test_ucsd_counts_and_times(self):
        self.strata("trace", "convert", CACHE / "ucsd-id/mat_20M.bz2", "mat.strata")
        reports = sorted(CACHE.glob("ucsd-id/expected/*"))
        self.assertEqual(len(reports), 5)
        for report in reports:
            with self.subTest(report.name):
                text = report.read_text()

                def find(pattern):
                    return re.search(pattern + r": +([\w.]+)", text, re.S)[1]

                line = int(find("Block Size"))
                keys = f"memory.line={line} memory.latency={find('Memspeed')}"
                keys += " l2.inclusion=inclusive" if find("Inclusive") == "Yes" else ""
                expected = {"counting.accesses": find("Total Memory accesses"),
                            "counting.total_time": find("Total Memory penalties"),
                            "counting.average_access_time": find("avg Memory access time")}
                for theirs, name in (("I", "l1i"), ("D", "l1d"), ("L2", "l2")):
                    if f"{theirs}$" not in text:
                        keys += f" {name}.size=0"
                        continue
                    sets, ways, latency = (int(find(rf"{theirs}\$.*?{word}"))
                                           for word in ("Sets", "Assoc", "Lat"))
                    keys += f" {name}.size={sets * ways * line} {name}.ways={ways}"
                    keys += f" {name}.latency={latency}"
                    for word, statistic in (("accesses", "accesses"), ("misses", "misses"),
                                            ("penalties", "miss_penalty"),
                                            ("access time", "average_access_time")):
                        expected[f"{name}.{statistic}"] = find(f"{theirs}-cache {word}")
                stats = self.stats("cache", "mat.strata", "-m", "ucsd", *settings(keys))
                self.assertEqual({name: round(stats[name], 2) for name in expected},
                                 {name: float(value) for name, value in expected.items()})

    def test_csapp(self):
        cases = list(zip(*table_rows("CS:APP")))[1:]
        self.assertEqual(len(cases), 8)
        for trace, shape, expected in cases:
            with self.subTest(trace, shape=shape):
                s, ways, b = numbers(shape)
                stats = self.stats("cache", only(f"csapp/{trace}.trace*"), "-m", "csapp", *settings(
                    f"l1d.size={ways << s + b} l1d.ways={ways} l1d.line={1 << b}"))
                self.assertEqual(pick(stats, "l1d", "hits", "misses", "evictions"),
                                 numbers(expected))


@needs_reference
class Paging(CommandTest):
    def paged(self, trace, frames, policy, *words):
        return self.stats("cache", trace, "--frames", frames, "--policy", policy, *words)

    def test_the_published_reports(self):
        reports = sorted(CACHE.glob("paging/expected/*"))
        self.assertEqual(len(reports), 5)
        for report in reports:
            with self.subTest(report.name):
                trace, frames, policy = report.stem.split("-")
                stats = self.paged(CACHE / "paging" / trace, numbers(frames)[0], policy)
                self.assertEqual(pick(stats, "paging", "accesses", "faults", "disk_writes"),
                                 numbers(report.read_text())[1:4])

    def test_sixteen_frames(self):
        rows = table_rows("Paging")[1:]
        self.assertEqual(len(rows), 4)
        for name, pages, *cells in rows:
            trace = only(f"paging/{name}.*")
            for policy, cell in zip(("lru", "fifo", "clock", "optimal"), cells, strict=True):
                with self.subTest(name, policy=policy):
                    stats = self.paged(trace, 16, policy, "--classify")
                    expected = [int(pages), *numbers(cell)]
                    self.assertEqual(pick(stats, "paging", "compulsory_misses", "faults",
                                          "disk_writes")[:len(expected)], expected)

    def test_lirs(self):
        cases = list(zip(*table_rows("LIRS")))[1:]
        self.assertEqual(len(cases), 10)
        for name, references, *misses in cases:
            for policy, expected in zip(("lru", "optimal"), misses, strict=True):
                with self.subTest(name, policy=policy):
                    stats = self.paged(only(f"lirs/{name}.*"), 512, policy)
                    self.assertEqual(pick(stats, "paging", "accesses", "faults"),
                                     [int(references), int(expected)])
