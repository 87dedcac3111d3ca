#include <strata/kernel/matrix.hpp>
#include <strata/system/continuous/equilibrium.hpp>

#include <fmt/core.h>

namespace strata::continuous {
namespace {

using Vector = std::vector<double>;

/// The Euclidean norm, which is infinite if any component is not a number.
double length_of(const Vector& vector) {
    double length = 0;
    for (const double part : vector) {
        length = std::hypot(length, part);
    }
    return std::isnan(length) ? forever : length;
}

class Newton {
public:
    explicit Newton(const Spec& spec)
        : spec_(spec), size_(spec.unknowns.size()), values_(spec.initial_values()),
          scales_(size_, 1) {
        for (const Equation& equation : spec.equations) {
            left_.push_back(spec.compile(equation.left, values_));
            right_.push_back(spec.compile(equation.right, values_));
        }
        for (const InputSpec& input : spec.inputs) {
            Signal signal(input.waveform, Streams()("unused"));
            signal.move_to(values_[Spec::time]);
            values_[input.slot] = signal(values_[Spec::time]);
        }
    }

    Equilibrium solve(const Control& control) {
        std::size_t culprit = 0;
        // The first guesses may lie where the method cannot move, so other starting points follow.
        for (const double shift : {0.0, 0.37, -1.6, 13.0, -27.0, 1e3}) {
            for (std::size_t i = 0; i < size_; ++i) {
                unknown(i) = spec_.variables[spec_.unknowns[i]].initial +
                             shift * (1 + std::fmod(0.618034 * static_cast<double>(i), 1));
            }
            follow_definitions();
            differentiate();
            const Vector first_scales = scales_;
            for (int round = 0; round < 100 && improve(); ++round) {
                ++iterations_;
                if (control.interrupted()) {
                    return {.values = values_, .iterations = iterations_, .interrupted = true};
                }
            }
            differentiate();
            const Vector misses = residuals();
            if (length_of(misses) <= 1e-11) {
                if (isolated()) {
                    return {values_, iterations_, true};
                }
                // Equations that contradict each other seem to hold once the values are huge.
                scales_ = first_scales;
                if (length_of(residuals()) <= 1e-9) {
                    return {values_, iterations_, false};
                }
            }
            const auto miss = [](double x) { return std::isnan(x) ? forever : std::abs(x); };
            culprit =
                shift == 0 ? std::ranges::max_element(misses, {}, miss) - misses.begin() : culprit;
        }
        spec_.equations[culprit].left.refuse(
            "no equilibrium was found, and this equation is the farthest from holding; check that "
            "none contradicts or repeats the others, and put guesses under [initial]");
    }

private:
    double& unknown(std::size_t i) { return values_[spec_.unknowns[i]]; }

    void follow_definitions() {
        for (std::size_t i = 0; i < size_; ++i) {
            if (spec_.equations[i].direct && std::isfinite(right_[i]())) {
                values_[spec_.equations[i].unknown] = right_[i]();
            }
        }
    }

    /// Each equation's residual, as a share of the size of its terms.
    Vector residuals() const {
        Vector all(size_);
        for (std::size_t i = 0; i < size_; ++i) {
            all[i] = (left_[i]() - right_[i]()) / scales_[i];
        }
        return all;
    }

