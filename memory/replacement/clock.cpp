#include <strata/memory/replacement/replacement.hpp>

#include <utility>

namespace strata::replacement {
namespace {

/// A hand goes round the set clearing use bits, and evicts the first line that has none.
class Clock final : public Replacement {
public:
    explicit Clock(const Geometry& geometry)
        : geometry_(geometry), used_(geometry.lines()), hands_(geometry.sets) {}

    void on_hit(const LineEvent& hit) override { used_[geometry_.index(hit.set, hit.way)] = 1; }
    void on_fill(const LineEvent& fill) override { on_hit(fill); }

    Way victim(SetIndex set) override {
        for (Way& hand = hands_[set];;) {
            const Way way = std::exchange(hand, hand + 1 == geometry_.ways ? 0 : hand + 1);
            if (std::exchange(used_[geometry_.index(set, way)], 0) == 0) {
                return way;
            }
        }
    }

    bool is_plain() const override { return true; }
    std::string state(SetIndex set, Way way) const override {
        return std::string(used_[geometry_.index(set, way)] != 0 ? "used" : "unused") +
               (hands_[set] == way ? ", hand" : "");
    }

private:
    Geometry geometry_;
    std::vector<std::uint8_t> used_;
    std::vector<Way> hands_;
};

} // namespace

ReplacementPolicy clock_policy() {
    return {"clock", "second chance: a hand passes over lines that were used since it last came by",
            without_keys<Clock>};
}

} // namespace strata::replacement
