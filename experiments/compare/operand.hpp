/// One thing that a comparison is given: a saved result, or a run that has to be made first.
#pragma once

#include <strata/experiments/experiment.hpp>

namespace strata::experiments {

/// How to get the result of an operand.
struct Recipe {
    enum class Kind { saved, machine, model };

    Kind kind;
    std::string file;  ///< a result, a preset or machine file, or a model; empty for a queue
    std::string input; ///< of a machine; empty for that of the result which `file` is
    std::vector<Setting> settings;
};

/// For an operand that is no change to the first. Throws `Error`.
Recipe recipe_for(const std::string& word, const CompareJob& job);

class Operand {
public:
    /// Reads and checks it, and runs nothing yet. Throws `Error`.
    Operand(const Recipe& recipe, const CompareJob& job);

    const std::vector<std::string>& files() const { return files_; }
    bool is_model() const { return recipe_.kind == Recipe::Kind::model; }

    /// How to make it again, with the settings in `word` on top.
    Recipe changed(const std::string& word) const;

    /// A new result goes through its JSON, so that it compares just as if it had been saved.
    Result result(const Control& control);

private:
    void load();
    Settings settings(const CompareJob& job, const Settings& of_its_kind,
                      const char* count_key) const;
    RunJob machine_job(const CompareJob& job) const;
    ModelJob model_job(const CompareJob& job) const;

    Recipe recipe_;
    std::vector<std::string> files_;
    std::optional<Result> saved_;
    std::optional<Experiment> experiment_;
};

} // namespace strata::experiments
