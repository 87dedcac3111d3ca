#include <strata/experiments/compare/comparison_run.hpp>
#include <strata/traces/input/byte_source.hpp>

#include <fmt/core.h>

#include <filesystem>

namespace strata::experiments {
namespace {

constexpr std::size_t most_operands = 26;

void check_usage(const CompareJob& job) {
    if (job.measured.empty() && job.operands.size() < 2) {
        throw UsageError("compare needs two things or more, or one with --measured DATA, as in\n"
                         "  strata compare before.json after.json\n"
                         "  strata compare default inorder --on TRACE\n"
                         "  strata compare model.toml KEY=VALUE");
    }
    if (job.operands.empty()) {
        throw UsageError(
            "--measured needs a model or its result: strata compare MODEL --measured DATA");
    }
    if (job.operands.size() > most_operands) {
        throw UsageError(fmt::format("compare takes at most {} results; `strata sweep` makes a "
                                     "table of more",
                                     most_operands));
    }
    if (job.measured.empty() && !(job.column + job.unit).empty()) {
        throw UsageError("--column and --unit describe the data of --measured; give that too");
    }
    if (!job.measured.empty() && job.statistics.size() > 1) {
        throw UsageError("--measured holds the values of one --statistic; give only that");
    }
}

std::deque<Operand> prepare_operands(const CompareJob& job) {
    std::deque<Operand> operands;
    bool runs = false;
    bool uses_on = false;
    bool uses_machine = false;
    for (const std::string& word : job.operands) {
        std::error_code ignored;
        const bool change = word.find('=') != std::string::npos &&
                            !std::filesystem::exists(word, ignored) && !word.ends_with(".json");
        if (change && operands.empty()) {
            throw UsageError(fmt::format("{} changes the first thing named, so name that before it",
                                         quote(word)));
        }
        Recipe recipe = change ? operands[0].changed(word) : recipe_for(word, job);
        if (recipe.kind == Recipe::Kind::machine && recipe.input.empty()) {
            recipe.input = job.on;
        }
        runs |= recipe.kind != Recipe::Kind::saved;
        uses_on |= recipe.input == job.on;
        uses_machine |= recipe.input == word;
        operands.emplace_back(recipe, job);
    }
    if (!runs && (job.count || !job.settings.empty() || !job.model_settings.empty() ||
                  !job.machine_settings.empty())) {
        throw UsageError("saved results are compared as they are, so no flag can change them; to "
                         "run one again with a change, write `strata compare RESULT KEY=VALUE`");
    }
    if (!job.on.empty() && !uses_on) {
        throw UsageError("--on gives the input for machines, and none is named; leave it out");
    }
    if (job.machine != CompareJob().machine && !uses_machine) {
        throw UsageError("-m gives the machine for traces, and none is named; leave it out");
    }
    return operands;
}

/// Names head the columns of tables, so each has to be unlike the others.
std::string distinct(const std::string& word, const std::vector<NamedResult>& others) {
    std::string name = display_name(word);
    for (int copy = 2; name == "key" || name == "share" || name == "measured" ||
                       std::ranges::count(others, name, &NamedResult::name) > 0;
         ++copy) {
        name = fmt::format("{} ({})", display_name(word), copy);
    }
    return name;
}

void add_warnings(const NamedResult& named, Result& comparison) {
    for (const std::string& warning : named.result.warnings) {
        comparison.warnings.push_back(
            warning.starts_with(named.name) ? warning : named.name + ": " + warning);
    }
    if (named.result.partial) {
        comparison.warnings.push_back(named.name + ": the run was interrupted, and is partial");
    }
}

} // namespace

ComparisonRun::ComparisonRun(const CompareJob& job) : job_(job) {
    check_usage(job);
    operands_ = prepare_operands(job);
    for (const Operand& operand : operands_) {
        files_.insert(files_.end(), operand.files().begin(), operand.files().end());
    }
    if (!job.measured.empty()) {
        files_.push_back(job.measured);
        measured_ = read_measurements(job.measured, job.column, job.unit, warnings_);
    }
}

std::string_view ComparisonRun::progress_unit() const {
    return std::ranges::any_of(operands_, &Operand::is_model) ? "customers" : "records";
}

Result ComparisonRun::run(const Control& control, const Observers& /*observers*/) {
    Result result{.input = {job_.operands[0], "comparison"}, .warnings = warnings_};
    for (std::size_t i = 0; i < operands_.size(); ++i) {
        results_.push_back({distinct(job_.operands[i], results_),
                            operands_[i].result(control_of_part(control, i, operands_.size()))});
        if (control.interrupted()) {
            result.partial = true;
            return result;
        }
        add_warnings(results_.back(), result);
    }
    const ComparisonFocus focus{job_.statistics,
                                job_.confidence.value_or(confidence_of(results_[0].result))};
    if (measured_) {
        validation_.emplace(results_, *measured_, focus, result);
    } else {
        comparison_.emplace(results_, focus).add_to(result);
    }
    return result;
}

} // namespace strata::experiments
