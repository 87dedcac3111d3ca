#include <strata/queueing/servers.hpp>
#include <strata/system/os/scheduler.hpp>

#include <fmt/core.h>

#include <numeric>

namespace strata::os {

Scheduler::Scheduler(const SchedulerSpec& spec, const Streams& streams, Schedule* schedule)
    : spec_(spec), grid_(spec.policy.grid), schedule_(schedule), cpu_(sim, *this, spec.policy),
      by_arrival_(spec.jobs.size()) {
    if (const auto& random = spec.random) {
        variates_.emplace(Variates{{random->load.gaps, streams("arrivals")},
                                   {random->burst, streams("service")},
                                   {random->bursts, streams("bursts")},
                                   {random->io, streams("io")},
                                   streams("priority")});
        classes_.resize(random->priorities.size() > 1 ? random->priorities.size() : 0);
    } else {
        std::iota(by_arrival_.begin(), by_arrival_.end(), 0);
        std::stable_sort(by_arrival_.begin(), by_arrival_.end(), [&](std::size_t a, std::size_t b) {
            return spec.jobs[a].arrival < spec.jobs[b].arrival;
        });
        origin_ = spec.jobs[by_arrival_[0]].arrival;
    }
    if (schedule != nullptr) {
        schedule->jobs.resize(spec.jobs.size());
    }
    register_measures();
    schedule_arrival();
}

void Scheduler::register_measures() {
    const Measures::Total elapsed = [this] { return std::max(0.0, grid_(sim.now() - origin_)); };
    const auto area = [](const TimeAverage& level) { return [&level] { return level.area(); }; };
    const Label turnaround{"turnaround", "time", "the time from a job's arrival until it finishes"};
    const Label response{"response", "time", "the time from a job's arrival until it first runs"};
    measures.summary({"wait", "time", "a job's turnaround time minus its CPU and I/O time"}, wait_);
    measures.summary(turnaround, turnaround_);
    measures.summary(response, response_);
    if (spec_.random) {
        measures.quantiles(turnaround, turnaround_histogram_);
        measures.quantiles(response, response_histogram_);
    }
    measures.mean({"cpu_time.mean", "time", "the mean CPU time of a finished job"}, demand_);
    measures.share({"utilization", "share", "the fraction of the time that the CPU runs jobs"},
                   area(cpu_.running), elapsed);
    measures.share({"switching", "share", "the fraction of the time spent on context switches"},
                   area(cpu_.switching), elapsed);
    measures.mean({"throughput", "jobs/time", "the jobs finished per unit of time"},
                  Measures::of(finished), elapsed);
    measures.mean({"in_system.mean", "jobs", "the time average of the number of jobs present"},
                  area(present_), elapsed);
    measures.mean(
        {"ready.mean", "jobs", "the time average of the number of jobs that wait for the CPU"},
        area(cpu_.ready), elapsed);
    for (std::size_t i = 0; i < classes_.size(); ++i) {
        const std::string prefix = fmt::format("priority.{}.", i + 1);
        measures.mean(
            {prefix + "wait.mean", "time", "the mean waiting time of the jobs with this priority"},
            classes_[i].wait);
        measures.mean({prefix + "turnaround.mean", "time",
                       "the mean turnaround time of the jobs with this priority"},
                      classes_[i].turnaround);
    }
    measures.count({"switches", "switches", "the number of context switches"},
                   Measures::of(cpu_.switches));
    measures.count({"preemptions", "preemptions",
                    "the times that a more urgent job took the CPU from another"},
                   Measures::of(cpu_.preemptions));
    measures.count({"arrivals", "jobs", "the jobs that arrived in the whole run"},
                   Measures::of(arrivals_));
    measures.count({"completions", "jobs", "the jobs that finished in the whole run"},
                   Measures::of(finished));
    measures.count({"unfinished", "jobs", "the jobs still present at the end"},
                   [this] { return present_.value(); });
    measures.value({"clock", "time", "the time at the end of the run"}, measures.time());
}

void Scheduler::schedule_arrival() {
    if (variates_ || arrivals_ < by_arrival_.size()) {
        sim.at(variates_ ? grid_(sim.now() + variates_->gap())
                         : spec_.jobs[by_arrival_[arrivals_]].arrival,
               call<&Scheduler::arrive>(*this), instant::arrival);
    }
}

void Scheduler::arrive() {
    if (free_.empty()) {
        free_.push_back(active_jobs_.size());
        active_jobs_.emplace_back();
    }
    ActiveJob& job = active_jobs_[free_.back()] = {};
    job.slot = free_.back();
    free_.pop_back();
    job.arrival = sim.now();
    present_.add(1);
    if (variates_) {
        const std::vector<double>& shares = spec_.random->priorities;
        double chance = shares.size() > 1 ? variates_->priority.uniform() : 0;
        while (job.kind + 1 < shares.size() && (chance -= shares[job.kind]) >= 0) {
            ++job.kind;
        }
        job.number = arrivals_ + 1;
        job.priority = static_cast<std::int32_t>(job.kind);
        job.bursts = static_cast<std::size_t>(
            std::clamp(std::round(variates_->bursts()), 1.0, SchedulerSpec::most_bursts));
        spec_.random->load.guard(*this, present_.value());
    } else {
        job.kind = by_arrival_[arrivals_];
        job.number = job.kind + 1;
        job.priority = spec_.jobs[job.kind].priority;
        job.bursts = (spec_.jobs[job.kind].bursts.size() + 1) / 2;
    }
    job.priority = spec_.policy.discipline.by_priority ? spec_.rank_of(job.priority) : 0;
    ++arrivals_;
    begin_burst(job.slot);
    schedule_arrival();
}

void Scheduler::begin_burst(std::uint64_t slot) {
    ActiveJob& job = active_jobs_[slot];
    job.demand =
        variates_ ? grid_(variates_->burst()) : spec_.jobs[job.kind].bursts[2 * job.bursts_done];
    job.cpu = grid_(job.cpu + job.demand);
    cpu_.submit(job);
}

void Scheduler::burst_ended(Job& job) {
    auto& active = static_cast<ActiveJob&>(job);
    if (++active.bursts_done == active.bursts) {
        leave(active);
        return;
    }
    const Time io = variates_ ? grid_(variates_->io())
                              : spec_.jobs[active.kind].bursts[2 * active.bursts_done - 1];
    active.io = grid_(active.io + io);
    sim.at(grid_(sim.now() + io), call<&Scheduler::begin_burst>(*this, active.slot), instant::move);
}

void Scheduler::leave(const ActiveJob& job) {
    const Time turnaround = grid_(sim.now() - job.arrival);
    const Time wait = std::max(0.0, grid_(turnaround - job.cpu - job.io));
    const Time response = grid_(*job.first_run - job.arrival);
    wait_.add(wait);
    turnaround_.add(turnaround);
    response_.add(response);
    demand_.add(job.cpu);
    turnaround_histogram_.add(turnaround);
    response_histogram_.add(response);
    if (!classes_.empty()) {
        classes_[job.kind].wait.add(wait);
        classes_[job.kind].turnaround.add(turnaround);
    }
    if (schedule_ != nullptr && !variates_) {
        schedule_->jobs[job.kind] = {job.cpu,    job.io, *job.first_run, sim.now(),
                                     turnaround, wait,   response};
    }
    present_.add(-1);
    free_.push_back(job.slot);
    if (++finished == spec_.jobs.size()) {
        end(); // a boost may still be due
    }
}

void Scheduler::spent(const CpuInterval& stretch) {
    if (schedule_ == nullptr || stretch.end <= origin_) {
        return;
    }
    schedule_->cut = schedule_->stretches.size() == schedule_->most_stretches;
    if (!schedule_->cut) {
        schedule_->stretches.push_back(stretch);
    }
}

/// The load that context switches add can only be measured, as the arrival rate times the mean CPU
/// time of a job with its switches.
std::string Scheduler::overload() const {
    constexpr double long_queue = 100;
    if (!spec_.random) {
        return {};
    }
    const RandomJobs& random = *spec_.random;
    const std::string verdict =
        "; the ready queue grows without bound, and there is no steady state";
    const std::optional<double> load = random.cpu_load();
    const bool regular =
        random.load.gaps.is_constant() && random.burst.is_constant() && random.bursts.is_constant();
    if (load && *load > (regular ? 1 + 1e-9 : 1 - 1e-9)) {
        return fmt::format("the CPU is overloaded, with a load of {:.2f}{}", *load, verdict);
    }
    const double measured = (cpu_.running.mean() + cpu_.switching.mean()) *
                            ratio(arrivals_, std::max<Counter>(1, finished));
    if ((!load || spec_.policy.switch_time > 0) && measured >= 1 &&
        cpu_.ready.value() >= long_queue) {
        const std::string share =
            fmt::format(", and spends {:.2g}% of its time switching", 100 * cpu_.switching.mean());
        return "the CPU is overloaded" + (spec_.policy.switch_time > 0 ? share : "") + verdict;
    }
    return present_.value() >= static_cast<double>(random.load.most_present)
               ? "the model is overloaded, or needs a higher run.most_present"
               : "";
}

} // namespace strata::os
