/// What each kind of model provides, so that one job can run them all.
#pragma once

#include <strata/experiments/experiment.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/kernel/analysis/findings.hpp>
#include <strata/kernel/analysis/model.hpp>
#include <strata/system/config/model_source.hpp>

namespace strata {

using experiments::TextSink;

/// A model that has been read and checked. If a kind has a text summary of its own, its header in
/// `kinds/` declares a second base, with what that summary needs beyond the result.
class PreparedModel {
public:
    virtual ~PreparedModel() = default;

    /// Adds its statistics, tables and warnings to `result`. `path`, unless it is empty, takes the
    /// sample path as CSV.
    virtual void run(const Control& control, const TextSink& path, Result& result) = 0;

    /// The statistics that a run would give; their values do not matter.
    virtual std::vector<Statistic> statistics() const = 0;

    /// Whether it has a sample path to write, and an event table to show.
    virtual bool has_path() const { return false; }
    virtual bool has_events() const { return false; }

    /// Whether `run` is to add what only a page needs, such as the start of a sample path.
    bool detailed = false;
};

/// Each file in `kinds/` defines one of these under its own name.
struct ModelKind {
    std::string name;
    std::string description;
    std::string section; ///< a model with keys under this is of this kind, unless `model` is set
    /// Reads all its keys. With `events`, the run is to show each step. Throws `Error`.
    std::unique_ptr<PreparedModel> (*prepare)(ModelSource& source, bool events);
};

std::vector<ModelKind> model_kinds();

/// Throws `Error` for a bad value or an unknown key.
std::unique_ptr<PreparedModel> prepare_model(ModelSource& source, bool events = false);

/// Adds the estimates with their intervals, the histogram, the series and the warnings.
void add_findings(const Findings& findings, Result& result);

/// Adds those of `values` that the result has a statistic for.
void add_exact(const std::map<std::string, double>& values, Result& result);

std::vector<Statistic> statistics_of(const Measures& measures);

} // namespace strata
