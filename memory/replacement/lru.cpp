// Evicts the line that has gone unused for longest.
#include <strata/memory/replacement/lru.hpp>
#include <strata/memory/replacement/way_order.hpp>

namespace strata {
namespace {

/// LRU for highly associative sets, as a linked list in which every step takes constant time.
class LinkedLru final : public Replacement {
public:
    explicit LinkedLru(const Geometry& geometry) : order_(geometry) {}

    void on_hit(const LineEvent& hit) override { order_.make_newest(hit.set, hit.way); }
    void on_fill(const LineEvent& fill) override { on_hit(fill); }
    Way victim(SetIndex set) override { return order_.oldest(set); }
    Way likely_victim(SetIndex set) const override { return order_.oldest(set); }
    bool is_plain() const override { return true; }
    std::vector<Way> order(SetIndex set) const override { return order_.from_oldest(set); }

private:
    WayOrder order_;
};

} // namespace

std::vector<Way> PackedLru::order(SetIndex set) const {
    std::vector<Way> ways;
    for (unsigned shift = oldest_shift_ + 4; shift > 0; shift -= 4) {
        ways.push_back(static_cast<Way>(orders_[set] >> (shift - 4) & 15));
    }
    return ways;
}

std::unique_ptr<Replacement> make_lru(const Geometry& geometry) {
    if (geometry.ways <= PackedLru::most_ways) {
        return std::make_unique<PackedLru>(geometry);
    }
    return std::make_unique<LinkedLru>(geometry);
}

namespace replacement {

ReplacementPolicy lru_policy() {
    return {"lru", "evicts the line that has gone unused for longest",
            [](Parameters&, const std::string&) -> MakeReplacement { return make_lru; }};
}

} // namespace replacement
} // namespace strata
