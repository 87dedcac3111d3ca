/// A continuous or hybrid model as it was read and checked.
#pragma once

#include <strata/kernel/analysis/model.hpp>
#include <strata/kernel/formula.hpp>
#include <strata/queueing/discipline.hpp>
#include <strata/system/config/model_source.hpp>
#include <strata/system/continuous/integrator.hpp>
#include <strata/system/continuous/notation.hpp>
#include <strata/system/continuous/signal.hpp>

namespace strata::continuous {

/// A variable's place among all of a model's values.
using Slot = std::size_t;

struct Expression {
    /// Throws `Error` for bad syntax.
    std::vector<Reference> references() const;
    /// The reference, if the expression is a single name and nothing more.
    std::optional<Reference> lone() const;
    [[noreturn]] void refuse(std::string_view cause) const;

    std::string text;
    std::string place; ///< "wheel.toml:7: equations.motion"
};

struct Variable {
    enum class Role {
        given,    ///< the time, a parameter, an input or a server's count
        state,    ///< integrated from its derivative
        held,     ///< only events change it
        defined,  ///< computed by an equation, at every instant
        sequence, ///< computed by a difference equation, each period
    };

    std::string name;
    Role role = Role::given;
    double initial = 0;
    bool moves = false; ///< whether it changes between events
};

struct Equation {
    std::vector<Reference> references() const;

    Expression left;
    Expression right;
    std::string initial = "0"; ///< the initial value, from an integrator block
    Slot unknown = 0;
    bool direct = false; ///< the unknown is the left side, and is not in the right
};

struct State {
    Slot value = 0;
    Slot rate = 0;
};

/// A variable's values at neighbouring periods.
struct History {
    std::vector<Slot> slots; ///< the oldest first
    int lead = 0;            ///< periods from the present to the newest value
    /// Initial values by period, which take the place of the equation in those periods.
    std::map<std::int64_t, double> given;
};

struct InputSpec {
    Slot slot = 0;
    Waveform waveform;
};

struct EventSpec {
    struct Assignment {
        Expression target;
        Expression value;
        Slot slot = 0;
    };

    std::string name;
    Expression when; ///< empty for a timed event
    Time at = 0;
    Time every = 0;
    std::vector<Assignment> assignments;
    bool stops = false;
};

struct ServerSpec {
    std::string name;
    Distribution gaps;
    Distribution work;
    std::uint32_t servers = 1;
    std::uint32_t capacity = unlimited;
    Discipline discipline;
    double quantum = 0;
    Slot busy = 0;
    Slot in_queue = 0;
    Slot in_system = 0;
    /// These are the positions in `states` of the integrals of the speed and of a varying arrival
    /// rate.
    std::size_t work_state = 0;
    std::optional<std::size_t> arrival_state;
};

struct Spec {
    static constexpr Slot time = 0;

    /// Reads all the model's keys. Throws `Error`.
    explicit Spec(ModelSource& source);

    Slot add(Variable variable);
    /// Throws `Error`, at the place of `user`, for an undefined variable.
    Slot slot_of(const std::string& name, const Expression& user) const;
    /// The formula reads `values`, which has an item for each variable and must keep its address.
    /// Throws `Error`.
    Formula compile(const Expression& expression, const std::vector<double>& values) const;
    std::vector<double> initial_values() const;
    /// Reads a key that holds a number, or a formula of the parameters.
    double read_constant(Parameters& parameters, const std::string& key,
                         const std::string& fallback, std::string description) const;

    bool is_random() const;
    /// The time at which a run ends, unless it goes on to reach a precision.
    Time end() const { return plan.warm_up.value_or(0) + plan.until; }

    std::string file;
    Constants constants;
    std::vector<Variable> variables;
    std::map<std::string, Slot> slots;
    /// Once they are sorted, each equation comes after the equations that it needs.
    std::vector<Equation> equations;
    std::vector<State> states;
    std::vector<History> histories;
    std::optional<Slot> period_count;
    std::vector<InputSpec> inputs;
    std::vector<EventSpec> events;
    std::vector<ServerSpec> servers;
    std::vector<Slot> shown;

    bool equilibrium = false;
    std::vector<Slot> unknowns; ///< the unknowns of an equilibrium
    Stepping stepping;
    std::uint64_t most_steps = 0;
    Time period = 1;
    Time output_every = 0;
    Plan plan;
};

} // namespace strata::continuous
