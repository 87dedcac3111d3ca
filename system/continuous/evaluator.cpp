#include <strata/system/continuous/evaluator.hpp>

#include <fmt/core.h>

namespace strata::continuous {
namespace {

/// At this value of the unknown, a linear residual gives its slope alone. The constant term is lost
/// in rounding, and no nearly equal numbers are subtracted.
constexpr double huge_unknown = 0x1p300;

/// A state beyond this has blown up. The cube of this limit is still finite.
constexpr double blown_up = 1e100;

} // namespace

Evaluator::Evaluator(const Spec& spec)
    : values(spec.initial_values()), spec_(spec), sampled_(spec.histories.size()) {
    for (const Equation& equation : spec.equations) {
        Rule rule{equation.unknown, spec.compile(equation.right, values), std::nullopt, nullptr};
        if (!equation.direct) {
            rule.left = spec.compile(equation.left, values);
        }
        if (spec.variables[rule.unknown].role == Variable::Role::sequence) {
            rule.history = &*std::ranges::find(spec.histories, rule.unknown,
                                               [](auto& each) { return each.slots.back(); });
        }
        rules_.push_back(std::move(rule));
    }
}

double Evaluator::residual(const Rule& rule, double unknown) {
    values[rule.unknown] = unknown;
    return (*rule.left)() - rule.right();
}

double Evaluator::solve_linear(const Rule& rule) {
    const double at_zero = residual(rule, 0);
    return 0 - at_zero / ((residual(rule, huge_unknown) - at_zero) / huge_unknown);
}

void Evaluator::begin_period(std::int64_t number) {
    for (std::size_t i = 0; number > 0 && i < sampled_.size(); ++i) {
        const std::vector<Slot>& slots = spec_.histories[i].slots;
        for (std::size_t age = 0; age + 1 < slots.size(); ++age) {
            values[slots[age]] = age + 2 == slots.size() ? sampled_[i] : values[slots[age + 1]];
        }
    }
    if (spec_.period_count) {
        values[*spec_.period_count] = static_cast<double>(number);
    }
    for (const Rule& rule : rules_) {
        const bool given =
            rule.history != nullptr && rule.history->given.contains(number + rule.history->lead);
        values[rule.unknown] =
            given ? rule.history->given.at(number + rule.history->lead) : solve(rule);
    }
    for (std::size_t i = 0; i < sampled_.size(); ++i) {
        sampled_[i] = values[spec_.histories[i].slots.back()];
    }
}

std::string Evaluator::describe_values(const std::vector<Reference>& references, Slot but) const {
    constexpr std::size_t most_named = 6;
    std::set<Slot> named;
    std::string text;
    for (const Reference& reference : references) {
        const auto found = spec_.slots.find(reference.name());
        if (found != spec_.slots.end() && found->second != but && named.size() < most_named &&
            named.insert(found->second).second) {
            text += fmt::format("{}{} = {:.6g}", text.empty() ? ", where " : ", ", found->first,
                                values[found->second]);
        }
    }
    return text;
}

void Evaluator::check_values() const {
    const auto blows_up = [&](Slot slot, const std::string& place, bool by_steps) {
        throw Error(fmt::format(
            "{}: the solution blows up: {} passes {:g} by time {:.6g}; check the model's signs{}",
            place, spec_.variables[slot].name, blown_up, values[Spec::time],
            by_steps && spec_.stepping.is_fixed()
                ? ", or else solver.step is too long: shorten it, or set solver.method=stiff"
                : ", or end the run sooner"));
    };
    for (const State& state : spec_.states) {
        if (!(std::abs(values[state.value]) <= blown_up)) {
            blows_up(state.value, spec_.file, true);
        }
    }
    for (const Equation& equation : spec_.equations) {
        const double value = values[equation.unknown];
        const Variable& unknown = spec_.variables[equation.unknown];
        if (!std::isfinite(value)) {
            equation.left.refuse(
                fmt::format("{} is {} at time {:.6g}{}; {}", unknown.name,
                            std::isnan(value) ? "not a number" : "infinite", values[Spec::time],
                            describe_values(equation.references(), equation.unknown),
                            std::isnan(value)
                                ? "look for 0/0, or keep a root or a logarithm in range with max()"
                                : "the solution blows up, or something is divided by 0"));
        }
        if (unknown.role == Variable::Role::sequence && std::abs(value) > blown_up) {
            blows_up(equation.unknown, equation.left.place, false);
        }
    }
}

void Evaluator::check_form() {
    // The trial values have no pattern, and have both signs in the second trial, so that no term
    // vanishes.
    for (const double lowest : {0.2, -0.4}) {
        for (Slot slot = 0; slot < values.size(); ++slot) {
            values[slot] = lowest + 0.7 * std::fmod(0.618034 * static_cast<double>(slot + 1), 1);
        }
        for (std::size_t i = 0; i < rules_.size(); ++i) {
            const Rule& rule = rules_[i];
            const double before = values[rule.unknown];
            if (!rule.left || !std::isfinite(residual(rule, before))) {
                continue;
            }
            const double at_zero = residual(rule, 0);
            const double slope = (residual(rule, huge_unknown) - at_zero) / huge_unknown;
            for (const double trial : {-1.9, 0.7, 1e3}) {
                const double found = residual(rule, trial);
                const double size =
                    std::abs((*rule.left)()) + std::abs(at_zero) + std::abs(trial * slope);
                if (!(std::abs(found - at_zero - trial * slope) <= 1e-9 * size) ||
                    !std::isfinite(size)) {
                    spec_.equations[i].left.refuse(
                        fmt::format("this equation must give {0}, and is not linear in it; write "
                                    "it as {0} = ...",
                                    spec_.variables[rule.unknown].name));
                }
            }
            values[rule.unknown] = before;
        }
    }
}

} // namespace strata::continuous
