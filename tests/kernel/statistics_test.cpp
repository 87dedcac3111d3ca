#include "property.hpp"
#include <strata/kernel/analysis/findings.hpp>
#include <strata/kernel/analysis/measures.hpp>
#include <strata/kernel/snapshots.hpp>
#include <strata/kernel/statistics/merge.hpp>

#include <map>

namespace strata::test {
namespace {

/// Counts accesses, and declares a statistic with each rule of merging.
struct CountedPart {
    Statistics statistics;
    Counter accesses = 0;
    Counter hits = 0;
    Counter longest = 0;
    Counter cycles = 0;
    Counter stalls = 0;
    Histogram latency;

    CountedPart() {
        statistics.add("accesses", "", "", accesses);
        statistics.add("hits", "", "", hits);
        statistics.add("longest", "", "", longest, merge_as::peak);
        statistics.add("cycles", "", "", cycles, merge_as::duration);
        statistics.add_count(
            "bits", "", "", [] { return Counter{512}; }, merge_as::capacity);
        statistics.add(
            "seconds", "", "", [this] { return 0.25 * latency.sum(); }, merge_as::count);
        statistics.add("opaque", "", "", [] { return 1.5; });
        statistics.add("latency", "", "", latency);
        statistics.add_ratio("hit_rate", "", "", [this] { return Ratio::of(hits, accesses); });
        statistics.add_ratio("amat", "", "", [this] {
            return Ratio{{latency.sum()}, {static_cast<double>(accesses)}, 4};
        });
        for (const auto& [name, time] : {std::pair{"cpi", &cycles}, {"cpi.stalls", &stalls}}) {
            statistics.add_ratio(name, "", "", [this, amount = time] {
                return Ratio{{static_cast<double>(*amount), static_cast<double>(cycles)},
                             {static_cast<double>(accesses)}};
            });
        }
    }

