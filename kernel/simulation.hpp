/// The clock and the events of a model in real time. Processes and entities run on it too.
#pragma once

#include <strata/kernel/chain.hpp>
#include <strata/kernel/event_queue.hpp>
#include <strata/kernel/pool.hpp>

#include <functional>

namespace strata {

/// Time is in whatever unit the model chooses.
using Time = double;

inline constexpr Time forever = std::numeric_limits<Time>::infinity();

class Hold;
class Process;
class ProcessHandle;
struct ProcessState;

/// Identifies an event from `Simulation::schedule` until it has run. A default `Event` identifies
/// none.
struct Event {
    std::uint64_t serial = 0;
    std::uint32_t slot = 0;
};

/// Events run by time, then by priority (lowest first), then first in, first out. A negative or
/// undefined delay throws `Error`.
class Simulation {
public:
    /// Why a run returned.
    enum class Stop { no_events, time, condition, paused };

    /// More events than this at one instant are taken for a loop in which no time passes.
    static constexpr std::uint64_t most_at_one_instant = 20'000'000;

    Simulation() = default;
    Simulation(const Simulation&) = delete;
    Simulation& operator=(const Simulation&) = delete;
    ~Simulation();

    Time now() const { return now_; }
    Time next_time() const { return queue_.empty() ? forever : queue_.next_time(); }
    std::size_t pending() const { return queue_.size(); }
    std::uint64_t events_run() const { return events_run_; }

    Event schedule(Time delay, std::function<void()> work, std::int32_t priority = 0);
    Event schedule_at(Time time, std::function<void()> work, std::int32_t priority = 0);

    /// `cancel`, `reschedule`, `hold_back` and `release` return false, and do nothing, if the event
    /// has run or was cancelled.
    bool cancel(Event event);
    bool reschedule(Event event, Time delay);
    /// The event will not run until it is released.
    bool hold_back(Event event);
    /// A released event runs at its own time, or now if that time has passed.
    bool release(Event event);

    /// The quick form of an event, which owns nothing. `time` is finite, and not before `now()`.
    EventId at(Time time, Action action, std::int32_t priority = 0) {
        return queue_.schedule(std::max(time, queue_.now()), action, priority);
    }
    bool cancel(EventId event) { return queue_.cancel(event); }

    /// Processes need <strata/kernel/process/process.hpp>. A process begins at this instant, after
    /// the events that are due already.
    ProcessHandle start(Process process);
    /// `co_await sim.hold(5)` lets time pass for a process.
    Hold hold(Time delay);

    /// Fixed-increment time advance: from here on the clock stands only at multiples of `step`. An
    /// event runs at the end of the step in which it falls, and then `each_step`, if there is one.
    /// With an `each_step`, events never run out, so give the run an end.
    void advance_in_steps(Time step, std::function<void()> each_step = {});

    /// Each call of `run` or `run_until` resumes where the last one stopped.
    Stop run() { return run_until(forever); }
    /// Events at `time` itself run, and the clock is left there.
    Stop run_until(Time time) {
        return run_until([] { return false; }, time);
    }
    /// The condition is tested before each event.
    template <std::predicate Condition>
    Stop run_until(Condition done, Time latest = forever) {
        check_time(latest);
        const Time last = step_ == 0 ? std::min(latest, queue_.end_of_time / 2) : last_step(latest);
        for (paused_ = false; !done();) {
            const Time due = queue_.next_time();
            if (due > last) [[unlikely]] {
                return stop_at(latest);
            }
            const Time next = step_ > 0 ? end_of_step(due) : due;
            at_this_instant_ = next > now_ ? 0 : at_this_instant_ + 1;
            if (at_this_instant_ > most_at_one_instant) [[unlikely]] {
                refuse_standstill();
            }
            now_ = next;
            ++events_run_;
            queue_.step();
            if (paused_) [[unlikely]] {
                return Stop::paused;
            }
        }
        return Stop::condition;
    }

    /// The run returns once the present event is over.
    void pause() { paused_ = true; }

    /// `finish` calls what was given to `at_finish`, the last first, and once only.
    void at_finish(std::function<void()> work) { at_finish_.push_back(std::move(work)); }
    void finish();

    /// Returns `now() + delay`. Throws `Error` if the delay is negative or not a number.
    Time after(Time delay) const {
        if (!(delay >= 0)) [[unlikely]] {
            refuse_delay(delay);
        }
        return now_ + delay;
    }

private:
    struct Planned {
        std::function<void()> work;
        Time time = 0;
        std::int32_t priority = 0;
        std::uint64_t serial = 0; // 0 while free
        EventId queued;
        bool held = false;
    };

    Planned* find(Event event);
    void enqueue(std::uint32_t slot);
    void perform(std::uint64_t slot);
    void take_step(std::uint64_t number);
    Time end_of_step(Time time) const;
    Time last_step(Time latest) const;
    Stop stop_at(Time latest);
    void check_time(Time time) const;
    [[noreturn]] void refuse_delay(Time delay) const;
    [[noreturn]] void refuse_standstill() const;

    Time now_ = 0;
    Time step_ = 0;
    bool paused_ = false;
    std::uint64_t at_this_instant_ = 0;
    std::uint64_t events_run_ = 0;
    EventQueue<Time> queue_;
    Pool<Planned> planned_;
    std::uint64_t serial_ = 0;
    std::function<void()> each_step_;
    EventId next_step_;
    std::vector<std::function<void()>> at_finish_;
    Chain<ProcessState> processes_;
};

} // namespace strata
