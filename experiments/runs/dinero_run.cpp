#include <strata/experiments/runs/dinero_run.hpp>
#include <strata/frontend/replay.hpp>
#include <strata/traces/reference_view.hpp>

namespace strata::experiments {

DineroRun::DineroRun(const CountingConfig& config, const DineroSchedule& schedule,
                     std::function<void(const CountingHierarchy&)> on_interval)
    : schedule_(schedule), on_interval_(std::move(on_interval)), line_bits_(config.line_bits()),
      hierarchy_(config), to_skip_(schedule.skip_count), on_(schedule.on_trigger == 0) {}

std::vector<std::string> DineroRun::run(Trace& trace, const Control& control) {
    {
        Replay replay(trace, control.interrupt);
        ReferenceView view(trace.traits(), line_bits_);
        const FileState& file = trace.file();
        std::uint64_t done = 0;
        for (Records records; !exceeded_ && !(records = replay.next()).empty();) {
            feed(view.of(records));
            done += records.size();
            if (control.on_progress) {
                control.on_progress(done, std::max(ratio(done, schedule_.max_count),
                                                   ratio(file.position, file.length.value_or(0))));
            }
        }
    }
    hierarchy_.finish();
    std::vector<std::string> warnings;
    if (to_skip_ > 0) {
        warnings.emplace_back("the trace ended within -skipcount");
    }
    if (!triggered_ && (schedule_.on_trigger != 0 || schedule_.off_trigger != 0)) {
        warnings.emplace_back("no record has a trigger's address");
    }
    return warnings;
}

/// Leaves out the skipped records, the triggers, and all that lies between an off and an on.
void DineroRun::feed(Records records) {
    to_skip_ -= records.take(to_skip_).size();
    while (!records.empty()) {
        const Address trigger = on_ ? schedule_.off_trigger : schedule_.on_trigger;
        const auto& all = records.references;
        const auto found =
            trigger == 0 ? all.end() : std::ranges::find(all, trigger, &Reference::address);
        const Records stretch = records.take(static_cast<std::size_t>(found - all.begin()));
        if (on_) {
            simulate(stretch);
        }
        if (exceeded_) {
            return;
        }
        if (!records.take(1).empty()) {
            on_ = !on_;
            triggered_ = true;
        }
    }
}

void DineroRun::simulate(Records records) {
    const auto until = [this](std::uint64_t period) {
        return period == 0 ? Range{}.most : period - simulated_ % period;
    };
    const auto ends = [this](std::uint64_t period) {
        return period != 0 && simulated_ % period == 0;
    };
    while (!records.empty()) {
        if (schedule_.max_count != 0 && simulated_ == schedule_.max_count) {
            exceeded_ = true;
            return;
        }
        const Records part =
            records.take(std::min({until(schedule_.max_count), until(schedule_.stat_interval),
                                   until(schedule_.flush_count)}));
        hierarchy_.feed(part);
        simulated_ += part.size();
        if (ends(schedule_.stat_interval)) {
            on_interval_(hierarchy_);
        }
        if (ends(schedule_.flush_count)) {
            hierarchy_.copy_back_all();
            hierarchy_.invalidate_all();
        }
    }
}

} // namespace strata::experiments
