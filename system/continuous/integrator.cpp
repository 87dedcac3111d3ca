// uBLAS would check each solution, and throw where a step is merely too long.
#define BOOST_UBLAS_NDEBUG

#include <strata/system/continuous/integrator.hpp>

#include <boost/math/tools/toms748_solve.hpp>
#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/euler.hpp>
#include <boost/numeric/odeint/stepper/rosenbrock4_controller.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4_classic.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace strata::continuous {
namespace {

namespace odeint = boost::numeric::odeint;
using State = Integrator::State;

constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// The base of the integrators, which keeps the start of the last step.
class Stepper : public Integrator {
public:
    Stepper(const Stepping& stepping, Rates rates)
        : stepping_(stepping), rates_(std::move(rates)) {}

protected:
    void begin(double time, const State& state) {
        time_ = time;
        start_ = state;
        slope_.resize(state.size());
        rates_(time, state.data(), slope_.data());
    }

    auto system() const {
        return [this](const auto& state, auto& rates, double time) {
            rates_(time, state.data(), rates.data());
        };
    }

    Stepping stepping_;
    Rates rates_;
    double time_ = 0;
    State start_;
    State slope_;
};

/// Steps end at the multiples of their length, even after an event has cut one step short.
template <class Scheme>
class Fixed final : public Stepper {
public:
    using Stepper::Stepper;

    Step step(double time, const State& state, double limit, State& next) override {
        constexpr double sliver = 1e-6;
        begin(time, state);
        const double multiple = std::floor(time / stepping_.step + sliver) + 1;
        const double end =
            (multiple + sliver) * stepping_.step < limit ? multiple * stepping_.step : limit;
        state_at(end, next);
        return {end};
    }

    void state_at(double time, State& state) override {
        state.resize(start_.size());
        scheme_.do_step(system(), start_, slope_, time_, state, time - time_);
    }

private:
    Scheme scheme_;
};

class Controlled : public Stepper {
public:
    using Stepper::Stepper;

    Step step(double time, const State& state, double limit, State& next) final {
        begin(time, state);
        prepare();
        next.resize(state.size());
        const double shortest = std::max(8 * epsilon * time, 1e-30 * stepping_.step);
        for (;;) {
            proposed_ = std::max(std::min(proposed_, stepping_.step), shortest);
            const double end = std::min(time + proposed_, limit);
            const double length = end - time;
            double advised = length;
            const bool accurate = attempt(advised, next);
            const bool finite =
                std::all_of(next.begin(), next.end(), [](double x) { return std::isfinite(x); });
            if (accurate && finite) {
                proposed_ = end == limit ? std::max(proposed_, advised) : advised;
                return {end};
            }
            if (std::min(proposed_, length) <= shortest) {
                state_at(end, next); // over a jump in a rate, this is the best that can be done
                return {end, true};
            }
            const double tried = std::min(proposed_, length);
            proposed_ = finite && advised < tried ? std::min(advised, 0.9 * tried) : tried / 4;
        }
    }

private:
    virtual void prepare() {}
    /// Tries a step of this length, and returns whether it meets the tolerance. `length` is set to
    /// the length to try next.
    virtual bool attempt(double& length, State& next) = 0;

    double proposed_ = stepping_.step;
};

class DormandPrince final : public Controlled {
public:
    using Controlled::Controlled;

    void state_at(double time, State& state) override {
        state.resize(start_.size());
        control_.stepper().do_step(system(), start_, slope_, time_, state, end_slope_,
                                   time - time_);
    }

private:
    using Control = odeint::controlled_runge_kutta<odeint::runge_kutta_dopri5<State>>;

    void prepare() override { end_slope_.resize(start_.size()); }

    bool attempt(double& length, State& next) override {
        double time = time_;
        return control_.try_step(system(), start_, slope_, time, next, end_slope_, length) ==
               odeint::success;
    }

    Control control_{
        Control::error_checker_type(stepping_.absolute_tolerance, stepping_.tolerance)};
    State end_slope_;
};

class Rosenbrock final : public Controlled {
public:
    using Controlled::Controlled;

