/// A site with the plan of its run, and the search for the highest load that meets a goal.
#pragma once

#include <strata/kernel/analysis/findings.hpp>
#include <strata/system/site/config.hpp>

namespace strata::site {

/// A service-level goal, such as "p99 < 500ms".
struct Goal {
    /// Throws `Error`.
    static Goal parse(const std::string& text);

    std::string statistic;
    double limit = 0;
    double most_failing =
        /// The largest share of requests that may fail. Without this limit, dropping the slow
        /// requests would meet any goal.
        0;
};

struct Capacity {
    struct Trial {
        double level = 0;
        Estimate figure;
        double failing = 0;
        bool overloaded = false;
        bool meets = false;
    };

    double level = 0; ///< 0 if no load meets the goal
    /// The interval runs from the highest load whose whole interval meets the goal, to the lowest
    /// whose interval fails.
    std::array<double, 2> interval{};
    bool unbounded = false; ///< even the highest load tried met the goal
    std::vector<Trial> trials;
};

struct SiteSimulator {
    /// Throws `Error`.
    explicit SiteSimulator(ModelSource& source);

    /// Runs the site at the load `level`, in place of the configured load.
    Findings run(double level, const Control& control) const;

    /// Every trial has the same random numbers. The search ends when it has bounded the capacity to
    /// within 1%.
    Capacity find_capacity(const Control& control) const;

    SiteConfig config;
    Plan plan;
    std::optional<Goal> goal;
};

} // namespace strata::site
