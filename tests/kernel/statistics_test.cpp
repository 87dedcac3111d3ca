#include "property.hpp"
#include <strata/kernel/snapshots.hpp>

namespace strata::test {

TEST_CASE("a reset clears counters, histograms and all that follows from them", "[kernel]") {
    Statistics statistics;
    Counter hits = 3;
    Counter misses = 1;
    Histogram latency;
    latency.add(10);
    statistics.add("hits", "", "", hits);
    statistics.add_unnamed(misses);
    statistics.add_sum("accesses", "", "", {&hits, &misses});
    statistics.add("rate", "", "", [&] { return ratio(hits, hits + misses); });
    statistics.add("latency", "", "", latency);
    CHECK(statistics.value("accesses") == 4);
    CHECK(statistics.value("rate") == 0.75);
    CHECK(statistics.value("latency.mean") == 10);
    CHECK_THROWS_AS(statistics.add("hits", "", "", misses), Error);
    statistics.reset();
    for (const Statistic& statistic : statistics.read()) {
        CHECK(statistic.number() == 0);
    }
}

TEST_CASE("a quantile is that of the sorted values, to one part in 64", "[kernel]") {
    for_seeds(50, [](Dice& dice) {
        Histogram histogram;
        std::vector<std::uint64_t> values(400);
        for (std::uint64_t& value : values) {
            histogram.add(value = dice.bits() >> dice.below(64));
        }
        std::sort(values.begin(), values.end());
        for (const std::size_t quarters : {1, 2, 3, 4}) {
            const std::uint64_t exact = values[100 * quarters - 1];
            const std::uint64_t found = histogram.quantile(static_cast<double>(quarters) / 4);
            REQUIRE(found <= exact);
            REQUIRE(exact - found <= (exact < 128 ? 0 : exact / 64));
        }
    });
}

TEST_CASE("snapshots stay few and evenly spaced however long the run", "[kernel]") {
    Statistics statistics;
    Counter progress = 0;
    statistics.add("progress", "", "", progress);
    Snapshots snapshots({"progress"}, 10, 8);
    for (; progress <= 1000; ++progress) {
        if (progress == snapshots.next_due()) {
            snapshots.take(statistics);
        }
    }
    CHECK(snapshots.series()[0].totals == std::vector<double>{160, 320, 480, 640, 800, 960});
}

} // namespace strata::test
