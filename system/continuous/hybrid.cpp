#include <strata/kernel/quantity.hpp>
#include <strata/system/continuous/hybrid.hpp>

#include <fmt/core.h>

#include <utility>

namespace strata::continuous {
namespace {

constexpr std::int32_t first_of_instant = -1;
constexpr std::int32_t last_of_instant = 100;

} // namespace

Hybrid::Hybrid(const Spec& spec, const Streams& streams, const Control& control, Observer* observer)
    : spec_(spec), interrupt_(control.interrupt), observer_(observer), flow_(spec, streams),
      summaries_(spec.shown.size()), shown_(spec.shown.size()),
      period_due_(!spec.histories.empty()) {
    for (const ServerSpec& each : spec.servers) {
        Server& server = servers_.emplace_back(each, *this, streams);
        add_server_clock(server.work_clock, each.work_state);
        if (each.arrival_state) {
            add_server_clock(server.arrival_clock, *each.arrival_state);
        }
    }
    for (const EventSpec& event : spec.events) {
        add_trigger(event);
    }
    add_measures();
    for (std::size_t input = 0; input < spec.inputs.size(); ++input) {
        pass_breakpoint(input);
    }
    // A step must end wherever the statistics begin or end.
    sim.schedule_at(spec.plan.warm_up.value_or(0), [] {});
    sim.schedule_at(spec.end(), [] {});
    sim.at(0, call<&Hybrid::begin_step>(*this), last_of_instant);
}

void Hybrid::add_server_clock(Simulation& clock, std::size_t state) {
    server_clocks_.push_back({clock, spec_.states[state]});
    if (!spec_.variables[spec_.states[state].rate].moves) {
        return;
    }
    server_clocks_.back().guard = flow_.guards.size();
    const auto margin = [&clock, &gone = flow_.values[spec_.states[state].value]] {
        return gone - (clock.next_time() - clock.now());
    };
    flow_.guards.push_back({[margin] { return margin() >= 0; }, margin});
}

void Hybrid::add_trigger(const EventSpec& event) {
    Trigger& trigger = triggers_.emplace_back(Trigger{event});
    for (const EventSpec::Assignment& assignment : event.assignments) {
        trigger.values.push_back(spec_.compile(assignment.value, flow_.values));
    }
    if (event.when.text.empty()) {
        schedule(event.at, call<&Hybrid::mark_due>(*this, triggers_.size() - 1));
        return;
    }
    trigger.condition = spec_.compile(event.when, flow_.values);
    trigger.margin = spec_.compile(
        {ZeroCrossingFunction(event.when.text).formula, event.when.place}, flow_.values);
    flow_.guards.push_back(
        {[&trigger] { return trigger.holds(); }, [&trigger] { return (*trigger.margin)(); }});
}

void Hybrid::add_measures() {
    for (std::size_t i = 0; i < summaries_.size(); ++i) {
        const Slot slot = spec_.shown[i];
        const std::string& name = spec_.variables[slot].name;
        const VariableSummary& summary = summaries_[i];
        measures.value({name + ".final", "", "the variable's value at the end"},
                       Measures::of(summary.now));
        if (std::ranges::none_of(spec_.servers, [&](const ServerSpec& server) {
                // The server registers these means.
                return slot == server.in_system || slot == server.in_queue;
            })) {
            measures.mean({name + ".mean", "", "the variable's time average"},
                          Measures::of(summary.area), Measures::of(reached_));
        }
        measures.value(
            {name + ".min", "", "the variable's least value in a run, including the warm-up"},
            Measures::of(summary.least));
        measures.value(
            {name + ".max", "", "the variable's greatest value in a run, including the warm-up"},
            Measures::of(summary.most));
    }
    for (const Trigger& trigger : triggers_) {
        measures.count({"event." + trigger.spec.name + ".count", "events",
                        "the number of times that the event occurred in a run"},
                       Measures::of(trigger.count));
    }
    measures.value({"run.end", "time", "the time at which the run ended"}, Measures::of(reached_));
    measures.count({"solver.steps", "steps", "the number of the solver's steps in a run"},
                   Measures::of(steps_));
}

std::string Hybrid::overload() const {
    for (const Server& server : servers_) {
        if (std::string text = server.overload(); !text.empty()) {
            return text;
        }
    }
    return {};
}

void Hybrid::schedule(Time time, Action action) {
    if (time < 1e200) {
        sim.at(round_time(time), action, instant::arrival);
    }
}

void Hybrid::pass_breakpoint(std::uint64_t input) {
    flow_.signals[input].move_to(sim.now());
    schedule(flow_.signals[input].next_breakpoint(), call<&Hybrid::pass_breakpoint>(*this, input));
}

void Hybrid::mark_period() {
    period_due_ = true;
}

void Hybrid::mark_due(std::uint64_t trigger) {
    Trigger& marked = triggers_[trigger];
    marked.due = true;
    if (marked.spec.every > 0) {
        const Time next =
            marked.spec.at + static_cast<double>(marked.count + 1) * marked.spec.every;
        if (round_time(next) <= sim.now()) {
            throw Error(fmt::format("{}: event.{}.every is too short to move the clock from {}",
                                    spec_.file, marked.spec.name, sim.now()));
        }
        schedule(next, call<&Hybrid::mark_due>(*this, trigger));
    }
}

const Observer::Values& Hybrid::shown() {
    std::ranges::transform(spec_.shown, shown_.begin(), [&](Slot s) { return flow_.values[s]; });
    return shown_;
}

void Hybrid::begin_step() {
    const Time now = sim.now();
    fire_due_events();
    shown();
    for (std::size_t i = 0; i < summaries_.size(); ++i) {
        VariableSummary& summary = summaries_[i];
        summary = {shown_[i], summary.area, std::min(summary.least, shown_[i]),
                   std::max(summary.most, shown_[i])};
    }
    const bool last = stopped_ || (interrupt_ != nullptr && *interrupt_) ||
                      (now >= spec_.end() && (spec_.plan.terminating || spec_.plan.precision == 0));
    if (observer_ != nullptr && now <= spec_.end()) {
        if (steps_ == 0 || shown_ != flow_.end().shown) {
            observer_->on_step(now, shown_);
        }
        if (now == next_sample_ || last) {
            sample(now, shown_);
        }
    }
    if (last) {
        end();
        return;
    }
    flow_.step(step_limit());
    longest_step_ *= 4;
    sim.at(flow_.end().time, call<&Hybrid::end_step>(*this), first_of_instant);
}

Time Hybrid::step_limit() {
    Time limit = std::min(sim.next_time(), sim.now() + longest_step_);
    for (ServerClock& server_clock : server_clocks_) {
        const double rate = flow_.values[server_clock.state.rate];
        server_clock.due =
            server_clock.guard || rate == 0
                ? forever
                : sim.now() + (server_clock.clock.next_time() - server_clock.clock.now()) / rate;
        limit = std::min(limit, server_clock.due);
    }
    return std::max(limit, std::nextafter(sim.now(), forever));
}

void Hybrid::sample(Time time, const Observer::Values& values) {
    observer_->on_sample(time, values);
    next_sample_ = round_time(static_cast<double>(++samples_) * spec_.output_every);
    if (next_sample_ > spec_.end() * (1 - 1e-12)) {
        next_sample_ = spec_.end();
    }
}

void Hybrid::sample_step() {
    while (next_sample_ < flow_.end().time) {
        sample(next_sample_, flow_.at(next_sample_).shown);
    }
    observer_->on_step(flow_.end().time, flow_.end().shown);
}

void Hybrid::end_step() {
    reached_ = sim.now();
    for (std::size_t i = 0; i < summaries_.size(); ++i) {
        summaries_[i].area += flow_.area(i);
        flow_.widen(i, summaries_[i].least, summaries_[i].most);
    }
    if (observer_ != nullptr && reached_ <= spec_.end()) {
        sample_step();
    }
    flow_.finish();
    flow_.equations.check_values();
    bool disturbed = sim.next_time() == reached_;
    for (const ServerClock& server_clock : server_clocks_) {
        Simulation& clock = server_clock.clock;
        const double gone = std::exchange(flow_.values[server_clock.state.value], 0);
        const bool due = server_clock.guard ? flow_.end().margins[*server_clock.guard] > 0
                                            : reached_ >= server_clock.due;
        clock.run_until(std::max(clock.now() + gone, due ? clock.next_time() : clock.now()));
        disturbed |= due;
    }
    if (disturbed) {
        disturbed_ = reached_;
        ++disturbances_;
    }
    finished += servers_.empty() ? 1 : 0;
    ++steps_;
    watch_progress();
    sim.at(reached_, call<&Hybrid::begin_step>(*this), last_of_instant);
}

void Hybrid::fire_due_events() {
    for (const ServerClock& server_clock : server_clocks_) {
        server_clock.clock.run_until(
            server_clock.clock.now()); // finishes the jobs that need no work
    }
    for (const Server& server : servers_) {
        server.publish(flow_.values);
    }
    flow_.evaluate(sim.now());
    if (std::exchange(period_due_, false)) {
        flow_.equations.begin_period(periods_++);
        schedule(static_cast<double>(periods_) * spec_.period, call<&Hybrid::mark_period>(*this));
    }
    flow_.equations.check_values();
    const std::size_t most_fired = 1000 + 10 * triggers_.size();
    for (std::size_t fired = 0; Trigger* const trigger = stopped_ ? nullptr : next_trigger();) {
        if (++fired > most_fired && trigger->condition) {
            trigger->spec.when.refuse(fmt::format(
                "at time {:.9g} this event and others set each other off without end, "
                "and no time passes; make one of them leave the others' conditions false",
                sim.now()));
        }
        fire(*trigger);
    }
    for (const ServerClock& server_clock : server_clocks_) {
        if (const double rate = flow_.values[server_clock.state.rate]; rate < 0) {
            std::ranges::find(spec_.equations, server_clock.state.rate, &Equation::unknown)
                ->left.refuse(fmt::format("it is {:.6g} at time {:.6g}, and cannot be negative; "
                                          "bound it with max(0, ...)",
                                          rate, sim.now()));
        }
    }
}

Hybrid::Trigger* Hybrid::next_trigger() {
    Trigger* first = nullptr;
    for (Trigger& trigger : triggers_) {
        const bool holds = trigger.condition && trigger.holds();
        trigger.held &= holds;
        first = first == nullptr && (trigger.due || (holds && !trigger.held)) ? &trigger : first;
    }
    return first;
}

void Hybrid::fire(Trigger& trigger) {
    const Time now = sim.now();
    if (const Time gap = now - trigger.last; trigger.condition && gap > 0) {
        // A crossing is located to 1e-15 of the clock, so chattering is reported well before a
        // crossing is lost.
        if (trigger.last > disturbed_ && gap < 1e-10 * std::max(now, spec_.stepping.step)) {
            trigger.spec.when.refuse(fmt::format(
                "event {} chatters: by time {:.9g} it has come {} times, the last two {:.2g} "
                "apart, and time cannot get past them (Zeno behaviour); leave a gap between the "
                "thresholds, or let an event bring the motion to rest",
                trigger.spec.name, now, format_count(trigger.count + 1), gap));
        }
        if (trigger.last >= disturbed_) {
            longest_step_ = std::min(longest_step_, std::max(gap / 4, 1e-12 * now));
        }
        ++crossings_;
        last_crossed_ = &trigger;
    }
    std::vector<double> results;
    for (std::size_t i = 0; i < trigger.values.size(); ++i) {
        if (!std::isfinite(results.emplace_back(trigger.values[i]()))) {
            const EventSpec::Assignment& assignment = trigger.spec.assignments[i];
            assignment.value.refuse(fmt::format(
                "the new {} is not a finite number at time {:.6g}{}", assignment.target.text, now,
                flow_.equations.describe_values(assignment.value.references(), Spec::time)));
        }
    }
    for (std::size_t i = 0; i < results.size(); ++i) {
        flow_.values[trigger.spec.assignments[i].slot] = results[i];
    }
    flow_.evaluate(now);
    flow_.equations.check_values();
    ++trigger.count;
    trigger.last = now;
    trigger.held = true;
    trigger.due = false;
    stopped_ = trigger.spec.stops;
    if (observer_ != nullptr && now <= spec_.end()) {
        observer_->on_event(now, trigger.spec, shown());
    }
}

/// A run that could not end within the limit at its present pace is refused now, rather than when
/// it reaches the limit.
void Hybrid::watch_progress() {
    constexpr Counter window = 100'000;
    if (steps_ % window != 0 && steps_ != spec_.most_steps + 1) {
        return;
    }
    const Time step = (reached_ - std::exchange(checked_at_, reached_)) /
                      static_cast<double>((steps_ - 1) % window + 1);
    const bool chatters = 50 * std::exchange(crossings_, 0) > window;
    const bool busy = 10 * std::exchange(disturbances_, 0) > window;
    const double needed = static_cast<double>(steps_) + (spec_.end() - reached_) / step;
    if (reached_ >= spec_.end() || needed <= static_cast<double>(spec_.most_steps)) {
        return;
    }
    const std::string cause =
        busy       ? "jobs, periods or corners of inputs come that often: end the run sooner"
        : chatters ? fmt::format("event {} chatters: leave a gap between the thresholds",
                                 last_crossed_->spec.name)
        : spec_.stepping.method == Method::adaptive
            ? "if the model is stiff, set solver.method=stiff; if a rate chatters between two "
              "values, as sign() can make it, switch it by events with a gap between them"
            : "if a rate chatters between two values, as sign() can make it, switch it by events "
              "with a gap between them";
    throw Error(fmt::format("{}: at time {:.6g} the steps are {:.2g} long, so the run would take "
                            "{:.2g} of them; {}; or else raise solver.most_steps",
                            spec_.file, reached_, step, needed, cause));
}

} // namespace strata::continuous
