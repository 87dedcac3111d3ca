#include <strata/queueing/servers.hpp>
#include <strata/system/os/contention.hpp>

#include <fmt/core.h>

#include <numeric>

namespace strata::os {

Contention::Contention(const DeadlockSpec& spec, const Streams& streams)
    : spec_(spec), random_(*spec.random),
      allocator_(spec.policy, Allocation(spec.instances, random_.processes)),
      gap_(random_.load.gaps, streams("arrivals")),
      requests_(random_.requests, streams("requests")), work_(random_.work, streams("service")),
      choices_(streams("resources")), jobs_(random_.processes), free_(random_.processes),
      usages_(spec.instances.size(), ResourceUsage{TimeAverage(sim), {}}) {
    std::iota(free_.rbegin(), free_.rend(), 0);
    register_measures();
    sim.at(gap_(), call<&Contention::arrive>(*this), instant::arrival);
}

void Contention::register_measures() {
    const Label turnaround{"turnaround", "time",
                           "the time from a job's arrival until it finishes, without aborted jobs"};
    const Measures::Total completions = [this] { return static_cast<double>(turnaround_.count()); };
    measures.summary(turnaround, turnaround_);
    measures.quantiles(turnaround, turnaround_histogram_);
    measures.summary({"wait", "time", "a job's turnaround time minus its work"}, wait_);
    measures.mean(
        {"stay.mean", "time", "the mean time from a job's arrival until it finishes or is aborted"},
        stay_);
    measures.share({"deadlock_probability", "share",
                    "the fraction of the jobs that were aborted to end a deadlock"},
                   Measures::of(losses_), Measures::of(finished));
    measures.mean({"throughput", "jobs/time", "the jobs finished per unit of time"}, completions,
                  measures.time());
    measures.mean({"in_system.mean", "jobs", "the time average of the number of jobs present"},
                  present_);
    for (std::size_t i = 0; i < usages_.size(); ++i) {
        const std::string prefix = fmt::format("resource.{}.", spec_.resources[i]);
        const ResourceUsage& usage = usages_[i];
        measures.share(
            {prefix + "utilization", "share", "the fraction of the time that an instance is held"},
            usage.held, static_cast<double>(spec_.instances[i]));
        measures.mean({prefix + "hold.mean", "time", "the mean time from a grant to its release"},
                      usage.holding);
        measures.mean(
            {prefix + "throughput", "instances/time", "the instances released per unit of time"},
            [&usage] { return static_cast<double>(usage.holding.count()); }, measures.time());
    }
    measures.count({"arrivals", "jobs", "the jobs that arrived in the whole run"},
                   Measures::of(arrivals_));
    measures.count({"completions", "jobs", "the jobs that finished in the whole run"}, completions);
    measures.count(
        {"losses", "jobs", "the jobs that were aborted in the whole run, one for each deadlock"},
        Measures::of(losses_));
    measures.count({"unfinished", "jobs", "the jobs still present at the end"},
                   [this] { return present_.value(); });
    measures.value({"clock", "time", "the time at the end of the run"}, measures.time());
}

void Contention::arrive() {
    ++arrivals_;
    present_.add(1);
    random_.load.guard(*this, present_.value());
    backlog_.push_back(sim.now());
    admit();
    sim.at(sim.now() + gap_(), call<&Contention::arrive>(*this), instant::arrival);
}

void Contention::admit() {
    if (backlog_.empty() || free_.empty()) {
        return;
    }
    const std::size_t process = free_.back();
    free_.pop_back();
    active_.add(1);
    ActiveJob& job = jobs_[process];
    job.arrival = backlog_.front();
    backlog_.pop_front();
    draw_requests(job);
    Units claim(usages_.size());
    for (const Request& request : job.requests) {
        ++claim[request.resource];
    }
    allocator_.claim(process, claim);
    sim.at(sim.now(), call<&Contention::request_next>(*this, process), instant::move);
}

/// Each request is for one of the instances that the job has not picked yet, with equal chances.
void Contention::draw_requests(ActiveJob& job) {
    Units left = spec_.instances;
    std::int64_t all = std::reduce(left.begin(), left.end());
    const double count = std::clamp(std::round(requests_()), 1.0,
                                    std::min(static_cast<double>(all), RandomRequests::most));
    job.requests.resize(static_cast<std::size_t>(count));
    job.granted = 0;
    job.work = 0;
    for (Request& request : job.requests) {
        auto pick = static_cast<std::int64_t>(choices_.below(all--));
        request = {0, work_()};
        while ((pick -= left[request.resource]) >= 0) {
            ++request.resource;
        }
        --left[request.resource];
        job.work += request.work;
    }
    if (spec_.policy == DeadlockPolicy::ordering) {
        std::stable_sort(
            job.requests.begin(), job.requests.end(),
            [](const Request& a, const Request& b) { return a.resource < b.resource; });
    }
}

void Contention::request_next(std::uint64_t process) {
    const ActiveJob& job = jobs_[process];
    if (job.granted == job.requests.size()) {
        leave(process, false);
        return;
    }
    Units units(usages_.size());
    const std::size_t resource = job.requests[job.granted].resource;
    units[resource] = spec_.policy == DeadlockPolicy::ordering
                          ? allocator_.state().maximum[process][resource]
                          : 1;
    if (allocator_.request(process, units) == Allocator::Verdict::granted) {
        work(process, units);
    } else if (job.granted > 0 && !detect_deadlock(allocator_.state()).stuck.empty()) {
        // Detection runs under every policy, so that a count of 0 shows that prevention and
        // avoidance work.
        leave(process, true);
    }
}

void Contention::work(std::size_t process, const Units& units) {
    ActiveJob& job = jobs_[process];
    const std::size_t resource = job.requests[job.granted].resource;
    Time time = 0;
    for (std::int64_t i = 0; i < units[resource]; ++i) {
        Request& request = job.requests[job.granted++];
        request.granted = sim.now();
        time += request.work;
    }
    usages_[resource].held.add(static_cast<double>(units[resource]));
    sim.at(sim.now() + time, call<&Contention::request_next>(*this, process),
           instant::service_ends);
}

void Contention::leave(std::size_t process, bool aborted) {
    const ActiveJob& job = jobs_[process];
    const Time stay = sim.now() - job.arrival;
    stay_.add(stay);
    if (aborted) {
        ++losses_;
    } else {
        turnaround_.add(stay);
        turnaround_histogram_.add(stay);
        wait_.add(stay - job.work > sim.now() * instant::rounding ? stay - job.work : 0);
    }
    for (std::size_t i = 0; i < job.granted; ++i) {
        ResourceUsage& usage = usages_[job.requests[i].resource];
        usage.held.add(-1);
        usage.holding.add(sim.now() - job.requests[i].granted);
    }
    ++finished;
    present_.add(-1);
    active_.add(-1);
    allocator_.finish(process);
    free_.push_back(process);
    while (const auto grant = allocator_.grant_next()) {
        work(grant->process, grant->units);
    }
    admit();
}

/// The load is measured as the arrival rate times the mean time for which a job is active. A
/// measured load can exceed 1 by chance, so the backlog must also be long.
std::string Contention::overload() const {
    constexpr std::size_t long_backlog = 100;
    const double load = active_.mean() / static_cast<double>(random_.processes) *
                        ratio(arrivals_, std::max<Counter>(1, finished));
    if (load >= 1 && backlog_.size() >= long_backlog) {
        return fmt::format("the resources are overloaded, with a measured load of {:.2f}; the jobs "
                           "that wait to begin grow without bound, and there is no steady state",
                           load);
    }
    return present_.value() >= static_cast<double>(random_.load.most_present)
               ? "the model is overloaded, or needs a higher run.most_present"
               : "";
}

} // namespace strata::os
