/// A site with the plan of its run, and the search for the highest load that meets a goal.
#pragma once

#include <strata/kernel/analysis/findings.hpp>
#include <strata/system/site/busiest_period.hpp>

namespace strata::site {

/// A service-level goal, such as "p99 < 500ms".
struct Goal {
    /// Throws `Error`.
    static Goal parse(const std::string& text);

    std::string statistic;
    double limit = 0;
    /// The largest share of requests that may fail. Without this limit, dropping the slow requests
    /// would meet any goal.
    double most_failing = 0;
};

struct Capacity {
    struct Trial {
        double level = 0;
        Estimate figure;
        double failing = 0;
        bool overloaded = false;
        bool answered = false; ///< some request was answered, so that `figure` means something
        bool meets = false;
    };

    double level = 0; ///< 0 if no load meets the goal
    /// The interval runs from the highest load whose whole interval meets the goal, to the lowest
    /// whose interval fails.
    std::array<double, 2> interval{};
    bool unbounded = false;   ///< even the highest load tried met the goal
    bool interrupted = false; ///< the search did not end, so only `trials` is valid
    std::vector<Trial> trials;
};

struct SiteSimulator {
    /// Throws `Error`.
    explicit SiteSimulator(ModelSource& source);

    /// Reads the access log, if the load is one. That may take long, so it is not part of reading
    /// the settings. Throws `Error`.
    void read_log(const Control& control);

    /// Runs the site at the load `level`, in place of the configured load. `large_tiers`, unless it
    /// is null, gets the first replication's `Site::statistics_of_large_tiers`.
    Findings run(double level, const Control& control,
                 std::vector<Statistic>* large_tiers = nullptr) const;

    /// The busiest period of the log at the load `level`, by the demands that `findings` measured.
    BusiestPeriod busiest_period_at(double level, const Findings& findings) const;

    /// Every trial has the same random numbers. The search ends when it has bounded the capacity to
    /// within 1%. Of a log, this and all later runs replay only the busiest period.
    Capacity find_capacity(const Control& control);

    SiteConfig config;
    Plan plan;
    std::optional<Goal> goal;
};

} // namespace strata::site