    void state_at(double time, State& state) override {
        control_.stepper().do_step(with_jacobian(), from_, time_, to_, time - time_);
        state.assign(to_.begin(), to_.end());
    }

private:
    /// The four coefficients d1 to d4 must sum to 0.213 for the method to keep its order where
    /// rates depend on time. Boost 1.74 has the last one's sign wrong.
    struct Coefficients : odeint::default_rosenbrock_coefficients<double> {
        const double d4 = -0.0362;
    };
    using Scheme = odeint::rosenbrock4<double, Coefficients>;
    using Vector = Scheme::state_type;
    using Matrix = Scheme::matrix_type;

    struct Derivative {
        void operator()(const Vector& state, Vector& rates, double time) const {
            self->rates_(time, state.data().begin(), rates.data().begin());
        }
        const Rosenbrock* self;
    };
    struct Jacobian {
        void operator()(const Vector& /*state*/, Matrix& by_state, double /*time*/,
                        Vector& by_time) const {
            by_state = self->by_state_;
            by_time = self->by_time_;
        }
        const Rosenbrock* self;
    };

    std::pair<Derivative, Jacobian> with_jacobian() const { return {{this}, {this}}; }

    /// Computes the Jacobian by central differences, or by one-sided ones where a formula is
    /// undefined on the other side.
    void prepare() override {
        const std::size_t size = start_.size();
        from_.resize(size, false);
        to_.resize(size, false);
        by_time_.resize(size, false);
        by_state_.resize(size, size, false);
        above_.resize(size);
        below_.resize(size);
        std::copy(start_.begin(), start_.end(), from_.begin());
        State moved = start_;
        double time = time_;
        for (std::size_t column = 0; column <= size; ++column) {
            double& varied = column < size ? moved[column] : time;
            const double middle = varied;
            const double change = column < size
                                      ? 1e-5 * std::max(std::abs(middle), 1e-4)
                                      : std::max(1e-4 * stepping_.step, 1e6 * epsilon * time_);
            varied = middle + change;
            rates_(time, moved.data(), above_.data());
            varied = middle - change;
            rates_(time, moved.data(), below_.data());
            varied = middle;
            for (std::size_t row = 0; row < size; ++row) {
                const double up = (above_[row] - slope_[row]) / change;
                const double down = (slope_[row] - below_[row]) / change;
                (column < size ? by_state_(row, column) : by_time_[row]) = !std::isfinite(down) ? up
                                                                           : !std::isfinite(up)
                                                                               ? down
                                                                               : (up + down) / 2;
            }
        }
    }

    bool attempt(double& length, State& next) override {
        double time = time_;
        const bool accurate =
            control_.try_step(with_jacobian(), from_, time, to_, length) == odeint::success;
        next.assign(to_.begin(), to_.end());
        return accurate;
    }

    odeint::rosenbrock4_controller<Scheme> control_{stepping_.absolute_tolerance,
                                                    stepping_.tolerance};
    Vector from_;
    Vector to_;
    Vector by_time_;
    Matrix by_state_;
    State above_;
    State below_;
};

} // namespace

std::unique_ptr<Integrator> Integrator::make(const Stepping& stepping, Rates rates) {
    switch (stepping.method) {
    case Method::euler:
        return std::make_unique<Fixed<odeint::euler<State>>>(stepping, std::move(rates));
    case Method::rk4:
        return std::make_unique<Fixed<odeint::runge_kutta4_classic<State>>>(stepping,
                                                                            std::move(rates));
    case Method::adaptive:
        return std::make_unique<DormandPrince>(stepping, std::move(rates));
    default:
        return std::make_unique<Rosenbrock>(stepping, std::move(rates));
    }
}

double locate(const std::function<double(double)>& margin, double from, double at_from, double to,
              double at_to) {
    const auto close = [span = to - from](double early, double late) {
        return late - early <= 8 * epsilon * std::max(late, span);
    };
    if (close(from, to)) {
        return to;
    }
    boost::uintmax_t most_tries = 300;
    return boost::math::tools::toms748_solve(margin, from, to, at_from, at_to, close, most_tries)
        .second;
}

} // namespace strata::continuous
