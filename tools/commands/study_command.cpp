#include <strata/frontend/replay.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/tools/commands/study_command.hpp>
#include <strata/tools/output/progress.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata {

StudyCommand::StudyCommand(const StudyOptions& options, CodeMap* code)
    : options_(options), code_(code), policies_(options.machine.policies(plugins_)),
      input_(options.input) {}

/// The flags are keys too, so that a result records them and repeats them.
std::vector<Setting> StudyCommand::settings() const {
    std::vector<Setting> all = options_.machine.settings();
    for (const auto& [name, value] : {std::pair{"skip", input_.skip},
                                      {"warmup", options_.warmup},
                                      {"instructions", input_.instructions},
                                      {"seed", options_.seed}}) {
        if (value) {
            all.push_back(
                {fmt::format("run.{}", name), std::to_string(*value), fmt::format("--{}", name)});
        }
    }
    return all;
}

void StudyCommand::open(const SetupRecord& setup, const RunLength& length,
                        std::string_view command) {
    resolved_ = setup.resolved;
    length_ = length;
    input_.skip = length.skip;
    if (input_.path.empty()) {
        const auto& recorded = setup.loaded.input;
        // A result may come from anyone, so it never starts a program by itself.
        if (!recorded || InputDescription{.format = recorded->format}.is_program()) {
            throw UsageError(fmt::format(
                "{0} needs a trace or a program: strata {0} INPUT, or - for standard input",
                command));
        }
        input_.path = recorded->path;
        input_.format = input_.format.empty() ? recorded->format : input_.format;
        input_.program.natively = false;
        input_.allow_truncated |= recorded->allow_truncated;
    }
    TraceOptions reading = input_.trace_options();
    for (const Parameter& parameter : resolved_) {
        if (parameter.key == "paging.page") {
            reading.page = parse_size(parameter.shown).value_or(0);
        }
    }
    reading.code = code_;
    ProgramOptions& program = input_.program;
    program.seed = length.seed;
    program.limit =
        length.goal() == 0 ? 0 : length.skip + std::min(length.goal(), Range{}.most - length.skip);
    program.output_to_errors |= options_.results.take_standard_output();
    trace_.emplace(open_input(input_.path, reading, program));
    interrupt_ = &catch_interrupts();
    std::vector<std::string> inputs = setup.loaded.files;
    inputs.insert(inputs.end(), options_.machine.plugins.begin(), options_.machine.plugins.end());
    inputs.push_back(input_.path);
    outputs_.emplace(inputs);
}

void StudyCommand::refuse_stream() const {
    const bool references = traits().kind == StreamKind::references;
    throw Error(fmt::format("{}: this {} trace holds only {}; give it to `strata {}`",
                            trace_->name(), trace_->format(), name_of(traits().kind),
                            references ? "cache" : "branch"));
}

Result StudyCommand::run(const Study& study, bool show_progress) {
    Extent extent;
    {
        Progress progress(length_.goal(), trace_->file());
        Replay replay(*trace_, interrupt_);
        extent = study(replay, show_progress
                                   ? OnProgress([&](std::uint64_t used) { progress.update(used); })
                                   : nullptr);
    }
    const bool partial = extent.stream_ended && *interrupt_;
    if (extent.measured == 0 && !partial) {
        if (const auto outcome = trace_->outcome(); outcome && !outcome->fault.empty()) {
            throw Error(trace_->name() + ": " + outcome->fault);
        }
        throw Error(fmt::format("{}: the trace has only {}, and none is left to measure after the "
                                "warm-up; lower --warmup",
                                trace_->name(), trace_->extent()));
    }
    Result result = result_of(*trace_, input_, extent.stream_ended && !partial, length_.goal());
    result.config = resolved_;
    result.partial = partial;
    result.warmed = extent.warmed;
    for (const LoadedPlugin& plugin : plugins_) {
        if (std::none_of(resolved_.begin(), resolved_.end(), [&](const Parameter& each) {
                return each.key.ends_with(plugin.key) && each.shown == plugin.name;
            })) {
            result.warnings.push_back(fmt::format(
                "the plug-in {0} was loaded and not used; choose it with --set {1}{2}={0}",
                plugin.name, plugin.key == ".predictor" ? "branch" : "l1d", plugin.key));
        }
    }
    return result;
}

} // namespace strata
