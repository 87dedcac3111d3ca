#include <strata/experiments/observers/page_detail.hpp>
#include <strata/system/machine/machine.hpp>

namespace strata {
namespace {

constexpr std::uint64_t first_spacing = 16;
constexpr std::size_t most_snapshots = 128;

/// A run begins with empty caches, and its length is not known. So a window is taken at each
/// doubling, and the last whole one, from near the second half of the run, is kept.
constexpr std::uint64_t window = 500;
constexpr std::uint64_t second_window_start = 1000;

} // namespace

PageDetail::PageDetail(const MachineConfig& config, const CodeMap& code, bool with_timeline)
    : first_cycle_(config.core.first_cycle) {
    if (with_timeline) {
        timeline_.emplace(Timeline::Span{0, window - 1}, config, code);
    }
}

void PageDetail::follow(const Statistics& statistics) {
    statistics_ = &statistics;
    snapshots_ = Machine::blank_snapshots(statistics, first_spacing, most_snapshots);
}

void PageDetail::on_graduate(const CommitRecord& commit) {
    if (++graduated_ == snapshots_->next_due()) {
        // The core counts a whole cycle's instructions at once, so its two counters are not used.
        std::vector<double> totals{static_cast<double>(graduated_),
                                   static_cast<double>(commit.times.graduate + 1 - first_cycle_)};
        for (const Snapshots::Series& series : std::span(snapshots_->series()).subspan(2)) {
            totals.push_back(statistics_->value(series.name));
        }
        snapshots_->take(totals);
    }
    if (!timeline_) {
        return;
    }
    timeline_->on_graduate(commit);
    if (commit.number + 1 == window_start_ + window) {
        last_window_ = timeline_->table();
        window_start_ = std::max(second_window_start, 2 * window_start_);
        timeline_->move_to({window_start_, window_start_ + window - 1});
    }
}

void PageDetail::finish(Result& result) {
    result.series = snapshots_->series();
    if (last_window_) {
        result.tables.push_back(std::move(*last_window_));
    } else if (timeline_ && !timeline_->empty()) {
        result.tables.push_back(timeline_->table());
    }
}

} // namespace strata
