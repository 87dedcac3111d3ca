#include "property.hpp"
#include <strata/memory/tags/tag_store.hpp>

#include <list>

namespace strata::test {

TEST_CASE("the tag store equals a list for each set", "[memory]") {
    for_seeds(200, [](Dice& dice) {
        const Geometry geometry{dice.pick({1U, 3U, 16U}),
                                dice.pick({1U, 2U, 12U, 16U, 17U, 33U, 200U}), 6};
        const bool lru = dice.chance(60);
        Parameters parameters;
        TagStore store(geometry, choose_policy(replacement_policies(), parameters, "cache",
                                               "replacement", lru ? "lru" : "fifo", ""));
        std::vector<std::list<Block>> sets(geometry.sets); // the next victim is at the front
        for (int i = 0; i < 5000; ++i) {
            const std::uint64_t number =
                dice.below(geometry.lines()) + (std::uint64_t{dice.below(2)} << 40);
            std::list<Block>& set = sets[number % geometry.sets];
            const auto found = std::find(set.begin(), set.end(), Block{number});
            Place place = store.find(Block{number});
            bool agrees = place.hit() == (found != set.end());
            const Place newest = store.find_newest(Block{number});
            if (newest.hit()) {
                REQUIRE((newest.line == place.line && !set.empty() && set.back() == Block{number}));
            } else if (lru && geometry.sets != 3 && geometry.ways <= PackedLru::most_ways) {
                REQUIRE((set.empty() || set.back() != Block{number}));
            }
            if (agrees && place.hit() && lru && dice.chance(10)) {
                store.invalidate(place);
                set.erase(found);
            } else if (agrees && place.hit()) {
                if (dice.chance(50)) {
                    store.touch(place);
                } else {
                    place = store.find_and_touch(Block{number});
                }
                set.splice(lru ? set.end() : found, set, found);
            } else if (agrees) {
                std::optional<Block> victim;
                if (set.size() == geometry.ways) {
                    victim = set.front();
                    set.pop_front();
                }
                set.push_back(Block{number});
                agrees = store.fill(place) == victim;
            }
            REQUIRE((agrees && place.line == geometry.index(place.set, place.way)));
        }
    });
}

TEST_CASE("the vector compare equals the plain one", "[memory]") {
    for_seeds(200, [](Dice& dice) {
        std::array<std::uint8_t, match_width> bytes{};
        for (std::uint8_t& byte : bytes) {
            byte = dice.pick<std::uint8_t>({0, 1, 0x80, 0xff});
        }
        REQUIRE(match_bytes(bytes.data(), bytes[3]) == match_bytes_plainly(bytes.data(), bytes[3]));
    });
}

} // namespace strata::test
