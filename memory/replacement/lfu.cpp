#include <strata/memory/replacement/replacement.hpp>
#include <strata/memory/replacement/way_ranking.hpp>

namespace strata::replacement {
namespace {

/// Evicts the line with the fewest uses since it was filled, and of those the least recently used.
class Lfu final : public Replacement {
public:
    explicit Lfu(const Geometry& geometry) : ranking_(geometry) {}

    void on_hit(const LineEvent& hit) override {
        ranking_.set(hit.set, hit.way, {ranking_.key(hit.set, hit.way).first + 1, ++clock_});
    }
    void on_fill(const LineEvent& fill) override {
        ranking_.set(fill.set, fill.way, {1, ++clock_});
    }
    Way victim(SetIndex set) override { return ranking_.least(set); }
    std::vector<Way> order(SetIndex set) const override { return ranking_.from_least(set); }
    std::string state(SetIndex set, Way way) const override {
        return "uses " + std::to_string(ranking_.key(set, way).first);
    }

private:
    WayRanking<std::pair<std::uint64_t, std::uint64_t>> ranking_;
    std::uint64_t clock_ = 0;
};

} // namespace

ReplacementPolicy lfu_policy() {
    return {"lfu", "evicts the line with the fewest uses since it was filled", without_keys<Lfu>};
}

} // namespace strata::replacement
