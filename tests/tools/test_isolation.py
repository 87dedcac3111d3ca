"""What one simulation or phase does never shows in another's statistics."""
import subprocess

from command import ROOT, SAMPLE, settings
from sweeps import SweepTest

# It keeps state in each of the places where published predictors do.
GLOBALS = """#include <strata/plugin.hpp>
#include <cstdlib>
#include <map>
static std::map<std::uint64_t, int> counters;
inline unsigned& calls() { static unsigned count = 0; return count; }
struct Shared : strata::plugin::Predictor {
    explicit Shared(const strata::plugin::Setup&) {}
    bool predict(std::uint64_t pc) override {
        return ++calls() < 500 || rand() % 16 == 0 ? false : counters[pc] > 0;
    }
    void train(std::uint64_t pc, bool taken) override { counters[pc] += taken ? 1 : -1; }
    std::uint64_t storage_bits() const override { return 0; }
};
STRATA_PLUGIN(Shared, "shared", "keeps its state in globals")
"""


class PluginGlobals(SweepTest):
    def setUp(self):
        super().setUp()
        self.words = [SAMPLE, "-n", "30K", "--plugin", self.file("p.cpp", GLOBALS), "--set",
                      "branch.predictor=shared"]

    def test_each_point_of_a_sweep_equals_its_separate_run(self):
        sizes = (32, 64, 128, 256)
        alone = [self.stats("run", *self.words, "--set", f"core.rob={rob}") for rob in sizes]
        for threads in (1, 2):
            self.sweep(*self.words, "--vary", "core.rob=32,64,128,256", "-j", threads,
                       out=f"o{threads}")
            for row, stats in zip(self.rows(f"o{threads}"), alone, strict=True):
                for name in ("core.cycles", "branch.mispredictions"):
                    self.assertEqual(int(row[name]), stats[name])

    def test_a_what_if_and_the_runs_alone_equal_their_separate_runs(self):
        alone = self.stats("run", *self.words)
        tried = self.stats("run", *self.words, "--what-if")
        self.assertEqual({name: tried[name] for name in alone}, alone)
        cores = self.stats("run", *self.words, "--cores", 2)
        self.assertEqual([cores[f"core{n}.alone.cycles"] for n in (0, 1)],
                         [alone["core.cycles"]] * 2)

    def test_a_library_that_was_cut_short_is_compiled_again_or_refused(self):
        expected = self.stats("run", *self.words)
        [library] = self.cache.rglob("*.so")
        library.write_bytes(library.read_bytes()[:5000])
        self.assertEqual(self.stats("run", *self.words), expected)
        subprocess.run(["c++", "-std=c++17", "-shared", "-fPIC", "-I",
                        ROOT / "system/plugins/include", "p.cpp", "-o", "built.so"],
                       cwd=self.folder, check=True)
        self.file("cut.so", (self.folder / "built.so").read_bytes()[:5000])
        self.refuses("run", SAMPLE, "--plugin", "cut.so", saying=["cut short", "byte 5000"])


class Prefetches(SweepTest):
    def test_those_of_the_warm_up_are_not_counted_as_useful(self):
        trace = self.file("t.xdin", "".join(f"r {address:x} 4\n" for address in (
            0, 0x1000, 0x2000, 0x3000, 0x40, 0x1040, 0x2040, 0x3040, 0x9000)))
        stats = self.stats("cache", trace, "--set", "l1d.prefetcher=miss", "--warmup", 4)
        self.assertEqual((stats["l1d.prefetches"], stats["l1d.prefetch_accuracy"]), (1, 0))

    def test_no_more_are_useful_than_were_made_after_any_warm_up(self):
        for command in ("cache", "run"):
            for warmup in ("10K", "33K", "100K"):
                stats = self.stats(command, SAMPLE, "--warmup", warmup, "-n", 300, *settings(
                    "l1d.size=1K l1d.prefetcher=next_line l1d.prefetch_degree=4"))
                self.assertLessEqual(stats["l1d.useful_prefetches"], stats["l1d.prefetches"])

    def test_a_perfect_cache_reads_nothing_from_memory(self):
        stats = self.stats("run", SAMPLE, "-n", "50K",
                           *settings("llc.perfect=true llc.prefetcher=always"))
        self.assertEqual(stats["dram.reads"], 0)
