/// One CPU and its ready queue, under a scheduling policy.
#pragma once

#include <strata/kernel/analysis/tally.hpp>
#include <strata/kernel/statistics.hpp>
#include <strata/queueing/waiting_line.hpp>

namespace strata::os {

/// Every time is rounded to a decimal grid, so that 0.1 + 0.2 and 0.3 are the same instant.
struct TimeGrid {
    double steps = 1; ///< grid points in a unit of time: a power of ten

    Time operator()(Time time) const { return std::rint(time * steps) / steps; }
};

struct SchedulingPolicy {
    bool has_levels() const { return quanta.size() > 1; }

    std::string title;
    Discipline discipline;             ///< the order within a level
    std::vector<Time> quanta{forever}; ///< one for each level, from the top
    Time boost = 0;                    ///< the period of the priority boost; 0 for none
    Time switch_time = 0;
    bool switch_after_idle = false;
    TimeGrid grid;
};

/// A job's `demand` is its present CPU burst.
struct Job : Task {
    std::uint64_t number = 0; ///< jobs are numbered from 1
    std::size_t level = 0;
    Time quantum_left = 0;
    std::uint64_t boosts_seen = 0;
    std::optional<Time> first_run;
};

/// An interval of the CPU's time, which is one bar of the Gantt chart.
struct CpuInterval {
    enum class Activity { running, switching, idle };

    Time start = 0;
    Time end = 0;
    Activity use = Activity::idle;
    std::uint64_t job = 0; ///< the job's number; for a switch, the incoming job's
    std::size_t level = 0;
};

/// The processor does not use `Servers`, which gives a free server to the first task that comes. A
/// CPU scheduler chooses only when all of an instant's events are over, and pays for each context
/// switch.
class Processor {
public:
    class Client {
    public:
        virtual ~Client() = default;

        virtual void burst_ended(Job& job) = 0;
        virtual void spent(const CpuInterval& stretch) = 0;
    };

    Processor(Simulation& sim, Client& client, const SchedulingPolicy& policy);
    Processor(const Processor&) = delete;
    Processor& operator=(const Processor&) = delete;

    /// The job must keep its address until this burst has ended.
    void submit(Job& job);

    TimeAverage running;
    TimeAverage switching;
    TimeAverage ready; ///< includes the job that is being switched to
    Counter switches = 0;
    Counter preemptions = 0;

private:
    void join(Job& job);
    void request_reschedule();
    void reschedule();
    bool should_preempt();
    void dispatch();
    void end_switch();
    void begin_slice();
    void end_slice(Time used);
    void interrupt_slice();
    void end_burst();
    void end_quantum();
    void schedule_boost();
    void boost();
    Time used() const { return policy_.grid(sim_.now() - since_); }
    void account(CpuInterval::Activity use);

    Simulation& sim_;
    Client& client_;
    const SchedulingPolicy& policy_;
    std::vector<WaitingLine> levels_;
    Job* current_ = nullptr; // the job that runs, or is being switched to
    bool in_switch_ = false;
    std::uint64_t last_job_ = 0;
    Time since_ = 0; // when the present interval began
    EventId slice_end_;
    std::uint64_t tickets_ = 0;
    std::uint64_t boosts_ = 0;
    bool reschedule_pending_ = false;
    bool boost_pending_ = false;
};

} // namespace strata::os
