/// A hierarchy that is only counted, and perhaps a miss curve, run over any stream.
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

    /// If a policy sees the future, the references are kept in memory and gone over once more for
    /// each level that has one.
    Extent run(FrontEnd& front_end, const OnProgress& on_progress = {});

    /// Applies the rules for the end of a trace; the contents before it are still to be seen.
    void finish() { hierarchy_.finish(); }

    const Statistics& statistics() const { return statistics_; }
    const CountingHierarchy& hierarchy() const { return hierarchy_; }
    const std::optional<MissCurve>& curve() const { return curve_; }

private:
    void feed(Records references);
    void learn_futures(Records references);
    void tell_futures(const CountingHierarchy& hierarchy) const;

    CacheRunConfig config_;
    Statistics statistics_;
    CountingHierarchy hierarchy_;
    std::optional<MissCurve> curve_;
    std::vector<std::vector<std::uint64_t>> futures_; // for each cache
};

} // namespace strata
