"""Policies, prefetchers and predictors that are loaded from one file."""
import subprocess

from command import ROOT, SAMPLE, CommandTest, settings

EXAMPLES = ROOT / "examples/plugins"
ONE_SET = ["-m", "csapp", *settings("l1d.size=128 l1d.ways=4")]
FIXED_WAY = """#include <strata/plugin.hpp>
#include "way.hpp"
using namespace strata::plugin;
struct Fixed : Replacement {
    explicit Fixed(const Setup&) {}
    void on_hit(std::uint32_t, std::uint32_t, const Access&) override {}
    void on_fill(std::uint32_t, std::uint32_t, const Access&) override {}
    std::uint32_t victim(std::uint32_t) override { return way; }
};
STRATA_PLUGIN(Fixed, "fixed", "always the same way")
"""


class Plugins(CommandTest):
    def setUp(self):
        super().setUp()
        self.file("loop", "".join(f"r {32 * (n % 5):#x}\n" for n in range(50)))

    def build(self, source):
        subprocess.run(["c++", "-std=c++17", "-shared", "-fPIC", "-I",
                        ROOT / "system/plugins/include", source, "-o", "built.so"],
                       cwd=self.folder, check=True)
        return "built.so"

    def test_the_example_policy_keeps_three_lines_of_a_loop_of_five(self):
        for plugin in (EXAMPLES / "lip.cpp", self.build(EXAMPLES / "lip.cpp")):
            stats = self.stats("cache", "loop", *ONE_SET, "--plugin", plugin, "--policy", "lip")
            self.assertEqual(stats["l1d.hits"], 3 * 9)

    def test_the_example_prefetcher_takes_its_key_and_works_in_timed_runs(self):
        plugin = ["--plugin", EXAMPLES / "region.cpp", "--set", "l1d.prefetcher=region"]
        stats = self.stats("cache", "loop", "-m", "csapp", *plugin, "--set", "l1d.region_lines=4")
        self.assertEqual((stats["l1d.misses"], stats["l1d.prefetches"]), (2, 6))
        timed = self.stats("run", SAMPLE, "-n", "50K", *plugin)
        self.assertGreater(timed["l1d.late_prefetches"], 0)

    def test_the_example_predictor_equals_a_bimodal_of_one_bit(self):
        expected = self.stats("run", SAMPLE, "-n", "50K", *settings(
            "branch.predictor=bimodal branch.index_bits=12 branch.counter_bits=1 "
            "branch.counter_start=zero"))
        self.assertEqual(self.stats("run", SAMPLE, "-n", "50K", "--plugin",
                                    EXAMPLES / "last_outcome.cpp", "--set",
                                    "branch.predictor=last_outcome"), expected)

    def test_a_source_is_compiled_once_and_again_when_a_header_changes(self):
        words = ("cache", "loop", *ONE_SET, "--plugin", self.file("a b.cpp", FIXED_WAY))
        self.file("way.hpp", "constexpr unsigned way = 3;")
        self.assertIn("not used", self.result(*words)["warnings"][0])
        [library] = self.cache.rglob("*.so")
        compiled = library.stat().st_mtime_ns
        self.assertEqual(self.stats(*words, "--policy", "fixed")["l1d.hits"], 3 * 9)
        self.assertEqual(library.stat().st_mtime_ns, compiled)
        self.file("way.hpp", "constexpr unsigned way = 4;")
        self.refuses(*words, "--policy", "fixed", "--json", "r.json",
                     saying=['"fixed"', "way 4", "0 to 3"])

    def test_a_plugin_that_cannot_be_used_is_explained(self):
        self.file("way.hpp", "constexpr unsigned way = 0;")
        for source, saying in (
                (FIXED_WAY.replace("on_hit", "on_hti"), ["does not compile", "on_hti"]),
                (FIXED_WAY.replace('"fixed"', '"lru"'), "is taken"), ("int x;", "STRATA_PLUGIN")):
            self.refuses("cache", "loop", "--plugin", self.file("p.cpp", source), saying=saying)
        self.file("p.cpp", 'extern "C" const unsigned strata_plugin_version = 99;')
        self.refuses("cache", "loop", "--plugin", self.build("p.cpp"), saying="version 99")
        self.refuses("cache", "loop", "--plugin", "gone.cpp", saying="gone.cpp")
