/// Markov chains in discrete and continuous time, solved and simulated.
#pragma once

#include <strata/kernel/analysis/findings.hpp>
#include <strata/kernel/analysis/model.hpp>
#include <strata/kernel/matrix.hpp>

namespace strata {

struct MarkovChain {
    /// Reads the keys `chain.*`. Throws `Error`.
    static MarkovChain read(Parameters& parameters);

    /// The probability of going from each state to each other one over the horizon.
    Matrix transitions() const;
    std::vector<double> transient() const;

    struct LongRun {
        /// The share of the time in each state, on average over all paths from the start.
        std::vector<double> shares;
        std::size_t closed_classes = 0; ///< the closed classes that a path can end in
    };
    LongRun long_run() const;

    bool continuous = false;
    std::vector<std::string> states;
    /// The transition matrix, or in continuous time the generator matrix, whose rows sum to 0.
    Matrix moves;
    std::vector<double> start;
    double horizon = 0; ///< in steps or time; 0 if no transient is wanted
};

struct MarkovSimulator {
    using OnJump = std::function<void(Time, std::size_t state)>;

    /// Throws `Error`.
    explicit MarkovSimulator(Parameters& parameters);

    /// Estimates `steady.STATE` from one long path, or from many if paths can end in different
    /// classes. `on_jump` is called for each jump of the first path.
    Findings simulate_long_run(const Control& control = {}, const OnJump& on_jump = {}) const;
    /// Estimates `transient.STATE` from many short paths.
    Findings simulate_transient(const Control& control = {}) const;

    MarkovChain chain;
    MarkovChain::LongRun long_run;
    Plan plan;
    std::uint64_t paths = 0;
};

} // namespace strata