    void access(bool hit, Counter time) {
        ++accesses;
        hits += hit ? 1 : 0;
        longest = std::max(longest, time);
        cycles += time;
        stalls += hit ? 0 : time;
        latency.add(time);
    }
};

/// Makes random accesses, perhaps none, to `part`. `whole` counts each of them `times` times.
void access_both(Dice& dice, CountedPart& part, CountedPart& whole, unsigned times) {
    const unsigned hit_percent = dice.below(101);
    for (unsigned left = dice.pick({0, 1, 7, 60}); left > 0; --left) {
        const bool hit = dice.chance(hit_percent);
        const Counter time = dice.between(1, 300);
        part.access(hit, time);
        for (unsigned i = 0; i < times; ++i) {
            whole.access(hit, time);
        }
    }
}

/// `merged` must list the statistics of `whole` that can be merged, with their values, but for
/// those that `exceptions` gives.
void require_merged(const std::vector<Statistic>& merged, std::vector<Statistic> whole,
                    const std::map<std::string, double>& exceptions = {}) {
    std::erase_if(whole, [](const Statistic& each) {
        return each.name == "opaque" || each.name == "latency.p50" || each.name == "latency.p99";
    });
    REQUIRE(merged.size() == whole.size());
    for (std::size_t i = 0; i < whole.size(); ++i) {
        const std::string& name = whole[i].name;
        INFO(name);
        const double wanted = exceptions.contains(name) ? exceptions.at(name) : whole[i].number();
        REQUIRE(merged[i].name == name);
        REQUIRE(merged[i].value.index() == whole[i].value.index());
        REQUIRE(merged[i].value.is_undefined() == whole[i].value.is_undefined());
        REQUIRE(merged[i].number() == Approx(wanted).epsilon(1e-12));
    }
}

} // namespace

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

TEST_CASE("merging weighted stretches equals counting the whole run", "[kernel]") {
    for_seeds(200, [](Dice& dice) {
        CountedPart whole;
        SequentialMerge merge;
        const unsigned scale = dice.between(1, 3);
        for (unsigned left = dice.between(1, 6); left > 0; --left) {
            CountedPart stretch;
            const unsigned weight = dice.between(1, 5);
            access_both(dice, stretch, whole, scale * weight);
            merge.add(stretch.statistics.read(), weight / 7.0);
        }
        require_merged(merge.scaled_to("accesses", whole.accesses), whole.statistics.read());
    });
}

TEST_CASE("merging cores equals counting them together, in the time of the slowest", "[kernel]") {
    for_seeds(200, [](Dice& dice) {
        CountedPart whole;
        std::vector<std::vector<Statistic>> cores(dice.between(1, 6));
        Counter slowest = 0;
        for (std::vector<Statistic>& statistics : cores) {
            CountedPart core;
            access_both(dice, core, whole, 1);
            statistics = core.statistics.read();
            slowest = std::max(slowest, core.cycles);
        }
        const double cpi = ratio(slowest, whole.accesses);
        require_merged(merge_concurrent(cores), whole.statistics.read(),
                       {{"cycles", static_cast<double>(slowest)},
                        {"bits", 512 * static_cast<double>(cores.size())},
                        {"cpi", cpi},
                        {"cpi.stalls", cpi * ratio(whole.stalls, whole.cycles)}});
    });
}

TEST_CASE("the measures of random models merge by the same rules", "[kernel]") {
    struct Waits {
        Simulation sim;
        Measures measures{sim};
        Tally tally;
        Counter waited = 0;

        Waits() {
            const Measures::Total count = [this] { return static_cast<double>(tally.count()); };
            measures.summary({"wait", "", ""}, tally);
            measures.share({"waited", "", ""}, Measures::of(waited), count);
            measures.count({"customers", "", ""}, count);
        }
        void add(double wait) {
            tally.add(wait);
            waited += wait > 0 ? 1 : 0;
        }
    };
    for_seeds(50, [](Dice& dice) {
        Waits whole;
        std::vector<std::vector<Statistic>> parts(dice.between(1, 5));
        for (std::vector<Statistic>& statistics : parts) {
            Waits part;
            for (unsigned left = dice.below(30); left > 0; --left) {
                const double wait = dice.below(5) / 3.0;
                part.add(wait);
                whole.add(wait);
            }
            statistics = part.measures.statistics();
        }
        const std::vector<Statistic> merged = merge_concurrent(parts);
        REQUIRE(merged.size() == 4); // a standard deviation cannot be merged
        REQUIRE(merged[0].number() == Approx(whole.tally.mean()).epsilon(1e-12));
        REQUIRE(merged[1].number() == whole.tally.most());
        REQUIRE(merged[2].number() == ratio(whole.waited, whole.tally.count()));
        REQUIRE(std::get<Counter>(merged[3].value) == whole.tally.count());
    });
}

TEST_CASE("a ratio over a denominator of 0 reads as 0, and says that it is undefined", "[kernel]") {
    CHECK(StatisticValue(Ratio::of(0, 0)).number() == 0);
    CHECK(StatisticValue(Ratio::of(0, 0)).is_undefined());
    CHECK_FALSE(StatisticValue(Ratio::of(0, 5)).is_undefined());
    StatisticValue value = Ratio::of(0, 0);
    value = 0.0;
    CHECK_FALSE(value.is_undefined());
}

TEST_CASE("the counts of cores add up exactly, however large", "[kernel]") {
    const Counter large = (Counter{1} << 60) + 1;
    const std::vector<std::vector<Statistic>> cores(3, {{"n", "", "", {large, merge_as::count}}});
    CHECK(std::get<Counter>(merge_concurrent(cores)[0].value) == 3 * large);
}

TEST_CASE("parts with different statistics are not merged", "[kernel]") {
    const std::vector<std::vector<Statistic>> parts{
        {{"hits", "", "", {Counter{1}, merge_as::count}}},
        {{"misses", "", "", {Counter{1}, merge_as::count}}}};
    CHECK_THAT(error_of([&] { merge_concurrent(parts); }), Catch::Contains("hits"));
    SequentialMerge merge;
    merge.add(parts[0], 1);
    CHECK_THROWS_AS(merge.add(parts[1], 1), Error);
    CHECK_THROWS_AS(merge.add({}, 1), Error);
    CHECK_THROWS_AS(merge.scaled_to("misses", 10), Error);
}

TEST_CASE("a statistic is initialised and unpacked as four members", "[kernel]") {
    const std::variant<std::uint64_t, double> plain = 0.5;
    const Estimate estimate{{"wait", "s", "in the queue", plain}, {{0.25, 1}}};
    const auto& [name, unit, description, value] = static_cast<const Statistic&>(estimate);
    CHECK(description == "in the queue");
    CHECK(value == plain);
    CHECK(std::visit([](auto held) { return static_cast<double>(held); }, value) == 0.5);
    CHECK(estimate.half_width() == 0.5);
}

} // namespace strata::test