    /// Computes the Jacobian and the equations' scales. The matrix has a row for each unknown, in
    /// units of that unknown's size.
    void differentiate() {
        scales_.assign(size_, 1);
        const Vector here = residuals();
        Vector terms(size_);
        jacobian_ = zero_matrix(size_);
        units_.resize(size_);
        for (std::size_t j = 0; j < size_; ++j) {
            const double middle = unknown(j);
            // The change grows until it shows above the rounding of larger terms.
            for (double unit = std::max(std::abs(middle), 1e-6); unit < 1e30 + std::abs(middle) * 2;
                 unit *= 1e4) {
                const double change = 1e-6 * unit;
                unknown(j) = middle + change;
                const Vector above = residuals();
                unknown(j) = middle - change;
                const Vector below = residuals();
                unknown(j) = middle;
                bool shows = false;
                for (std::size_t i = 0; i < size_; ++i) {
                    const double up = above[i] - here[i];
                    const double down = here[i] - below[i];
                    const double rise = !std::isfinite(down) ? up
                                        : !std::isfinite(up) ? down
                                                             : (up + down) / 2;
                    jacobian_[j][i] = rise / change * unit;
                    shows |= std::abs(up) > 1e-10 * (std::abs(left_[i]()) + std::abs(right_[i]()));
                }
                units_[j] = unit;
                if (shows) {
                    break;
                }
            }
            for (std::size_t i = 0; i < size_; ++i) {
                terms[i] += std::abs(jacobian_[j][i]);
            }
        }
        for (std::size_t i = 0; i < size_; ++i) {
            scales_[i] = std::max(terms[i] + std::abs(left_[i]()) + std::abs(right_[i]()), 1e-300);
            for (Vector& row : jacobian_) {
                row[i] /= scales_[i];
            }
        }
    }

    /// Takes as much of Newton's step as brings the equations nearer to holding.
    bool improve() {
        differentiate();
        const Vector here = residuals();
        const std::optional<Vector> step = solve_left(jacobian_, here);
        const Vector before = values_;
        for (int halvings = 0; step && halvings < 40; ++halvings) {
            for (std::size_t j = 0; j < size_; ++j) {
                unknown(j) =
                    before[spec_.unknowns[j]] - std::ldexp((*step)[j] * units_[j], -halvings);
            }
            if (length_of(residuals()) < length_of(here)) {
                return length_of(here) > 1e-15;
            }
        }
        std::ranges::copy(before, values_.begin());
        return false;
    }

    bool isolated() {
        for (Vector& row : jacobian_) {
            const double length = length_of(row);
            std::ranges::for_each(row, [&](double& slope) { slope /= length; });
        }
        Vector push(size_);
        for (std::size_t i = 0; i < size_; ++i) {
            push[i] = std::sin(static_cast<double>(i * i + 1));
        }
        const std::optional<Vector> response = solve_left(jacobian_, push);
        return response && length_of(*response) < 1e8;
    }

