#include <strata/system/continuous/flow.hpp>

#include <fmt/core.h>

namespace strata::continuous {
namespace {

bool all_finite(const double* numbers, std::size_t count) {
    return std::all_of(numbers, numbers + count, [](double x) { return std::isfinite(x); });
}

} // namespace

Flow::Flow(const Spec& spec, const Streams& streams) : equations(spec), spec_(spec) {
    Stepping stepping = spec.stepping;
    stepping.method = spec.states.empty() ? Method::euler : stepping.method;
    integrator_ = Integrator::make(stepping, [this](Time time, const double* state, double* rates) {
        find_rates(time, state, rates);
    });
    for (const InputSpec& input : spec.inputs) {
        signals.emplace_back(input.waveform, streams(spec.variables[input.slot].name));
    }
}

void Flow::evaluate(Time time) {
    values[Spec::time] = time;
    for (std::size_t i = 0; i < signals.size(); ++i) {
        values[spec_.inputs[i].slot] = signals[i](time);
    }
    equations.evaluate();
}

void Flow::load(Time time, const double* state) {
    for (const State& each : spec_.states) {
        values[each.value] = *state++;
    }
    evaluate(time);
}

void Flow::find_rates(Time time, const double* state, double* rates) {
    const std::size_t count = spec_.states.size();
    load(time, state);
    for (std::size_t i = 0; i < count; ++i) {
        rates[i] = values[spec_.states[i].rate];
    }
    if (!all_finite(rates, count) && all_finite(state, count)) [[unlikely]] {
        fault_.time = time;
        fault_.state.assign(state, state + count);
    }
}

void Flow::read(Point& point) const {
    point.time = values[Spec::time];
    point.shown.resize(spec_.shown.size());
    std::ranges::transform(spec_.shown, point.shown.begin(), [&](Slot s) { return values[s]; });
    point.margins.resize(guards.size());
    std::ranges::transform(guards, point.margins.begin(), [](const Guard& guard) {
        const double margin = guard.margin();
        const double size = std::isnan(margin) ? 1 : std::clamp(std::abs(margin), 1e-100, 1e100);
        return guard.holds() ? size : -size;
    });
}

void Flow::evaluate_point(Point& point, Time time) {
    integrator_->state_at(time, point.state);
    load(time, point.state.data());
    read(point);
}

const Flow::Point& Flow::at(Time time) {
    evaluate_point(probe_, time);
    return probe_;
}

void Flow::step(Time limit) {
    read(start_);
    start_.state.resize(spec_.states.size());
    std::ranges::transform(spec_.states, start_.state.begin(),
                           [&](const State& state) { return values[state.value]; });
    fault_.state.clear();
    const Integrator::Step taken = integrator_->step(start_.time, start_.state, limit, end_.state);
    load(taken.end, end_.state.data());
    check(taken);
    read(end_);
    evaluate_point(middle_, (start_.time + end_.time) / 2);
    if (const Time change = first_change(); change < end_.time) {
        evaluate_point(end_, change);
    }
    for (std::size_t guard = 0; guard < guards.size(); ++guard) {
        if (start_.margins[guard] < 0 && end_.margins[guard] > 0) {
            cut_at_crossing(guard);
        }
    }
    if (end_.time < taken.end) {
        evaluate_point(middle_, (start_.time + end_.time) / 2);
    }
}

void Flow::check(const Integrator::Step& step) {
    if (!all_finite(end_.state.data(), end_.state.size())) {
        if (!fault_.state.empty()) {
            load(fault_.time, fault_.state.data());
        }
        equations.check_values();
    }
    constexpr int most_forced = 20;
    forced_steps_ = step.forced ? forced_steps_ + 1 : 0;
    if (forced_steps_ > most_forced) {
        load(start_.time, start_.state.data());
        const State& fastest = *std::ranges::max_element(spec_.states, {}, [&](const State& each) {
            return std::abs(values[each.rate]) /
                   (std::abs(values[each.value]) + spec_.stepping.absolute_tolerance);
        });
        throw Error(fmt::format("{}: the solution blows up near time {:.6g}: {} is {:.3g} and "
                                "changes at a rate of {:.3g}, which no step is short enough to "
                                "follow; check the model, or end the run sooner",
                                spec_.file, start_.time, spec_.variables[fastest.value].name,
                                values[fastest.value], values[fastest.rate]));
    }
}

/// The time of the top of the parabola through a step's three values, if the top is within the step
/// and higher than `above`.
std::optional<Time> Flow::peak(double first, double middle, double last, double above) const {
    const double bend = 2 * (first - 2 * middle + last);
    const double slope = last - first - bend;
    const double share = -slope / (2 * bend);
    const Time time = start_.time + share * (end_.time - start_.time);
    return bend < 0 && time > start_.time && time < end_.time && first + slope * share / 2 > above
               ? std::optional(time)
               : std::nullopt;
}

/// A condition may change and change back within a step, as when a ball's bounce is short. So it is
/// tried in the middle too, and wherever it comes nearest to changing. Returns the step's end if no
/// condition changes and changes back.
Time Flow::first_change() {
    Time first = end_.time;
    for (std::size_t guard = 0; guard < guards.size(); ++guard) {
        const double sign = start_.margins[guard] > 0 ? -1 : 1;
        const auto towards = [&](const Point& point) { return sign * point.margins[guard]; };
        if (towards(end_) > 0) {
            continue;
        }
        if (towards(middle_) > 0) {
            first = std::min(first, middle_.time);
        } else if (const auto time =
                       peak(towards(start_), towards(middle_), towards(end_), -forever);
                   time && *time < first && towards(at(*time)) > 0) {
            first = *time;
        }
    }
    return first;
}

void Flow::cut_at_crossing(std::size_t guard) {
    const Time time = locate([&](Time trial) { return at(trial).margins[guard]; }, start_.time,
                             start_.margins[guard], end_.time, end_.margins[guard]);
    if (time < end_.time) {
        evaluate_point(end_, time);
    }
}

double Flow::area(std::size_t shown) const {
    return (end_.time - start_.time) *
           (start_.shown[shown] + 4 * middle_.shown[shown] + end_.shown[shown]) / 6;
}

void Flow::widen(std::size_t shown, double& least, double& most) {
    const double first = start_.shown[shown];
    const double middle = middle_.shown[shown];
    const double last = end_.shown[shown];
    least = std::min({least, first, middle, last});
    most = std::max({most, first, middle, last});
    if (const auto time = peak(first, middle, last, most + 1e-14 * std::abs(most))) {
        most = std::max(most, at(*time).shown[shown]);
    }
    if (const auto time = peak(-first, -middle, -last, 1e-14 * std::abs(least) - least)) {
        least = std::min(least, at(*time).shown[shown]);
    }
}

} // namespace strata::continuous
