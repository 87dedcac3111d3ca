#include <strata/kernel/quantity.hpp>
#include <strata/queueing/gpss/simulator.hpp>
#include <strata/tools/models/model_study.hpp>
#include <strata/tools/views/models/estimates.hpp>
#include <strata/tools/views/models/gpss_report.hpp>
#include <strata/traces/input/byte_source.hpp>

#include <fmt/core.h>

namespace strata::models {
namespace {

using gpss::Census;
using gpss::Family;

void add_table(ResultTable table, Result& result) {
    if (!table.cells.empty()) {
        result.tables.push_back(std::move(table));
    }
}

void add_blocks(const Census& census, Result& result) {
    ResultTable blocks{"blocks",
                       {"number", "label", "block", "operands", "line", "entries", "current"}};
    ResultTable flows{"flows", {"from", "to", "count"}};
    std::uint64_t number = 0;
    for (const gpss::BlockFigures& block : census.blocks) {
        const gpss::Instruction& code = *block.code;
        blocks.cells.insert(blocks.cells.end(),
                            {++number, code.label, code.name, code.operands,
                             std::uint64_t{code.line}, block.total, block.current});
        for (const auto& [to, count] : block.flows) {
            flows.cells.insert(flows.cells.end(), {number, std::uint64_t{to}, count});
        }
    }
    add_table(std::move(blocks), result);
    add_table(std::move(flows), result);
}

void add_cells(const Census& census, Result& result) {
    ResultTable frequencies{"frequencies", {"table", "up_to", "count"}};
    ResultTable matrices{"matrices", {"matrix", "row", "column", "value"}};
    for (const gpss::EntityFigures& entity : census.entities) {
        const std::string name = lower_case(entity.name);
        const auto columns = static_cast<std::uint64_t>(entity["columns"]);
        for (std::uint64_t i = 0; i < entity.cells.size(); ++i) {
            if (entity.family == Family::table) {
                const double limit = entity["first"] + static_cast<double>(i) * entity["width"];
                frequencies.cells.insert(
                    frequencies.cells.end(),
                    {name,
                     i + 1 < entity.cells.size() ? ResultTable::Cell(limit) : std::string("inf"),
                     static_cast<std::uint64_t>(entity.cells[i])});
            } else if (entity.cells[i] != 0) {
                matrices.cells.insert(matrices.cells.end(),
                                      {name, i / columns + 1, i % columns + 1, entity.cells[i]});
            }
        }
    }
    add_table(std::move(frequencies), result);
    add_table(std::move(matrices), result);
}

void add_trace(const std::vector<gpss::Move>& moves, Result& result) {
    ResultTable table{"trace",
                      {"time", "transaction", "blocks", "outcome", "current_chain", "future_chain",
                       "user_chains"}};
    for (const gpss::Move& move : moves) {
        table.cells.insert(table.cells.end(),
                           {move.time, move.transaction, path_of(move), move.outcome,
                            move.current_chain, move.future_chain, move.user_chains});
    }
    add_table(std::move(table), result);
}

/// The clock, the busiest server and the slowest queue.
std::string headline(const Census& census, const Result& result) {
    const gpss::EntityFigures* busiest = nullptr;
    const gpss::EntityFigures* slowest = nullptr;
    for (const gpss::EntityFigures& entity : census.entities) {
        if (entity["utilization"] > (busiest == nullptr ? 0 : (*busiest)["utilization"])) {
            busiest = &entity;
        } else if (entity.family == Family::queue &&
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

class GpssModel final : public ModelStudy {
public:
    GpssModel(ModelSource& source, bool events)
        : study_(source.parameters, display_name(source.path())), events_(events) {}

    std::string run(const Control& control, OutputFile* /*path*/, Result& result) override {
        std::vector<gpss::Move> moves;
        const gpss::Results results = simulate(control, moves);
        const Findings& findings = results.findings;
        result.stats.push_back(
            {"run.replications", "runs", "that were made", findings.replications});
        add_findings(findings, result);
        std::rotate(result.stats.begin(), result.stats.begin() + 1, result.stats.end());
        add_blocks(results.first.last, result);
        add_cells(results.first.last, result);
        add_trace(moves, result);

        std::string text = headline(results.first.last, result) + "\n" + describe(findings) + "\n";
        if (findings.replications > 1) {
            text += estimate_table(result, main_statistics(result), study_.plan.confidence) +
                    (results.first.output.items.empty() && !events_ ? "" : "\nThe first run:\n\n");
        }
        if (events_) {
            text +=
                trace_text(moves) +
                (moves.size() < study_.options.most_moves
                     ? "\n"
                     : "The trace ends here; gpss.trace_from and gpss.trace_moves show more\n\n");
        }
        text += printed(results.first.output, result);
        return text.substr(0, text.find_last_not_of('\n') + 1) + "\n";
    }

    std::vector<Statistic> statistics() const override {
        std::vector<Statistic> all = study_.statistics();
        all.push_back({"run.replications", "runs", "that were made"});
        return all;
    }

    bool has_events() const override { return true; }

private:
    /// The last moves of a run that fails show how it came to that.
    gpss::Results simulate(const Control& control, std::vector<gpss::Move>& moves) const {
        try {
            return study_.run(control, events_ ? &moves : nullptr);
        } catch (const Error& error) {
            if (moves.empty()) {
                throw;
            }
            const std::string trace = trace_text(moves);
            throw Error(error.what() + ("\n" + trace.substr(0, trace.size() - 1)));
        }
    }

    std::string describe(const Findings& findings) const {
        const gpss::RunOptions& options = study_.options;
        std::string run = findings.replications == 1
                              ? "one; --replications gives intervals"
                              : format_count(findings.replications) + " replications";
        if (options.warm_up > 0) {
            run += fmt::format("; after a warm-up of {}{}", format_real(options.warm_up),
                               study_.plan.by_time() ? " time units" : " counts");
        }
        return aligned(
            {{"Model",
              fmt::format("{}, {} blocks",
                          study_.program.dialect == gpss::Dialect::h ? "GPSS/H" : "GPSS World",
                          study_.program.block_count())},
             {"Runs", run + (findings.partial ? "; interrupted, so partial" : "")}},
            "ll");
    }

    /// Where there are several reports, the table `reports` has the statistics of each.
    std::string printed(const gpss::Output& output, Result& result) const {
        const auto is_report = [](const auto& item) { return item.index() == 0; };
        const bool several = std::ranges::count_if(output.items, is_report) > 1;
        ResultTable lines{"printed"};
        ResultTable reports{"reports", {"report", "line", "statistic", "value"}};
        std::string text;
        std::uint64_t number = 0;
        for (const auto& item : output.items) {
            if (const auto* line = std::get_if<std::string>(&item)) {
                text += *line + "\n";
                lines.cells.emplace_back(*line);
                continue;
            }
            const auto& census = std::get<Census>(item);
            text += text.empty() || text.ends_with("\n\n") ? "" : "\n";
            if (several) {
                text +=
                    fmt::format("Report {}, from the START on line {}\n", ++number, census.line);
                for (const gpss::Measured& each : census.measured()) {
                    reports.cells.insert(reports.cells.end(),
                                         {number, std::uint64_t{census.line}, each.statistic.name,
                                          each.statistic.number()});
                }
            }
            text += standard_report(census, study_.program.dialect) + "\n";
        }
        add_table(std::move(lines), result);
        add_table(std::move(reports), result);
        return text;
    }

    gpss::Simulator study_;
    bool events_;
};

} // namespace

ModelKind gpss_kind() {
    return {"gpss", "a GPSS/H or GPSS World model, in its own file", "gpss",
            [](ModelSource& source, bool events) -> std::unique_ptr<ModelStudy> {
                return std::make_unique<GpssModel>(source, events);
            }};
}

} // namespace strata::models
