/// Runs any stream through a counting (untimed) hierarchy, and perhaps through a miss curve.
#pragma once

#include <strata/memory/counting/counting_hierarchy.hpp>
#include <strata/memory/counting/miss_curve.hpp>
#include <strata/system/machine/run_length.hpp>

namespace strata {

struct CacheRunConfig {
    static constexpr std::string_view command = "cache";

    RunLength length;
    CountingConfig counting;
    CurveConfig curve;
    bool draws_curve = false;

    static CacheRunConfig read(Parameters& parameters, const Policies& policies);
};

class CacheRun {
public:
    /// `observer` may be null.
    explicit CacheRun(const CacheRunConfig& config, AccessObserver* observer = nullptr);

    /// With Belady's optimal policy, the references are kept in memory and replayed once more for
    /// each level that uses the policy.
    Extent run(FrontEnd& front_end, const OnProgress& on_progress = {});

    /// Applies the rules for the end of a trace. It is apart from `run`, so that the caches'
    /// contents can be inspected before the final flush.
    void finish() { hierarchy_.finish(); }

    const Statistics& statistics() const { return statistics_; }
    const CountingHierarchy& hierarchy() const { return hierarchy_; }
    const std::optional<MissCurve>& curve() const { return curve_; }

private:
    void feed(Records references);
    void end_warm_up();
    void find_next_uses(Records references);
    void give_next_uses(const CountingHierarchy& hierarchy) const;

    CacheRunConfig config_;
    Statistics statistics_;
    CountingHierarchy hierarchy_;
    std::optional<MissCurve> curve_;
    std::vector<std::vector<std::uint64_t>> next_uses_; // for each cache
};

} // namespace strata
