/// A run of a model of any kind, and its what-if: the same run with each station faster.
#pragma once

#include <strata/experiments/models/prepared_model.hpp>
#include <strata/experiments/prepared_job.hpp>

namespace strata::experiments {

class ModelRun final : public PreparedJob {
public:
    explicit ModelRun(const ModelJob& job);

    const std::vector<std::string>& files() const override { return source_.files(); }
    std::string_view progress_unit() const override { return "customers"; }
    Result run(const Control& control, const Observers& observers) override;

    const PreparedModel& model() const { return *model_; }
    const Parameters& parameters() const { return source_.parameters; }
    const std::vector<Parameter>& config() const { return config_; }

private:
    Result run_model(PreparedModel& model, const Control& control, const TextSink& path) const;
    void try_faster(double factor, const Control& control, Result& result);

    std::optional<double> what_if_;
    ModelSource source_;
    Parameters unread_; // the source's parameters before the model read them
    std::unique_ptr<PreparedModel> model_;
    std::vector<Parameter> config_;
    std::vector<Parameter> speeds_; // the keys `*.speed`, which a what-if multiplies in turn
};

} // namespace strata::experiments
