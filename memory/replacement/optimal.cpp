#include <strata/memory/replacement/replacement.hpp>
#include <strata/memory/replacement/way_ranking.hpp>

namespace strata::replacement {
namespace {

/// Belady's rule: evicts the line whose next use is furthest off, and on a tie the lowest way.
class Optimal final : public Replacement {
public:
    explicit Optimal(const Geometry& geometry) : ranking_(geometry) {}

    bool sees_future() const override { return true; }
    void foresee(std::uint64_t next_use) override { next_use_ = next_use; }
    void on_hit(const LineEvent& hit) override { ranking_.set(hit.set, hit.way, ~next_use_); }
    void on_fill(const LineEvent& fill) override { on_hit(fill); }
    Way victim(SetIndex set) override { return ranking_.least(set); }
    std::vector<Way> order(SetIndex set) const override { return ranking_.from_least(set); }

private:
    WayRanking<std::uint64_t> ranking_;
    std::uint64_t next_use_ = 0;
};

} // namespace

ReplacementPolicy optimal_policy() {
    return {"optimal", "Belady's optimum, in `strata cache` only; its memory grows with the trace",
            without_keys<Optimal>};
}

} // namespace strata::replacement
