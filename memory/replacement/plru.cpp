#include <strata/memory/replacement/replacement.hpp>

#include <bit>

namespace strata::replacement {
namespace {

/// A binary tree over the ways, each node of which points away from its latest use. If the ways are
/// not a power of two, the search never turns towards those that are missing.
class TreePlru final : public Replacement {
public:
    explicit TreePlru(const Geometry& geometry)
        : ways_(geometry.ways), leaves_(std::bit_ceil(geometry.ways)),
          points_right_(std::size_t{geometry.sets} * leaves_) {}

    void on_hit(const LineEvent& hit) override {
        for (std::size_t node = leaves_ + hit.way; node > 1; node /= 2) {
            points_right_[hit.set * leaves_ + node / 2] = node % 2 == 0 ? 1 : 0;
        }
    }
    void on_fill(const LineEvent& fill) override { on_hit(fill); }

    Way victim(SetIndex set) override {
        std::size_t way = 0;
        for (std::size_t node = 1, half = leaves_ / 2; half > 0; half /= 2) {
            const bool right = points_right_[set * leaves_ + node] != 0 && way + half < ways_;
            way += right ? half : 0;
            node = 2 * node + (right ? 1 : 0);
        }
        return static_cast<Way>(way);
    }

    bool is_plain() const override { return true; }

private:
    std::size_t ways_;
    std::size_t leaves_;
    std::vector<std::uint8_t> points_right_;
};

} // namespace

ReplacementPolicy plru_policy() {
    return {"plru", "tree pseudo-LRU", without_keys<TreePlru>};
}

} // namespace strata::replacement
