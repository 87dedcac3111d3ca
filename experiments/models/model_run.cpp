#include <strata/experiments/compare/what_if.hpp>
#include <strata/experiments/models/model_run.hpp>

#include <fmt/core.h>

namespace strata::experiments {
namespace {

/// "station.cpu.speed" is the speed of "cpu".
std::string station_of(const std::string& key) {
    const std::string section = key.substr(0, key.rfind('.'));
    return section == "queue" ? "service" : section.substr(section.rfind('.') + 1);
}

std::vector<Parameter> speeds_in(const Parameters& parameters) {
    std::vector<Parameter> speeds;
    for (const char* kind : {"queue", "network", "website", "disk"}) {
        std::ranges::copy_if(parameters.resolved(), std::back_inserter(speeds),
                             [&](const Parameter& each) {
                                 return each.key.ends_with(".speed") && each.key != "load.speed" &&
                                        std::holds_alternative<double>(each.value) &&
                                        parameters.chose("model", kind);
                             });
    }
    if (speeds.empty()) {
        throw UsageError("--what-if is for queues, networks, web sites and disks, whose stations "
                         "can be made faster; try a change with `strata compare MODEL KEY=VALUE`");
    }
    return speeds;
}

} // namespace

ModelRun::ModelRun(const ModelJob& job)
    : what_if_(job.what_if), source_(job.model, job.settings), unread_(source_.parameters) {
    source_.may_run_natively = job.allow_native;
    // A result is repeated with its what-if, unless it only serves as the model of another run.
    if (!what_if_ && !job.events && job.settings.empty()) {
        what_if_ = source_.what_if;
    }
    model_ = prepare_model(source_, job.events);
    model_->detailed = job.detailed;
    config_ = source_.parameters.resolved();
    if (job.events && !model_->has_events()) {
        throw UsageError("--events means nothing to this kind of model; leave it out");
    }
    if (what_if_ && job.events) {
        throw UsageError("--events follows one run, and --what-if makes several; leave one out");
    }
    if (what_if_) {
        speeds_ = speeds_in(source_.parameters);
    }
}

Result ModelRun::run(const Control& control, const Observers& observers) {
    if (observers.on_path && !model_->has_path()) {
        throw UsageError("--path means nothing to this kind of model; leave it out");
    }
    Result result =
        run_model(*model_, control_of_part(control, 0, 1 + speeds_.size()), observers.on_path);
    if (what_if_ && !result.partial) {
        result.what_if = what_if_;
        try_faster(*what_if_, control, result);
    }
    return result;
}

Result ModelRun::run_model(PreparedModel& model, const Control& control,
                           const TextSink& path) const {
    const std::string& file = source_.path();
    Result result{
        .input = {file.empty() ? source_.parameters.peek("queue.kendall") : file, "model"},
        .config = source_.parameters.resolved(),
        .warnings = source_.warnings,
        .given = source_.parameters.given_keys()};
    std::ranges::copy(source_.parameters.unused_warnings(), std::back_inserter(result.warnings));
    model.run(control, path, result);
    return result;
}

void ModelRun::try_faster(double factor, const Control& control, Result& result) {
    std::vector<Trial> trials;
    for (const Parameter& speed : speeds_) {
        source_.parameters = unread_;
        source_.parameters.next_layer();
        source_.parameters.set(speed.key, fmt::format("{}", factor * std::get<double>(speed.value)),
                               "--what-if");
        source_.parameters.rederive_defaults();
        Result faster =
            run_model(*prepare_model(source_),
                      control_of_part(control, 1 + trials.size(), 1 + speeds_.size()), {});
        if (faster.partial) {
            result.partial = true;
            result.warnings.push_back(
                fmt::format("--what-if was interrupted after {} of {} stations", trials.size(),
                            speeds_.size()));
            break;
        }
        const std::string station = station_of(speed.key);
        trials.push_back({factor == 2 ? station + " twice as fast"
                                      : fmt::format("{} {:g} times as fast", station, factor),
                          std::move(faster)});
    }
    const bool capacity = result.find("capacity") != nullptr;
    add_what_if(trials, capacity ? "capacity" : "response.mean", !capacity, result);
}

} // namespace strata::experiments
