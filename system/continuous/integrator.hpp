/// Steps of Euler's, Runge-Kutta's, an adaptive or a stiff method, by Boost.Odeint.
#pragma once

#include <functional>
#include <memory>
#include <vector>

namespace strata::continuous {

enum class Method { euler, rk4, adaptive, stiff };

struct Stepping {
    bool is_fixed() const { return method == Method::euler || method == Method::rk4; }

    Method method = Method::adaptive;
    double step = 0; ///< for an adaptive method, the longest step
    double tolerance = 0;
    double absolute_tolerance = 0;
};

class Integrator {
public:
    using State = std::vector<double>;
    using Rates = std::function<void(double time, const double* state, double* rates)>;

    struct Step {
        double end = 0;
        /// A forced step is as short as the clock allows, and still misses the tolerance.
        bool forced = false;
    };

    static std::unique_ptr<Integrator> make(const Stepping& stepping, Rates rates);

    virtual ~Integrator() = default;

    /// Takes one step from `time`, which ends at `limit` or before. `next` may come out not finite.
    virtual Step step(double time, const State& state, double limit, State& next) = 0;

    /// The state within the last step. It is found by a shorter step from the same start, so it is
    /// as accurate as the method, which an interpolation would not be.
    virtual void state_at(double time, State& state) = 0;
};

/// The first time, to within rounding, at which `margin` is above 0. It is below 0 at `from` and
/// above at `to`, and never 0 itself.
double locate(const std::function<double(double)>& margin, double from, double at_from, double to,
              double at_to);

} // namespace strata::continuous
