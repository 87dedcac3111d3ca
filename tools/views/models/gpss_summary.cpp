#include <strata/experiments/models/gpss_moves.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/models/estimates.hpp>
#include <strata/tools/views/models/gpss_report.hpp>
#include <strata/tools/views/models/gpss_summary.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// The clock, the busiest server and the slowest queue.
std::string gpss_headline(const gpss::RunSnapshot& census, const Result& result) {
    const gpss::EntityFigures* busiest = nullptr;
    const gpss::EntityFigures* slowest = nullptr;
    for (const gpss::EntityFigures& entity : census.entities) {
        if (entity["utilization"] > (busiest == nullptr ? 0 : (*busiest)["utilization"])) {
            busiest = &entity;
        } else if (entity.family == gpss::Family::queue &&
                   entity["avg_time"] > (slowest == nullptr ? 0 : (*slowest)["avg_time"])) {
            slowest = &entity;
        }
    }
    const auto shown = [&](const gpss::EntityFigures& entity, const char* figure) {
        return with_interval(result, fmt::format("{}.{}.{}", name_of(entity.family),
                                                 lower_case(entity.name), figure));
    };
    std::string text = "Clock " + with_interval(result, "clock");
    if (busiest != nullptr) {
        text +=
            fmt::format("; utilization of {} {}", busiest->name, shown(*busiest, "utilization"));
    }
    if (slowest != nullptr) {
        text +=
            fmt::format("; mean time in queue {} {}", slowest->name, shown(*slowest, "avg_time"));
    }
    return text + "\n";
}

std::vector<std::string> main_statistics(const Result& result) {
    std::vector<std::string> names;
    for (const Statistic& statistic : result.stats) {
        const std::string& name = statistic.name;
        const std::string last = name.substr(name.rfind('.') + 1);
        if (name == "clock" || name.starts_with("savevalue.") || name.starts_with("block.") ||
            name.starts_with("ampervariable.") || last == "utilization" || last == "avg_time" ||
            last == "avg_contents" || last == "mean") {
            names.push_back(name);
        }
    }
    return names;
}

std::string gpss_run_rows(const models::GpssDetails& model) {
    const Findings& findings = model.results.findings;
    const gpss::RunOptions& options = model.simulator.options;
    std::string run = findings.replications == 1
                          ? "one; --replications gives intervals"
                          : format_count(findings.replications) + " replications";
    if (options.warm_up > 0) {
        run += fmt::format("; after a warm-up of {}{}", format_real(options.warm_up),
                           model.simulator.plan.by_time() ? " time units" : " counts");
    }
    return aligned(
        {{"Model",
          fmt::format("{}, {} blocks",
                      model.simulator.program.dialect == gpss::Dialect::h ? "GPSS/H" : "GPSS World",
                      model.simulator.program.block_count())},
         {"Runs", run + (findings.partial ? "; interrupted, so partial" : "")}},
        "ll");
}

/// What the model printed, and its standard reports.
std::string printed(const gpss::Output& output, gpss::Dialect dialect) {
    const bool several = models::has_several_reports(output);
    std::string text;
    std::uint64_t number = 0;
    for (const auto& item : output.items) {
        if (const auto* line = std::get_if<std::string>(&item)) {
            text += *line + "\n";
            continue;
        }
        const auto& census = std::get<gpss::RunSnapshot>(item);
        text += text.empty() || text.ends_with("\n\n") ? "" : "\n";
        if (several) {
            text += fmt::format("Report {}, from the START on line {}\n", ++number, census.line);
        }
        text += standard_report(census, dialect) + "\n";
    }
    return text;
}

} // namespace

std::string summarize_gpss(const models::GpssDetails& model, const Result& result) {
    const gpss::Results& results = model.results;
    const Findings& findings = results.findings;
    std::string text =
        gpss_headline(results.first.last, result) + "\n" + gpss_run_rows(model) + "\n";
    if (findings.replications > 1) {
        text += estimate_table(result, main_statistics(result), model.simulator.plan.confidence) +
                (results.first.output.items.empty() && !model.events ? "" : "\nThe first run:\n\n");
    }
    if (model.events) {
        text += trace_text(model.moves) +
                (model.moves.size() < model.simulator.options.most_moves
                     ? "\n"
                     : "The trace ends here; gpss.trace_from and gpss.trace_moves show more\n\n");
    }
    text += printed(results.first.output, model.simulator.program.dialect);
    return text.substr(0, text.find_last_not_of('\n') + 1) + "\n";
}

} // namespace strata
