"""`strata branch` against the courses' official results."""
import lzma
import re

from command import REFERENCE, CommandTest, needs_reference, settings

BRANCH = REFERENCE / "branch"
# The keys that the numbers on the courses' command lines are, in order.
KEYS = {"bimodal": ["index_bits"], "gshare": ["index_bits", "history_bits"],
        "hybrid": ["chooser_bits", "index_bits", "history_bits", "bimodal_bits"],
        "smith": ["counter_bits"]}


@needs_reference
class Reference(CommandTest):
    def test_every_count_and_table_entry_of_ncsu_and_ucf(self):
        reports = sorted(BRANCH.glob("expected/*"))
        self.assertEqual(len(reports), 20)
        for report in reports:
            with self.subTest(report.name):
                text = lzma.decompress(report.read_bytes()).decode()
                _, predictor, *values, trace = text.splitlines()[1].split()
                keys = zip(["predictor", *KEYS[predictor]], [predictor, *values], strict=True)
                result = self.result(
                    "branch", BRANCH / f"traces/{trace}.xz", "-m", report.name.split("_")[0],
                    "--tables", *settings(" ".join(f"branch.{k}={v}" for k, v in keys)))
                head, *tables = text.split("FINAL ")
                stats = result["stats"]
                self.assertEqual(re.findall(r":\s+([\d.]+)", head), [
                    str(stats["branch.branches"]), str(stats["branch.mispredictions"]),
                    f"{100 * stats['branch.misprediction_rate']:.2f}"])
                del result["tables"]["worst"]
                self.assertEqual(result["tables"], {
                    table.split()[0].lower():
                    [int(value) for value in re.findall(r"(\d+)\s*$", table, re.M)]
                    for table in tables})

    def test_ucsd(self):
        for keys, expected in (("branch.predictor=static", 1664686), ("", 521958),
                               ("branch.predictor=tournament branch.history_bits=9", 476073)):
            with self.subTest(keys):
                stats = self.stats("branch", BRANCH / "traces/ucsd_int_1.txt.xz", "-m", "ucsd",
                                   *settings(keys))
                self.assertEqual((stats["branch.branches"], stats["branch.mispredictions"]),
                                 (3771697, expected))
