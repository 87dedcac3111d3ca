#include <strata/kernel/error.hpp>
#include <strata/kernel/process/process.hpp>

#include <fmt/core.h>

#include <cmath>

namespace strata {
namespace {

/// The share of a step by which rounding may have carried a time past that step's end.
constexpr double step_slack = 1e-9;

} // namespace

Simulation::~Simulation() {
    while (!processes_.empty()) {
        processes_.back().frame.destroy();
    }
}

Event Simulation::schedule(Time delay, std::function<void()> work, std::int32_t priority) {
    return schedule_at(after(delay), std::move(work), priority);
}

Event Simulation::schedule_at(Time time, std::function<void()> work, std::int32_t priority) {
    check_time(time);
    const std::uint32_t slot = planned_.acquire();
    planned_[slot] = {std::move(work), time, priority, ++serial_};
    enqueue(slot);
    return {serial_, slot};
}

Simulation::Planned* Simulation::find(Event event) {
    return event.serial != 0 && planned_[event.slot].serial == event.serial ? &planned_[event.slot]
                                                                            : nullptr;
}

void Simulation::enqueue(std::uint32_t slot) {
    Planned& event = planned_[slot];
    queue_.cancel(event.queued);
    if (!event.held && event.time != forever) {
        event.queued =
            at(std::max(event.time, now_), call<&Simulation::perform>(*this, slot), event.priority);
    }
}

void Simulation::perform(std::uint64_t slot) {
    const std::function<void()> work = std::exchange(planned_[slot], {}).work;
    planned_.release(slot);
    work();
}

bool Simulation::cancel(Event event) {
    Planned* const found = find(event);
    if (found != nullptr) {
        queue_.cancel(std::exchange(*found, {}).queued);
        planned_.release(event.slot);
    }
    return found != nullptr;
}

bool Simulation::reschedule(Event event, Time delay) {
    Planned* const found = find(event);
    if (found != nullptr) {
        found->time = after(delay);
        enqueue(event.slot);
    }
    return found != nullptr;
}

bool Simulation::hold_back(Event event) {
    Planned* const found = find(event);
    if (found != nullptr) {
        found->held = true;
        enqueue(event.slot);
    }
    return found != nullptr;
}

bool Simulation::release(Event event) {
    Planned* const found = find(event);
    if (found != nullptr && std::exchange(found->held, false)) {
        enqueue(event.slot);
    }
    return found != nullptr;
}

void Simulation::advance_in_steps(Time step, std::function<void()> each_step) {
    if (!(step > 0) || step == forever) {
        throw Error(fmt::format("a step of the clock must be above 0, and {} is not", step));
    }
    step_ = step;
    each_step_ = std::move(each_step);
    queue_.cancel(next_step_);
    if (each_step_) {
        const auto next = static_cast<std::uint64_t>(now_ / step + step_slack) + 1;
        next_step_ = at((static_cast<double>(next) + step_slack / 2) * step_,
                        call<&Simulation::take_step>(*this, next));
    }
}

/// A step's own event is queued just after the step's end, so that it follows every other event of
/// the step.
void Simulation::take_step(std::uint64_t number) {
    next_step_ = at((static_cast<double>(number + 1) + step_slack / 2) * step_,
                    call<&Simulation::take_step>(*this, number + 1));
    each_step_();
}

Time Simulation::end_of_step(Time time) const {
    return std::max(now_, std::ceil(time / step_ - step_slack) * step_);
}

Time Simulation::last_step(Time latest) const {
    return std::min(queue_.end_of_time / 2,
                    (std::floor(latest / step_ + step_slack) + step_slack) * step_);
}

Simulation::Stop Simulation::stop_at(Time latest) {
    if (latest == forever) {
        return Stop::no_events;
    }
    now_ = step_ == 0 ? latest : std::max(now_, std::floor(latest / step_ + step_slack) * step_);
    return Stop::time;
}

void Simulation::finish() {
    while (!at_finish_.empty()) {
        const std::function<void()> work = std::move(at_finish_.back());
        at_finish_.pop_back();
        work();
    }
}

void Simulation::check_time(Time time) const {
    if (!(time >= now_ - step_ * step_slack)) {
        throw Error(fmt::format("time {} has passed; the clock stands at {}", time, now_));
    }
}

void Simulation::refuse_delay(Time delay) const {
    throw Error(fmt::format("at time {}: a delay must be 0 or more, and {} is not", now_, delay));
}

void Simulation::refuse_standstill() const {
    throw Error(fmt::format("the model is in a loop in which no time passes: {} million events ran "
                            "at time {}; give some step of the loop a duration",
                            most_at_one_instant / 1'000'000, now_));
}

} // namespace strata
