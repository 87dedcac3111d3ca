"""Results against those of other tools."""
import lzma
import subprocess
import sys

from command import REFERENCE, ROOT, SAMPLE, STRATA, CommandTest, needs_reference

PIPELINE = REFERENCE / "pipeline"
SUPERSCALAR = (("gcc1", 16, 8, 1), ("gcc1", 16, 8, 2), ("gcc1", 60, 15, 3), ("gcc1", 64, 16, 8),
               ("perl1", 64, 16, 4), ("perl1", 128, 16, 5), ("perl1", 256, 64, 5),
               ("perl1", 512, 64, 7))


@needs_reference
class Reference(CommandTest):
    def test_every_stage_time_of_the_superscalar_runs(self):
        for number, (trace, rob, queue, width) in enumerate(SUPERSCALAR, 1):
            with self.subTest(number):
                stats = self.result(
                    "run", PIPELINE / f"traces/{trace}.txt.xz", "-m", "ncsu",
                    "--set", f"core.rob={rob}", "--set", f"core.issue_queue={queue}",
                    "--set", f"core.width={width}",
                    "--timeline-file", "times", "--timeline-layout", "ncsu")["stats"]
                with lzma.open(PIPELINE / f"expected/superscalar_{number}.txt.xz", "rt") as file:
                    expected = [line.split() for line in file]
                lines = (self.folder / "times").read_text().splitlines()
                self.assertEqual(len(lines), 10000)
                for line, official in zip(lines, expected):
                    self.assertEqual(line.split(), official)
                self.assertIn(["#", "Cycles", "=", str(stats["core.cycles"])], expected)

    def test_ipc_and_mpki_are_close_to_champsim_and_native_traces_are_smaller(self):
        done = subprocess.run([sys.executable, "-B", ROOT / "tools/benchmark", "accuracy", "size",
                               "--strata", STRATA], capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        self.assertEqual(done.stdout.count(" met\n"), 5)

    def test_the_sample_replays_like_its_source(self):
        source = REFERENCE / "champsim/sort.champsimtrace.xz"
        self.assertEqual(self.result("run", SAMPLE)["stats"], self.result("run", source)["stats"])

    def test_a_trace_from_the_pin_tracer_is_read_whole(self):
        trace = REFERENCE / "champsim/pin-sample.champsimtrace.xz"
        self.assertEqual(self.result("trace", "info", trace)["stats"]["trace.instructions"], 10**6)
        result = self.result("run", trace, "-m", "champsim", "--warmup", "200K", "-n", "700K")
        self.assertAlmostEqual(result["stats"]["branch.mpki"], 0.39, delta=0.1)
