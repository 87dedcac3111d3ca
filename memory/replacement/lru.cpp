// Evicts the line that has gone unused for longest.
#include <strata/memory/replacement/lru.hpp>
#include <strata/memory/way_order.hpp>

namespace strata {
namespace {

constexpr unsigned stamped_way_bits = 5;

/// For wide sets: every step takes constant time.
class LinkedLru final : public Replacement {
public:
    explicit LinkedLru(const Geometry& geometry) : order_(geometry) {}

    void on_hit(const LineEvent& hit) override { order_.make_newest(hit.set, hit.way); }
    void on_fill(const LineEvent& fill) override { on_hit(fill); }
    Way victim(SetIndex set) override { return order_.oldest(set); }

private:
    WayOrder order_;
};

} // namespace

Way StampedLru::victim(SetIndex set) {
    // With the way in the low bits, a plain minimum finds it, and needs no branch.
    const std::uint64_t* used = &used_[geometry_.index(set, 0)];
    std::uint64_t oldest = ~std::uint64_t{0};
    for (Way way = 0; way < geometry_.ways; ++way) {
        oldest = std::min(oldest, used[way] << stamped_way_bits | way);
    }
    return static_cast<Way>(oldest % (1U << stamped_way_bits));
}

std::unique_ptr<Replacement> make_lru(const Geometry& geometry) {
    if (geometry.ways <= 1U << stamped_way_bits) {
        return std::make_unique<StampedLru>(geometry);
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
