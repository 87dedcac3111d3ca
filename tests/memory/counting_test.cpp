#include "memory/counted.hpp"
#include "memory/plain_hierarchy.hpp"
#include "property.hpp"

#include <fmt/core.h>

#include <list>

namespace strata::test {
namespace {

/// Mostly near the reference before, in two regions that differ only above bit 32.
References random_references(Dice& dice, std::size_t count, bool with_flushes) {
    using enum ReferenceKind;
    const std::uint32_t span = dice.pick({256U, 2048U, 16384U});
    References references;
    for (Address offset = 0; references.size() < count;) {
        offset = dice.chance(60) ? offset + dice.below(16) : dice.below(span);
        const ReferenceKind kind = with_flushes && dice.chance(2)
                                       ? dice.pick({copy_back, invalidate})
                                       : dice.pick({read, read, write, write, fetch, misc, modify});
        references.push_back(
            {(offset & ~dice.pick<Address>({0, 3, 15})) + (dice.chance(10) ? Address{1} << 40 : 0),
             dice.pick({1U, 4U, 4U, 16U, 40U}), kind});
    }
    return references;
}

std::vector<PlainCache> random_caches(Dice& dice) {
    // Half the hierarchies are of the usual kind, which has paths of its own.
    const unsigned oddity = dice.pick({0U, 35U});
    const bool trades = dice.chance(oddity);
    const unsigned by_other_policy = dice.pick({0U, 20U, 80U});
    std::vector<PlainCache> caches{{"l1i"}, {"l1d"}, {"l2"}, {"llc"}};
    unsigned line = dice.pick({4U, 16U, 16U});
    for (std::size_t level = 0; level < caches.size(); ++level) {
        PlainCache& cache = caches[level];
        line *= level > 1 && !trades ? dice.pick({1U, 2U}) : 1;
        cache.line = line;
        cache.sub_block = !trades && dice.chance(oddity) ? line / dice.pick({2U, 4U}) : line;
        cache.sets = dice.pick({1U, 2U, 3U, 8U});
        cache.ways = dice.pick({1U, 2U, 3U, 4U, 16U, 17U, 40U});
        cache.latency = dice.between(1, 20);
        cache.policy = dice.chance(by_other_policy)
                           ? dice.pick({"fifo", "clock", "plru", "lfu", "srrip"})
                           : "lru";
        cache.write = dice.chance(oddity) ? "through" : "back";
        cache.allocate = dice.chance(oddity) ? dice.pick({"false", "whole"}) : "true";
        if (level > 1 && (trades || dice.chance(oddity))) {
            cache.inclusion = trades && dice.chance(70) ? "exclusive" : "inclusive";
        }
    }
    return caches;
}

/// Tries every choice of victim.
unsigned fewest_misses(std::span<const std::uint64_t> lines, std::set<std::uint64_t> held,
                       std::size_t ways) {
    if (lines.empty()) {
        return 0;
    }
    const bool missed = held.insert(lines[0]).second;
    if (held.size() <= ways) {
        return (missed ? 1 : 0) + fewest_misses(lines.subspan(1), held, ways);
    }
    unsigned best = ~0U;
    for (const std::uint64_t victim : held) {
        std::set<std::uint64_t> rest = held;
        if (victim != lines[0] && rest.erase(victim) == 1) {
            best = std::min(best, 1 + fewest_misses(lines.subspan(1), rest, ways));
        }
    }
    return best;
}

std::vector<std::uint64_t> random_lines(Dice& dice, std::size_t count, std::uint64_t distinct) {
    std::vector<std::uint64_t> lines(count);
    std::generate(lines.begin(), lines.end(), [&] { return dice.below(distinct); });
    return lines;
}

std::vector<std::uint64_t> loop(std::uint64_t distinct, std::uint64_t rounds) {
    std::vector<std::uint64_t> lines(distinct * rounds);
    std::generate(lines.begin(), lines.end(),
                  [=, next = std::uint64_t{0}]() mutable { return next++ % distinct; });
    return lines;
}

} // namespace

TEST_CASE("the counted hierarchy equals a plain one", "[memory]") {
    for_seeds(400, [](Dice& dice) {
        const std::vector<PlainCache> caches = random_caches(dice);
        const References references = random_references(dice, 1500, true);
        std::string settings =
            "memory.instruction_caches=l1i,l2,llc memory.data_caches=l1d,l2,llc memory.latency=70";
        for (const PlainCache& cache : caches) {
            settings += cache.settings();
        }
        PlainHierarchy plain(caches, 70);
        for (const Reference& reference : references) {
            plain.apply(reference);
        }
        const Counted tuned(settings + (dice.chance(20) ? " counting.classify=true" : ""),
                            references);
        REQUIRE(plain.counts.size() > 20);
        for (const auto& [name, count] : plain.counts) {
            INFO(name << " of " << settings);
            REQUIRE(tuned[name] == static_cast<double>(count));
        }
    });
}

TEST_CASE("every point of the curve equals a run of that cache", "[memory]") {
    for_seeds(12, [](Dice& dice) {
        const References references = random_references(dice, 2000, false);
        const std::string common =
            fmt::format("memory.line={} counting.sizes={} counting.modify_is_read={} ",
                        dice.pick({4, 32}), dice.chance(70), dice.chance(30)) +
            dice.pick({"", "memory.instruction_caches=l1d "});
        const Counted pass(common + "curve.enabled=true curve.lines=128 curve.ways=5", references);
        const auto line = static_cast<std::uint64_t>(
            pass.study.hierarchy().caches()[0]->config().geometry.line_bytes());
        CHECK(pass["curve.accesses"] == pass["l1d.accesses"]);
        const auto points = pass.study.curve()->points();
        REQUIRE(points.size() == 5 * 5 + 4 + 2 + 1 + 8);
        for (const auto& [lines, ways, misses] : points) {
            const Counted run(common + fmt::format("l1d.size={} l1d.ways={}", lines * line,
                                                   ways == unlimited ? lines : ways),
                              references);
            REQUIRE(run["l1d.misses"] == static_cast<double>(misses));
        }
    });
}

TEST_CASE("reuse distances are depths in an LRU stack", "[memory]") {
    for_seeds(6, [](Dice& dice) {
        const auto lines = random_lines(dice, 20000, dice.pick({3U, 100U, 1500U}));
        std::list<std::uint64_t> stack;
        std::map<std::uint64_t, double> below;
        for (const std::uint64_t line : lines) {
            if (const auto found = std::ranges::find(stack, line); found != stack.end()) {
                ++below[std::bit_ceil(std::uint64_t(std::distance(stack.begin(), found)) + 1)];
                stack.erase(found);
            }
            stack.push_front(line);
        }
        const Counted pass("curve.enabled=true curve.lines=4", reads_of(lines));
        CHECK(pass["reuse.first"] == static_cast<double>(stack.size()));
        for (const auto& [bound, count] : below) {
            CHECK(pass[fmt::format("reuse.below_{}", bound)] == count);
        }
    });
}

TEST_CASE("no choice of victims beats the optimum", "[memory]") {
    for_seeds(60, [](Dice& dice) {
        const auto lines = random_lines(dice, 14, 6);
        const unsigned ways = dice.between(1, 3);
        const Counted run(
            fmt::format("l1d.size={} l1d.ways=full l1d.replacement=optimal", 64 * ways),
            reads_of(lines));
        REQUIRE(run["l1d.misses"] == fewest_misses(lines, {}, ways));
    });
}

TEST_CASE("an optimal second level foresees what the first sends it", "[memory]") {
    for_seeds(40, [](Dice& dice) {
        // A first level of one line passes on all but immediate repeats.
        const auto lines = random_lines(dice, 14, 5);
        const Counted run("memory.data_caches=l1d,l2 memory.replacement=optimal l1d.size=64 "
                          "l1d.ways=1 l2.size=192 l2.ways=3",
                          reads_of(lines));
        REQUIRE(run["l2.misses"] == fewest_misses(lines, {}, 3));
    });
}

TEST_CASE("FIFO shows Belady's anomaly", "[memory]") {
    const References pages = reads_of({1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5});
    const std::string paged = "l1d.replacement=fifo l1d.ways=full l1d.size=";
    CHECK(Counted(paged + "192", pages)["l1d.misses"] == 9);
    CHECK(Counted(paged + "256", pages)["l1d.misses"] == 10);
}

TEST_CASE("misses are split into the three classes", "[memory]") {
    // 0 and 2 share a set of two. The last 0 has had two other lines after it, the one before it
    // one.
    const Counted run("l1d.size=128 l1d.ways=1 counting.classify=true",
                      reads_of({0, 2, 0, 1, 2, 0}));
    CHECK(run["l1d.compulsory_misses"] == 3);
    CHECK(run["l1d.conflict_misses"] == 1);
    CHECK(run["l1d.capacity_misses"] == 2);
}

TEST_CASE("a victim cache, or an exclusive level, adds its lines to the first's", "[memory]") {
    for_seeds(10, [](Dice& dice) {
        const References references = reads_of(random_lines(dice, 2000, 20));
        const double joined = Counted("l1d.size=768 l1d.ways=full", references)["memory.reads"];
        const std::string first = "l1d.size=256 l1d.ways=full ";
        CHECK(Counted(first + "l1d.victim_entries=8", references)["memory.reads"] == joined);
        CHECK(Counted(first + "memory.data_caches=l1d,l2 l2.size=512 l2.ways=8 "
                              "l2.inclusion=exclusive",
                      references)["memory.reads"] == joined);
    });
}

TEST_CASE("random replacement follows the seed, and keeps part of a loop", "[memory]") {
    const References references = reads_of(loop(5, 20000));
    const std::string cache = "l1d.size=256 l1d.ways=4 l1d.replacement=random run.seed=";
    const Counted first(cache + "1", references);
    CHECK(first["l1d.misses"] == Counted(cache + "1", references)["l1d.misses"]);
    CHECK(first["l1d.misses"] != Counted(cache + "2", references)["l1d.misses"]);
    // The victim is next wanted 1, 2, 3 or 4 accesses later, each as likely.
    CHECK(first["l1d.miss_rate"] == Approx(1 / 2.5).epsilon(0.02));
}

TEST_CASE("DRRIP keeps part of a loop that thrashes LRU and SRRIP", "[memory]") {
    const References references = reads_of(loop(4 * 4096, 20));
    const std::string cache = "l1d.size=512K l1d.ways=8 l1d.replacement=";
    CHECK(Counted(cache + "lru", references)["l1d.hit_rate"] == 0);
    CHECK(Counted(cache + "srrip", references)["l1d.hit_rate"] == 0);
    // At best 7 of a set's 16 lines stay, in 31 sets of 32 and 19 rounds of 20.
    CHECK(Counted(cache + "drrip", references)["l1d.hit_rate"] ==
          Approx(7. / 16 * 31 / 32 * 19 / 20).epsilon(0.1));
}

TEST_CASE("SHiP learns which instruction scans", "[memory]") {
    std::vector<std::uint64_t> lines;
    std::vector<Address> origins;
    for (std::uint64_t fresh = 100; lines.size() < 2400;) {
        for (std::uint64_t step = 0; step < 24; ++step) {
            lines.push_back(step < 4 ? step % 2 : fresh++);
            origins.push_back(step < 4 ? 0x400 : 0x500);
        }
    }
    const std::string cache = "l1d.size=256 l1d.ways=4 l1d.replacement=";
    CHECK(Counted(cache + "srrip", reads_of(lines), origins)["l1d.hits"] == 2 * 100);
    CHECK(Counted(cache + "ship", reads_of(lines), origins)["l1d.hits"] == 4 * 100 - 2);
}

TEST_CASE("each prefetcher covers the pattern that it is for", "[memory]") {
    // It misses until it has learnt the pattern, and its last prefetch is never used.
    const auto [name, step, learning] =
        GENERATE(table<std::string, int, double>({{"next_line", 1, 1},
                                                  {"tagged", 1, 1},
                                                  {"stride", 5, 3},
                                                  {"stride", -3, 3},
                                                  {"stream", 1, 3},
                                                  {"stream", -1, 3}}));
    std::vector<std::uint64_t> lines(100);
    for (std::size_t i = 0; i < lines.size(); ++i) {
        lines[i] = 1000 + i * static_cast<std::uint64_t>(step);
    }
    const Counted run("l1d.prefetcher=" + name, reads_of(lines));
    INFO(name << " " << step);
    CHECK(run["l1d.misses"] == learning);
    CHECK(run["l1d.prefetch_coverage"] == Approx((100 - learning) / 100));
    CHECK(run["l1d.prefetch_accuracy"] == Approx((100 - learning) / (101 - learning)));
    CHECK(run["memory.reads"] == 101);
}

TEST_CASE("the stride prefetcher tells instructions apart", "[memory]") {
    std::vector<std::uint64_t> lines;
    std::vector<Address> origins;
    for (std::uint64_t i = 0; i < 50; ++i) {
        lines.insert(lines.end(), {3 * i, 9000 - 7 * i});
        origins.insert(origins.end(), {0x400, 0x404});
    }
    CHECK(Counted("l1d.prefetcher=stride", reads_of(lines), origins)["l1d.misses"] == 6);
    CHECK(Counted("l1d.prefetcher=stride", reads_of(lines))["l1d.misses"] == 100);
}

} // namespace strata::test
