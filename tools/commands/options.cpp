#include <strata/experiments/runs/trace_inputs.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/tools/commands/options.hpp>
#include <strata/tools/output/progress.hpp>
#include <strata/tools/report/page.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// A summary leads with its answer, and then goes on after a blank line or in indented rows.
std::string first_paragraph(std::string_view text) {
    constexpr int most_lines = 4;
    text.remove_prefix(std::min(text.find_first_not_of('\n'), text.size()));
    std::size_t end = 0;
    for (int line = 0;
         line < most_lines && end < text.size() && text[end] != '\n' && text[end] != ' '; ++line) {
        end = std::min(text.find('\n', end), text.size() - 1) + 1;
    }
    return std::string(text.substr(0, end));
}

} // namespace

std::vector<Setting> settings_of(const std::vector<std::string>& assignments,
                                 const std::vector<Setting>& flags) {
    std::vector<Setting> settings;
    settings.reserve(assignments.size() + flags.size());
    for (const std::string_view assignment : assignments) {
        settings.push_back(parse_assignment(assignment));
    }
    settings.insert(settings.end(), flags.begin(), flags.end());
    return settings;
}

std::vector<Setting> ReplayOptions::settings() const {
    std::vector<Setting> all = machine.settings();
    for (const auto& [name, value] : {std::pair{"skip", input.skip},
                                      {"warmup", warmup},
                                      {"instructions", input.instructions},
                                      {"seed", seed}}) {
        if (value) {
            all.push_back(
                {fmt::format("run.{}", name), std::to_string(*value), fmt::format("--{}", name)});
        }
    }
    return all;
}

Result run_in_terminal(experiments::Experiment& experiment, unsigned threads,
                       const experiments::Observers& observers, bool shows_progress) {
    Progress progress{std::string(experiment.progress_unit())};
    Control control{threads, &catch_interrupts()};
    if (shows_progress) {
        control.on_progress = progress.updater();
    }
    return experiment.run(control, observers);
}

std::string MachineOptions::name() const {
    std::string text = assignments.empty() ? machine : machine + " with";
    for (const std::string& assignment : assignments) {
        text += " " + assignment;
    }
    return text;
}

Report::Report(const ResultOptions& options, Outputs& outputs)
    : outputs_(outputs), json_(outputs.open(options.json)), csv_(outputs.open(options.csv)),
      html_(outputs.open(options.html)), text_(outputs.text()) {}

void Report::show(std::string_view text) {
    if (text_ != nullptr) {
        text_->write(text);
    } else {
        std::fwrite(text.data(), 1, text.size(), stderr);
    }
}

ExitStatus Report::deliver(const Result& result, std::string_view text) {
    for (const std::string& warning : result.warnings) {
        warn(warning);
    }
    if (json_ != nullptr || html_ != nullptr) {
        Result answered = result;
        // A sweep's text may tell how far the work has come, which is no part of its result.
        if (result.answer.empty() && result.input.format != "sweep") {
            answered.answer = first_paragraph(text);
        }
        if (json_ != nullptr) {
            json_->write(answered.json());
        }
        if (html_ != nullptr) {
            html_->write(report::page_of({{"", &answered}}));
        }
    }
    if (csv_ != nullptr) {
        csv_->write(result.csv());
    }
    if (text_ != nullptr) {
        text_->write(text);
    }
    outputs_.commit();
    experiments::require_no_fault(result);
    return result.partial ? ExitStatus::interrupted : ExitStatus::done;
}

} // namespace strata
