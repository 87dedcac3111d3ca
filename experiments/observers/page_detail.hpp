/// What a page draws of a run besides its totals: their course, and a stretch of the pipeline.
#pragma once

#include <strata/experiments/observers/timeline.hpp>
#include <strata/experiments/results/result.hpp>

namespace strata {

class PageDetail final : public PipelineObserver {
public:
    /// Without `with_timeline`, the user has chosen a range, and another view follows that.
    PageDetail(const MachineConfig& config, const CodeMap& code, bool with_timeline);

    /// Comes before the run.
    void follow(const Statistics& statistics);

    void on_graduate(const CommitRecord& commit) override;

    /// Replaces the result's series, and adds the table `timeline`.
    void finish(Result& result);

private:
    const Statistics* statistics_ = nullptr;
    std::optional<Snapshots> snapshots_;
    Tick first_cycle_;
    std::uint64_t graduated_ = 0;
    std::uint64_t window_start_ = 0;
    std::optional<Timeline> timeline_;
    std::optional<ResultTable> last_window_;
};

} // namespace strata
