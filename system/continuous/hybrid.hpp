/// One run of a model in time, in which steps, crossings, periods and jobs are all kernel events.
#pragma once

#include <strata/system/continuous/flow.hpp>
#include <strata/system/continuous/server.hpp>

namespace strata::continuous {

/// Each call receives the values of the variables in `Spec::shown`.
class Observer {
public:
    using Values = std::vector<double>;

    virtual ~Observer() = default;

    /// This is called at each multiple of `Spec::output_every`, and at the end of the run.
    virtual void on_sample(Time time, const Values& values) = 0;
    /// This is called at the end of each step, and again at that instant if a value has jumped.
    virtual void on_step(Time time, const Values& values) = 0;
    /// This is called once the event's assignments are made.
    virtual void on_event(Time time, const EventSpec& event, const Values& values) = 0;
};

/// A step never passes the kernel's next event, so no step is ever undone. At one instant, the step
/// ends and jobs leave; then jobs arrive and inputs pass their breakpoints; then the difference
/// equations are evaluated; then the model's events fire, in the order of the file; and last the
/// next step begins.
class Hybrid final : public Model {
public:
    Hybrid(const Spec& spec, const Streams& streams, const Control& control = {},
           Observer* observer = nullptr);

    std::string overload() const override;

private:
    struct Trigger {
        const EventSpec& spec;
        std::optional<Formula> condition;
        std::optional<Formula> margin;
        std::vector<Formula> values;
        bool held = false; // whether the condition held when last tested
        bool due = false;  // a timed event has reached its time
        Counter count = 0;
        Time last = -forever;

        bool holds() const { return std::abs((*condition)()) > 0; }
    };

    /// A server's clock, and the state that says how far it has gone in this step.
    struct ServerClock {
        Simulation& clock;
        State state;
        /// There is a guard only if the clock's rate changes within a step. Otherwise the time of
        /// the clock's next event is known.
        std::optional<std::size_t> guard;
        Time due = forever;
    };

    struct VariableSummary {
        double now = 0;
        double area = 0;
        double least = forever;
        double most = -forever;
    };

    void add_server_clock(Simulation& clock, std::size_t state);
    void add_trigger(const EventSpec& event);
    void add_measures();
    void schedule(Time time, Action action);
    void pass_breakpoint(std::uint64_t input);
    void mark_period();
    void mark_due(std::uint64_t trigger);
    void begin_step();
    void end_step();
    void fire_due_events();
    Trigger* next_trigger();
    void fire(Trigger& trigger);
    Time step_limit();
    void sample(Time time, const Observer::Values& values);
    void sample_step();
    void watch_progress();
    const Observer::Values& shown();

    const Spec& spec_;
    const std::atomic<bool>* interrupt_;
    Observer* observer_;
    Flow flow_;
    std::deque<Server> servers_;
    std::vector<ServerClock> server_clocks_;
    std::deque<Trigger> triggers_;
    std::vector<VariableSummary> summaries_;
    Observer::Values shown_;
    Time reached_ = 0; // the end of the last completed step
    Counter steps_ = 0;
    std::int64_t periods_ = 0;
    bool period_due_ = false;
    bool stopped_ = false;
    std::uint64_t samples_ = 0;
    Time next_sample_ = 0;
    // This limit is lowered after events that came close together.
    Time longest_step_ = forever;
    Time disturbed_ = 0; // when something last came from outside the equations
    // These members cover the time since `watch_progress` last checked the run.
    Time checked_at_ = 0;
    Counter disturbances_ = 0;
    Counter crossings_ = 0;
    const Trigger* last_crossed_ = nullptr;
};

} // namespace strata::continuous
