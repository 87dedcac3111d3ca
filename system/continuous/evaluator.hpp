/// Works out a model's equations, in order, from its time, states and inputs.
#pragma once

#include <strata/system/continuous/spec.hpp>

namespace strata::continuous {

class Evaluator {
public:
    explicit Evaluator(const Spec& spec);
    Evaluator(const Evaluator&) = delete;
    Evaluator& operator=(const Evaluator&) = delete;

    /// Evaluates every equation except the difference equations, which hold their values.
    void evaluate() {
        for (const Rule& rule : rules_) {
            if (rule.history == nullptr) {
                values[rule.unknown] = solve(rule);
            }
        }
    }

    /// Shifts each history by one period, and evaluates every equation. The first period is 0.
    void begin_period(std::int64_t number);

    /// Throws `Error` if a state has blown up, or an equation gave no finite value.
    void check_values() const;

    /// Throws `Error` for an equation that is not linear in what it must be solved for. The check
    /// leaves the values meaningless.
    void check_form();

    /// The values of some variables, for a message: ", where x = 1 and y = 2".
    std::string describe_values(const std::vector<Reference>& references, Slot but) const;

    std::vector<double> values; ///< by slot

private:
    struct Rule {
        Slot unknown;
        Formula right;
        std::optional<Formula> left; // empty if the left side is just the unknown
        const History* history;      // null unless it is a difference equation
    };

    double solve(const Rule& rule) { return rule.left ? solve_linear(rule) : rule.right(); }
    double solve_linear(const Rule& rule);
    double residual(const Rule& rule, double unknown);

    const Spec& spec_;
    std::vector<Rule> rules_;
    std::vector<double> sampled_; // each history's newest value, as its period began
};

} // namespace strata::continuous
