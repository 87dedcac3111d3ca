/// Counts a trace as Dinero IV does, with its triggers, periodic flushes and periodic reports.
#pragma once

#include <strata/kernel/analysis/model.hpp>
#include <strata/memory/counting/counting_hierarchy.hpp>
#include <strata/traces/trace.hpp>

namespace strata::experiments {

/// Which records are counted, and what happens between them. In each member, 0 means none.
struct DineroSchedule {
    std::uint64_t skip_count = 0;
    std::uint64_t flush_count = 0;
    std::uint64_t max_count = 0;
    std::uint64_t stat_interval = 0;
    Address on_trigger = 0;
    Address off_trigger = 0;
};

class DineroRun {
public:
    /// `on_interval` sees the hierarchy after every `stat_interval` records.
    DineroRun(const CountingConfig& config, const DineroSchedule& schedule,
              std::function<void(const CountingHierarchy&)> on_interval);

    /// Counts the trace, applies the rules for its end, and returns any warnings.
    std::vector<std::string> run(Trace& trace, const Control& control);

    const CountingHierarchy& hierarchy() const { return hierarchy_; }
    /// Whether a record came after the most that were wanted.
    bool exceeded() const { return exceeded_; }

private:
    void feed(Records records);
    void simulate(Records records);

    DineroSchedule schedule_;
    std::function<void(const CountingHierarchy&)> on_interval_;
    unsigned line_bits_;
    CountingHierarchy hierarchy_;
    std::uint64_t to_skip_;
    std::uint64_t simulated_ = 0;
    bool on_;
    bool triggered_ = false;
    bool exceeded_ = false;
};

} // namespace strata::experiments
