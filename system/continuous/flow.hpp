/// The smooth part of a run: steps through time, each cut short where a condition becomes true.
#pragma once

#include <strata/system/continuous/evaluator.hpp>

namespace strata::continuous {

/// A condition that ends a step.
struct Guard {
    std::function<bool()> holds;
    /// The zero-crossing function, which rises through 0 where the condition becomes true. It only
    /// speeds up the search.
    std::function<double()> margin;
};

class Flow {
public:
    /// All that is known of one instant.
    struct Point {
        Time time = 0;
        Integrator::State state;
        std::vector<double> shown;
        std::vector<double> margins; ///< for each guard, above 0 if it holds, else below
    };

    Flow(const Spec& spec, const Streams& streams);
    Flow(const Flow&) = delete;
    Flow& operator=(const Flow&) = delete;

    /// Brings the inputs and the equations up to date with `time` and the states in `values`.
    void evaluate(Time time);

    /// Takes one step from the present values, which ends at `limit` or before. Throws `Error`.
    void step(Time limit);

    const Point& start() const { return start_; }
    const Point& end() const { return end_; }
    /// `at`, `area` and `widen` refer to the last step, and may leave `values` at any time within
    /// it.
    const Point& at(Time time);
    /// The integral of a shown variable.
    double area(std::size_t shown) const;
    /// Widens the range to include the values that a shown variable took.
    void widen(std::size_t shown, double& least, double& most);
    /// Puts the values at the step's end.
    void finish() { load(end_.time, end_.state.data()); }

    Evaluator equations;
    std::vector<double>& values = equations.values;
    std::vector<Signal> signals;
    std::vector<Guard> guards;

private:
    void load(Time time, const double* state);
    void find_rates(Time time, const double* state, double* rates);
    void read(Point& point) const;
    void evaluate_point(Point& point, Time time);
    void check(const Integrator::Step& step);
    Time first_change();
    void cut_at_crossing(std::size_t guard);
    std::optional<Time> peak(double first, double middle, double last, double above) const;

    const Spec& spec_;
    std::unique_ptr<Integrator> integrator_;
    Point start_;
    Point middle_;
    Point end_;
    Point probe_;
    // The last point in this step at which a rate was not finite.
    Point fault_;
    int forced_steps_ = 0;
};

} // namespace strata::continuous
