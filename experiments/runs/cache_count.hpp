/// A run that only counts: a hierarchy of caches, a miss curve or paged memory.
#pragma once

#include <strata/experiments/observers/cache_tables.hpp>
#include <strata/experiments/runs/trace_inputs.hpp>

namespace strata::experiments {

class CacheCount final : public PreparedJob {
public:
    explicit CacheCount(const CacheJob& job);

    const std::vector<std::string>& files() const override { return inputs_.files(); }
    Result run(const Control& control, const Observers& observers) override;

    const CacheRunConfig& config() const { return config_; }
    const TraceInputs& inputs() const { return inputs_; }

    /// Unless it is null, it sees every access of a job that explains them.
    AccessObserver* observer = nullptr;
    /// Unless it is empty, it sees the caches at the trace's end, before they are flushed.
    std::function<void(const CacheRun&)> at_end;

private:
    CacheJob job_;
    TraceInputs inputs_;
    CacheRunConfig config_;
};

/// Counts all of a stream, and puts the statistics and any curve into `result`. A sweep calls it
/// for points that share one reading of their input.
Extent count_stream(const CacheRunConfig& config, FrontEnd& front_end,
                    const OnProgress& on_progress, Result& result);

} // namespace strata::experiments
