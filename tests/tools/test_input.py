"""Traces in every wrapping, and bad ones."""
import bz2
import gzip
import io
import lzma
import random
import struct
import subprocess
import tarfile

from command import CommandTest, champsim_records

COUNT = 20000
RECORDS = champsim_records(COUNT)


def zstd(data):
    return subprocess.run(["zstd", "-c"], input=data, capture_output=True, check=True).stdout


def tar(*contents, layout=tarfile.GNU_FORMAT, names=("0.trace", "1.trace")):
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w", format=layout) as out:
        for name, content in zip(names, contents):
            member = tarfile.TarInfo(f"{'folder/' * 30}{name}")
            member.size = len(content)
            out.addfile(member, io.BytesIO(content))
    return archive.getvalue()


PACKERS = {"gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress, "zstd": zstd}


class Wrappings(CommandTest):
    def test_every_wrapping_gives_the_same_statistics_from_a_file_and_a_pipe(self):
        expected = self.result("run", self.file("raw", RECORDS))["stats"]
        self.assertEqual(expected["core.instructions"], COUNT)
        forms = {"tar": tar(RECORDS), "pax": tar(RECORDS, layout=tarfile.PAX_FORMAT),
                 "xz in tar": tar(lzma.compress(RECORDS)),
                 "native": self.strata("trace", "convert", "raw", "-").stdout}
        forms["native in gzip"] = gzip.compress(forms["native"])
        for sizes in ([4], [0, 9], [100_000]):
            forms[f"zstd after skippable frames of {sizes}"] = b"".join(
                b"\x5e*M\x18" + size.to_bytes(4, "little") + bytes(size)
                for size in sizes) + zstd(RECORDS)
        for layout in (tarfile.GNU_FORMAT, tarfile.PAX_FORMAT):
            forms[f"tar {layout} from macOS"] = tar(b"attributes", RECORDS, layout=layout,
                                                    names=("._t", "t"))
        for name, pack in PACKERS.items():
            forms[f"{name} and a line end"] = pack(RECORDS) + b"\r\n"
            forms[name] = pack(RECORDS)
            forms[f"two {name} streams"] = pack(RECORDS[:1001]) + pack(RECORDS[1001:])
            forms[f"tar in {name}"] = pack(tar(RECORDS))
        for name, content in forms.items():
            with self.subTest(name):
                self.assertEqual(self.result("run", self.file("t.txt", content))["stats"], expected)
                self.assertEqual(self.result("run", "-", stdin=content)["stats"], expected)

    def test_skip_and_instructions_choose_the_same_part_in_every_command(self):
        self.file("raw", RECORDS)
        self.file("part", RECORDS[64 * 9000:64 * 12001])
        self.strata("trace", "convert", "raw", "part.strata", "--skip", "9K", "-n", "3K")
        expected = self.result("run", "part", "-n", 3000)["stats"]
        self.assertEqual(self.result("run", "raw", "--skip", 9000, "-n", 3000)["stats"], expected)
        self.assertEqual(self.result("run", "part.strata")["stats"], expected)

    def test_info_and_dump_tell_what_was_written(self):
        stats = self.result("trace", "info", self.file("raw", RECORDS))["stats"]
        self.assertEqual(stats["trace.distinct_instructions"], 4)
        for name in ("loads", "stores", "branch.conditional", "class.integer"):
            self.assertEqual(stats["trace." + name], COUNT // 4)
        self.assertEqual(stats["trace.taken"], sum(RECORDS[9::64]))
        [load] = self.result("trace", "dump", "raw", "--skip", 4, "-n", 1)
        self.assertEqual(int(load["loads"], 16), struct.unpack_from("<Q", RECORDS, 4 * 64 + 32)[0])
        self.assertEqual((load["instruction"], load["destinations"]), (4, "r3"))


class BadTraces(CommandTest):
    def test_what_is_no_trace_is_called_by_its_name(self):
        for content, saying in (
                (b"", "empty"), (gzip.compress(b""), "empty"), (b"# only this\n", "bad"),
                (b"\n<!DOCTYPE html><html><body>404</body></html>", "web page"),
                (random.Random(1).randbytes(5000), "offset 0"), (bytes(6400), "bad"),
                (tar(RECORDS, RECORDS), "archive"), (b"PK\x03\x04" + bytes(99), "zip")):
            with self.subTest(content[:20]):
                self.refuses("run", self.file("bad", content), "--json", "out.json",
                             saying=["strata: bad: ", saying])
        self.refuses("run", "absent", saying="absent")
        self.refuses("run", ".", saying="folder")

    def test_other_compressions_name_the_command_that_unpacks_them(self):
        alone = lzma.compress(RECORDS, lzma.FORMAT_ALONE)
        with_length = alone[:5] + struct.pack("<Q", len(RECORDS)) + alone[13:]
        for content, saying in ((alone, "unlzma"), (with_length, "unlzma"),
                                (b"\x04\x22\x4d\x18\x64\x40\xa7" + bytes(20), "lz4 -d"),
                                (b"\x1f\x9d\x90\x72\x40\xc4\x80\xa1\x00", "uncompress")):
            for words in (["run"], ["cache", "--format", "din"], ["fit"]):
                self.refuses(*words, self.file("bad", content), saying=["bad: ", saying])

    def test_a_cut_or_corrupt_stream_is_named_with_its_offset(self):
        for name, pack in PACKERS.items():
            packed = pack(RECORDS)
            middle = len(packed) // 2
            for content in (packed[:middle], packed[:-1],
                            packed[:middle] + bytes([packed[middle] ^ 16]) + packed[middle + 1:]):
                with self.subTest(name, length=len(content)):
                    self.file("bad", content)
                    self.refuses("run", "bad", "--csv", "out.csv", saying=["bad: ", "offset"])
                    self.refuses("trace", "convert", "bad", "out.strata", saying="offset")

    def test_the_good_part_of_a_cut_trace_can_be_used(self):
        self.file("cut", RECORDS[:64 * 1234 + 5])
        result = self.result("run", "cut", "--allow-truncated")
        self.assertEqual(result["stats"]["core.instructions"], 1234)
        self.assertIn("offset 78976", result["warnings"][0])

    def test_a_short_trace_is_reported_with_its_length(self):
        self.file("raw", RECORDS)
        self.assertIn("only 20,000 instructions", self.strata("run", "raw", "-n", "1M").errors)
        result = self.result("run", "raw", "--warmup", "5K", "-n", "1M")
        self.assertEqual(result["stats"]["core.instructions"], 15000)
        self.assertEqual(result["input"]["length"], COUNT)
        self.assertEqual(self.result("run", "raw", "-n", COUNT)["warnings"], [])
        self.refuses("run", "raw", "--warmup", COUNT, saying="only 20,000")
        self.refuses("run", "raw", "--skip", COUNT, saying="only 20,000")

    def test_bytes_that_fit_two_formats_need_one_named(self):
        words = [0] * 24
        for word in (0, 4, 8, 12, 16):
            words[word] = 0x400000
        self.file("both", struct.pack("<24Q", *words))
        self.refuses("run", "both", saying="--format")
        for name, count in (("champsim", 3), ("cloudsuite", 2)):
            stats = self.result("run", "both", "--format", name)["stats"]
            self.assertEqual(stats["core.instructions"], count)
