/// A model file with the user's settings over it, and the data files that it names.
#pragma once

#include <strata/kernel/variates/distribution.hpp>

namespace strata {

class ModelSource {
public:
    /// `path` is a model file, an earlier result, or empty for settings alone. Throws `Error`.
    ModelSource(const std::string& path, const std::vector<Setting>& settings);
    ModelSource(const ModelSource&) = delete;
    ModelSource& operator=(const ModelSource&) = delete;

    /// Finds a file that the model names: beside the model, or else from the working folder. It is
    /// one of `files` from then on.
    std::string locate(const std::string& name);

    /// For distributions that read data.
    ColumnReader column_reader();

    /// Every file that was read, which no output may replace.
    const std::vector<std::string>& files() const { return files_; }

    /// The model's own file: for an earlier result, the one that it came from.
    const std::string& path() const { return path_; }

    Parameters parameters;
    std::vector<std::string> warnings;
    /// A model may come from anyone, so it starts no program for this machine unless the user says
    /// so.
    bool may_run_natively = false;
    std::optional<double> what_if; ///< that of the earlier result, if the model is one

private:
    std::string path_;
    std::vector<std::string> models_; // beside which data may lie
    std::vector<std::string> files_;
};

} // namespace strata