    const Spec& spec_;
    std::size_t size_;
    Vector values_;
    std::vector<Formula> left_;
    std::vector<Formula> right_;
    Vector scales_; // the size of each equation's terms
    Vector units_;  // the size of each unknown
    Matrix jacobian_;
    std::uint64_t iterations_ = 0;
};

/// Inputs are taken at the end of the run, or else at their last breakpoint.
void set_time(Spec& spec, Parameters& parameters) {
    Time time = 0;
    for (const InputSpec& input : spec.inputs) {
        const Waveform& waveform = input.waveform;
        if (waveform.period > 0 || waveform.amplitude != 0) {
            const std::string key = "inputs." + spec.variables[input.slot].name;
            parameters.refuse(key, "never settles, so there is no equilibrium; run it in time");
        }
        time =
            std::max(time, round_time(waveform.pieces.empty() ? 0 : waveform.pieces.back().from));
    }
    spec.variables[Spec::time].initial =
        parameters.duration("run.until", time, "the time at which inputs are taken (--until)");
}

/// The likeliest cause of too few equations is a misspelt name: one that occurs only once, and not
/// alone on a left side.
[[noreturn]] void refuse_count(Spec& spec, const std::map<Slot, std::vector<std::size_t>>& uses) {
    const auto doubt = [&](Slot slot) {
        const std::vector<std::size_t>& users = uses.at(slot);
        const bool defined = std::ranges::any_of(users, [&](std::size_t i) {
            const std::optional<Reference> left = spec.equations[i].left.lone();
            return left && left->stem == spec.variables[slot].name;
        });
        return users.size() + (defined ? spec.equations.size() : 0);
    };
    std::string names;
    for (std::size_t i = 0; i < spec.unknowns.size() && i <= 12; ++i) {
        names += (i == 0 ? "" : ", ") + (i < 12 ? spec.variables[spec.unknowns[i]].name : "...");
    }
    const std::string count =
        fmt::format("an equilibrium needs an equation for each unknown, and has {} for {} ({})",
                    spec.equations.size(), spec.unknowns.size(), names);
    if (spec.unknowns.size() < spec.equations.size()) {
        throw Error(spec.file + ": " + count);
    }
    const Slot likeliest = *std::ranges::min_element(spec.unknowns, {}, doubt);
    spec.equations[uses.at(likeliest)[0]].left.refuse(fmt::format(
        "{}; is {} an undefined variable?", count, quote(spec.variables[likeliest].name)));
}

} // namespace

void arrange_equilibrium(Spec& spec, Parameters& parameters) {
    constexpr std::size_t most_equations = 200;
    if (spec.equations.size() > most_equations) {
        throw Error(
            fmt::format("{}: an equilibrium has at most {} equations", spec.file, most_equations));
    }
    set_time(spec, parameters);
    std::set<std::string> constants{"pi", "e"};
    for (const Equation& equation : spec.equations) {
        if (const std::optional<Reference> left = equation.left.lone()) {
            constants.erase(left->stem);
        }
    }
    std::map<Slot, std::vector<std::size_t>> uses;
    for (std::size_t i = 0; i < spec.equations.size(); ++i) {
        for (const Reference& reference : spec.equations[i].references()) {
            const std::string& stem = reference.stem;
            if (constants.contains(stem) && reference.name() == stem) {
                continue;
            }
            if (!spec.slots.contains(stem)) {
                const std::string key = "initial." + stem;
                const double guess =
                    parameters.has(key)
                        ? spec.read_constant(parameters, key, "",
                                             "the first guess at the variable's equilibrium")
                        : 1;
                spec.unknowns.push_back(spec.add({stem, Variable::Role::defined, guess}));
            }
            uses[spec.slots[stem]].push_back(i);
            if (reference.primes == 0) {
                spec.slots[reference.name()] = spec.slots[stem];
            } else if (!spec.slots.contains(reference.name())) {
                spec.add({reference.name()}); // a derivative is 0 at an equilibrium
            }
        }
    }
    if (spec.unknowns.size() != spec.equations.size()) {
        refuse_count(spec, uses);
    }
    for (Equation& equation : spec.equations) {
        const std::optional<Reference> left = equation.left.lone();
        if (left && spec.slots.contains(left->name()) && !parameters.has("initial." + left->stem)) {
            equation.unknown = spec.slots[left->name()];
            equation.direct = spec.variables[equation.unknown].role == Variable::Role::defined;
        }
    }
    spec.shown.insert(spec.shown.begin(), spec.unknowns.begin(), spec.unknowns.end());

    // These keys are accepted and ignored, so that a file written for a run in time can be solved
    // as it stands.
    std::vector<std::string> keys{"solver.step",       "solver.tolerance",
                                  "solver.period",     "solver.absolute_tolerance",
                                  "solver.most_steps", "output.every"};
    for (const std::string& name : parameters.members("initial")) {
        if (spec.slots.contains(name.substr(0, name.find_first_of("'[")))) {
            keys.push_back("initial." + name);
        }
    }
    for (const std::string& key : keys) {
        if (parameters.has(key)) {
            const bool is_guess = parameters.was_read(key);
            parameters.text(key, "", "a setting that only a run in time uses");
            if (!is_guess && parameters.place_of(key).starts_with("--")) {
                parameters.note_unused(key, "an equilibrium is solved for without a run in time");
            }
        }
    }
}

Equilibrium find_equilibrium(const Spec& spec, const Control& control) {
    return Newton(spec).solve(control);
}

} // namespace strata::continuous
