/// The points of a sweep: every input with every combination of values.
#pragma once

#include <strata/experiments/models/model_run.hpp>
#include <strata/experiments/sweep/fingerprints.hpp>
#include <strata/experiments/sweep/spec.hpp>
#include <strata/system/config/setup.hpp>
#include <strata/system/sampling/sample_plan.hpp>

namespace strata::sweep {

/// What is kept of a point that has been checked.
struct Point {
    std::size_t index = 0; ///< in the grid; the input changes slowest, and the last axis fastest
    std::string id;        ///< a digest of all that decides its result
    std::vector<ResultTable::Cell> values; ///< one for each axis; a number where the key reads one
    std::string stream;      ///< equal for points that can be fed the same records; else empty
    std::uint64_t lines = 0; ///< in all its caches, as a measure of its memory
    std::string leads;       ///< the statistics that a random model puts first
};

/// A point that is ready to run.
struct Prepared {
    Point point;
    std::variant<std::unique_ptr<experiments::ModelRun>, RunConfig, CacheRunConfig, BranchRunConfig>
        config;
    std::vector<Parameter> resolved;
    std::vector<std::string> given;            ///< the keys that did not take their defaults
    std::map<std::string, std::string> unused; ///< the keys that have no effect, and why
    std::vector<std::string> unused_warnings;  ///< of those that the user set
    RunLength length;                          ///< of a run on a trace
    std::vector<std::string> traces;           ///< one for each core
    std::vector<std::string> files;            ///< whose content is part of the id
    std::vector<std::string> machine_files;
    std::string machine; ///< these two as its separate run would be given them
    experiments::Settings settings;

    bool is_sampled() const {
        const auto* timed = std::get_if<RunConfig>(&config);
        return timed != nullptr && timed->sample;
    }

    /// Null if the key was not read. `key` may be an alias.
    const Parameter* find(std::string_view key) const;
};

/// Several threads may use it at once.
class Grid {
public:
    /// Loads the plug-ins and spells out the ranges. Throws `Error`, also if it is too large.
    Grid(SweepSpec spec, Fingerprints& fingerprints);

    const SweepSpec& spec() const { return spec_; }
    const Policies& policies() const { return policies_; }
    /// About ranges that do not end where they were written to.
    const std::vector<std::string>& warnings() const { return warnings_; }
    std::size_t inputs() const { return spec_.mixes_inputs() ? 1 : spec_.inputs.size(); }
    std::size_t combinations() const { return combinations_; }
    std::size_t size() const { return inputs() * combinations_; }

    std::string input_at(std::size_t index) const;
    /// One for each axis, as they were written.
    std::vector<std::string> values_at(std::size_t index) const;
    /// "core.rob=64 core.width=2"
    std::string settings_at(std::size_t index) const;
    /// The same, after the input if there are several.
    std::string name_at(std::size_t index) const;

    /// Throws `Error` for a bad value or an unknown key.
    Prepared prepare(std::size_t index) const;

    /// Throws `Error` if a file of the point has been written since its id was made.
    void check_unchanged(const Prepared& prepared) const;

private:
    void spell_out_ranges();
    void count_combinations();
    Prepared configure(std::size_t index) const;
    void identify(Prepared& prepared) const;

    SweepSpec spec_;
    Fingerprints& fingerprints_;
    Policies policies_;
    std::vector<std::string> warnings_;
    std::size_t combinations_ = 1;
};

} // namespace strata::sweep
