#include <strata/system/continuous/server.hpp>

#include <fmt/core.h>

namespace strata::continuous {

Server::Server(const ServerSpec& spec, Model& model, const Streams& streams)
    : spec_(spec), model_(model), gaps_(spec.gaps, streams(spec.name + ".arrivals")),
      work_(spec.work, streams(spec.name + ".service")),
      servers_(work_clock, *this, spec.servers, spec.discipline, spec.quantum,
               streams(spec.name + ".discipline")),
      occupancy_(model.sim, spec.servers) {
    add_measures();
    plan_arrival();
}

void Server::add_measures() {
    Measures& measures = model_.measures;
    const auto label = [&](const char* name, const char* unit, const char* description) {
        return Label{spec_.name + "." + name, unit, description};
    };
    const Label response =
        label("response", "time", "the time from a job's arrival until it leaves");
    measures.summary(response, responses_);
    measures.quantiles(response, response_quantiles_);
    if (!spec_.discipline.shares) {
        measures.mean(label("wait.mean", "time", "the mean time that a job waits for a server"),
                      waits_);
    }
    measures.mean(
        label("in_system.mean", "jobs", "the mean number of jobs waiting or in service"),
        [this] { return occupancy_.present_area(); }, measures.time());
    measures.mean(
        label("in_queue.mean", "jobs", "the mean number of jobs waiting"),
        [this] { return occupancy_.waiting_area(); }, measures.time());
    measures.share(
        label("utilization", "share",
              "the fraction of the time that a server is busy, at any speed"),
        [this] { return occupancy_.busy_area(); }, measures.time(spec_.servers));
    measures.rate(label("throughput", "jobs/time", "the jobs served per unit of time"), served_);
    measures.share(
        label("loss_probability", "share", "the fraction of the arrivals that found no room"),
        Measures::of(lost_), Measures::of(arrivals_));
}

void Server::publish(std::vector<double>& values) const {
    values[spec_.busy] = static_cast<double>(occupancy_.busy());
    values[spec_.in_queue] = static_cast<double>(occupancy_.waiting());
    values[spec_.in_system] = static_cast<double>(occupancy_.present());
}

/// The load is measured as the arrival rate times the mean time for which a server is held. A
/// measured load can exceed 1 by chance, so the queue must also be long.
std::string Server::overload() const {
    constexpr std::int64_t long_queue = 100;
    const double load = occupancy_.busy_area() / (model_.sim.now() * spec_.servers) *
                        ratio(arrivals_, std::max<Counter>(1, served_));
    return spec_.capacity == unlimited && load >= 1 && occupancy_.waiting() >= long_queue
               ? fmt::format("server {} is overloaded, with a measured load of {:.2f}; its queue "
                             "grows without bound, and there is no steady state",
                             spec_.name, load)
               : "";
}

void Server::plan_arrival() {
    Simulation& clock = spec_.arrival_state ? arrival_clock : model_.sim;
    if (const Time next = clock.after(gaps_()); next < forever) {
        clock.at(next, call<&Server::arrive>(*this), instant::arrival);
    }
}

void Server::arrive() {
    constexpr std::int64_t most_present = 1'000'000;
    const double demand = work_();
    if (demand == forever) { // a list has run out
        return;
    }
    ++arrivals_;
    plan_arrival();
    if (occupancy_.present() >= spec_.capacity) {
        ++lost_;
        return;
    }
    if (occupancy_.present() == most_present) {
        throw Error(fmt::format("the queue of server {} grows without bound: it holds a million "
                                "jobs at time {:.6g}; lower the load, or give it a capacity",
                                spec_.name, model_.sim.now()));
    }
    Job& job = jobs_.acquire();
    job = {{demand}, model_.sim.now(), model_.sim.now()};
    occupancy_.change(1);
    servers_.submit(job);
}

void Server::paused(Task& task) {
    static_cast<Job&>(task).waiting_since = model_.sim.now();
}

void Server::resumed(Task& task) {
    Job& job = static_cast<Job&>(task);
    job.waited += model_.sim.now() - job.waiting_since;
}

void Server::served(Task& task) {
    Job& job = static_cast<Job&>(task);
    responses_.add(model_.sim.now() - job.arrived);
    response_quantiles_.add(model_.sim.now() - job.arrived);
    waits_.add(job.waited);
    ++served_;
    ++model_.finished;
    occupancy_.change(-1);
    jobs_.release(job);
    servers_.release();
}

} // namespace strata::continuous
