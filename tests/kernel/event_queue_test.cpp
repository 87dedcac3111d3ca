#include "property.hpp"
#include <strata/kernel/event_queue.hpp>

#include <map>

namespace strata::test {
namespace {

struct Diary {
    std::vector<std::uint64_t> entries;
    void write(std::uint64_t entry) { entries.push_back(entry); }
};

} // namespace

TEMPLATE_TEST_CASE("events run by time, priority and arrival, unless cancelled", "[kernel]", Tick,
                   double) {
    for_seeds(100, [](Dice& dice) {
        using Key = std::tuple<TestType, int, std::uint64_t>;
        EventQueue<TestType> queue;
        std::map<Key, std::uint64_t> plain;
        std::vector<std::pair<EventId, Key>> scheduled;
        Diary diary;
        std::vector<std::uint64_t> expected;
        for (std::uint64_t step = 0; step < 400; ++step) {
            if (dice.chance(55)) {
                const Key key{queue.now() + dice.below(20), static_cast<int>(dice.below(3)) - 1,
                              step};
                plain[key] = step;
                scheduled.emplace_back(queue.schedule(std::get<0>(key),
                                                      call<&Diary::write>(diary, step),
                                                      std::get<1>(key)),
                                       key);
            } else if (dice.chance(70) && !scheduled.empty()) {
                const auto& [event, key] =
                    scheduled[scheduled.size() - 1 -
                              dice.below(std::min<std::size_t>(scheduled.size(), 12))];
                REQUIRE(queue.cancel(event) == (plain.erase(key) == 1));
            } else {
                queue.run_until(queue.now() + dice.below(5));
                for (; !plain.empty() && std::get<0>(plain.begin()->first) <= queue.now();
                     plain.erase(plain.begin())) {
                    expected.push_back(plain.begin()->second);
                }
            }
            REQUIRE(queue.size() == plain.size());
            REQUIRE(queue.next_time() ==
                    (plain.empty() ? queue.end_of_time : std::get<0>(plain.begin()->first)));
        }
        REQUIRE(diary.entries == expected);
    });
}

TEST_CASE("a clock domain rounds up and never drifts", "[kernel]") {
    const ClockDomain dram(4000, 1600);
    CHECK(dram.tick_of(24) == 60);
    CHECK(dram.tick_of(1) == 3);
    CHECK(dram.cycle_at(5) == 2);
    CHECK(dram.cycle_at(6) == 3);
    CHECK(dram.tick_of(Tick{1} << 62) == 5 * (Tick{1} << 61));
}

} // namespace strata::test
