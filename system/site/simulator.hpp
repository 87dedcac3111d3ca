/// A site with the plan of its run, and the search for the highest load that meets a goal.
#pragma once

#include <strata/kernel/analysis/findings.hpp>
#include <strata/system/site/config.hpp>

namespace strata::site {

/// "p99 < 500ms"
struct Goal {
    /// Throws `Error`.
    static Goal parse(const std::string& text);

    std::string statistic;
    double limit = 0;
    double most_failing =
        0; ///< the share of requests; else losing the slow ones would meet any goal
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
    /// From the highest load whose whole interval meets the goal, to the lowest whose interval
    /// fails.
    std::array<double, 2> interval{};
    bool unbounded = false; ///< the highest load that was tried met it
    std::vector<Trial> trials;
};

struct SiteSimulator {
    /// Throws `Error`.
    explicit SiteSimulator(ModelSource& source);

    /// At `level`, in place of the configured load.
    Findings run(double level, const Control& control) const;

    /// Every trial has the same random numbers. The search ends within 1%.
    Capacity find_capacity(const Control& control) const;

    SiteConfig config;
    Plan plan;
    std::optional<Goal> goal;
};

} // namespace strata::site
