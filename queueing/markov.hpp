/// Markov chains in discrete and continuous time, solved and simulated.
#pragma once

#include <strata/kernel/analysis/findings.hpp>
#include <strata/kernel/analysis/model.hpp>
#include <strata/kernel/matrix.hpp>

namespace strata {

struct MarkovChain {
    /// The keys `chain.*`. Throws `Error`.
    static MarkovChain read(Parameters& parameters);

    /// From each state to each, over the horizon.
    Matrix transitions() const;
    std::vector<double> transient() const;

    struct LongRun {
        std::vector<double> shares;     ///< of the time, on average over all paths from the start
        std::size_t closed_classes = 0; ///< that a path can end in
    };
    LongRun long_run() const;

    bool continuous = false;
    std::vector<std::string> states;
    Matrix moves; ///< probabilities, or rates with each row summing to 0
    std::vector<double> start;
    double horizon = 0; ///< in steps or time; 0 if no transient is wanted
};

struct MarkovSimulator {
    using OnJump = std::function<void(Time, std::size_t state)>;

    /// Throws `Error`.
    explicit MarkovSimulator(Parameters& parameters);

    /// `steady.STATE`, from one long path; or from many, if paths can end in different classes.
    /// `on_jump` is told of the first path.
    Findings simulate_long_run(const Control& control = {}, const OnJump& on_jump = {}) const;
    /// `transient.STATE`, from many short paths.
    Findings simulate_transient(const Control& control = {}) const;

    MarkovChain chain;
    MarkovChain::LongRun long_run;
    Plan plan;
    std::uint64_t paths = 0;
};

} // namespace strata
