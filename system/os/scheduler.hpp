/// Jobs that arrive, use one CPU and do I/O in turn, and leave.
#pragma once

#include <strata/system/os/scheduler_spec.hpp>

#include <deque>

namespace strata::os {

/// What a run did, in detail.
struct Schedule {
    struct Times {
        Time cpu = 0;
        Time io = 0;
        Time start = 0;
        Time finish = 0;
        Time turnaround = 0;
        Time wait = 0;
        Time response = 0;
    };

    std::size_t most_stretches = 0;
    std::vector<CpuInterval> stretches;
    bool cut = false;                       ///< whether later intervals were left out
    std::vector<std::optional<Times>> jobs; ///< for a table, the times of each finished job
};

class Scheduler final : public Model, private Processor::Client {
public:
    /// `schedule`, unless it is null, is filled in.
    Scheduler(const SchedulerSpec& spec, const Streams& streams, Schedule* schedule = nullptr);

    std::string overload() const override;

private:
    struct ActiveJob : Job {
        std::size_t slot = 0;
        std::size_t kind = 0; // its row in the table, or its priority class
        std::size_t bursts = 0;
        std::size_t bursts_done = 0;
        Time arrival = 0;
        Time cpu = 0;
        Time io = 0;
    };
    struct Variates {
        Variate gap;
        Variate burst;
        Variate bursts;
        Variate io;
        Stream priority;
    };
    struct PriorityClass {
        Tally wait;
        Tally turnaround;
    };

    void register_measures();
    void schedule_arrival();
    void arrive();
    void begin_burst(std::uint64_t slot);
    void burst_ended(Job& job) override;
    void leave(const ActiveJob& job);
    void spent(const CpuInterval& stretch) override;

    const SchedulerSpec& spec_;
    const TimeGrid grid_;
    Schedule* schedule_;
    Processor cpu_;
    std::optional<Variates> variates_;
    std::vector<std::size_t> by_arrival_; // the table's rows, in order of arrival
    std::deque<ActiveJob> active_jobs_;
    std::vector<std::size_t> free_;
    Time origin_ = 0; // a table is measured from its first arrival
    Counter arrivals_ = 0;
    TimeAverage present_{sim};
    Tally wait_;
    Tally turnaround_;
    Tally response_;
    Tally demand_;
    Quantiles turnaround_histogram_;
    Quantiles response_histogram_;
    std::vector<PriorityClass> classes_;
};

} // namespace strata::os
