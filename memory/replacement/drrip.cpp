#include <strata/memory/replacement/rrip.hpp>

#include <algorithm>

namespace strata::replacement {
namespace {

/// DRRIP uses set duelling. A few leader sets always insert as SRRIP does, and a few mostly insert
/// at the distant interval (BRRIP), which resists thrashing. All other sets follow whichever group
/// misses less.
class Drrip final : public Rrip {
public:
    explicit Drrip(const Geometry& geometry)
        : Rrip(geometry), spacing_(std::max(geometry.sets / leaders, 4U)) {}

    void on_fill(const LineEvent& fill) override {
        // The leaders' place in each group of sets rotates, so that no stride meets only them.
        const SetIndex role = (fill.set + fill.set / spacing_) % spacing_;
        if (role < 2 && !is_victim(fill.kind)) {
            selector_ =
                std::clamp(selector_ + (role == 0 ? 1 : -1), -selector_limit, selector_limit - 1);
        }
        const bool bimodal = role == 1 || (role != 0 && selector_ > 0);
        predict(fill,
                bimodal && ++bimodal_fills_ % throttle != 0 ? distant_interval : long_interval);
    }

private:
    static constexpr SetIndex leaders = 32;
    static constexpr int selector_limit = 512;
    static constexpr unsigned throttle = 32;

    SetIndex spacing_;
    int selector_ = 0;
    unsigned bimodal_fills_ = 0;
};

} // namespace

ReplacementPolicy drrip_policy() {
    return {"drrip", "dynamic RRIP: sets duel between static and bimodal insertion",
            without_keys<Drrip>};
}

} // namespace strata::replacement
