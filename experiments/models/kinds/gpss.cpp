#include <strata/experiments/models/gpss_files.hpp>
#include <strata/experiments/models/gpss_moves.hpp>
#include <strata/experiments/models/kinds/gpss.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/traces/input/byte_source.hpp>

#include <fmt/core.h>

namespace strata::models {
namespace {

using gpss::Family;
using gpss::RunSnapshot;

void add_table(ResultTable table, Result& result) {
    if (!table.cells.empty()) {
        result.tables.push_back(std::move(table));
    }
}

void add_blocks(const RunSnapshot& census, Result& result) {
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

void add_cells(const RunSnapshot& census, Result& result) {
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

/// The lines that the model printed. Where there are several reports, the table `reports` has the
/// statistics of each.
void add_printed(const gpss::Output& output, Result& result) {
    ResultTable lines{"printed"};
    ResultTable reports{"reports", {"report", "line", "statistic", "value"}};
    const bool several = has_several_reports(output);
    std::uint64_t number = 0;
    for (const auto& item : output.items) {
        if (const auto* line = std::get_if<std::string>(&item)) {
            lines.cells.emplace_back(*line);
        } else if (several) {
            const auto& census = std::get<RunSnapshot>(item);
            ++number;
            for (const gpss::Measured& each : census.measured()) {
                if (each.statistic.value.is_undefined()) {
                    continue;
                }
                reports.cells.insert(reports.cells.end(),
                                     {number, std::uint64_t{census.line}, each.statistic.name,
                                      each.statistic.number()});
            }
        }
    }
    add_table(std::move(lines), result);
    add_table(std::move(reports), result);
}

class GpssModel final : public PreparedModel, public GpssDetails {
public:
    GpssModel(ModelSource& source, bool with_events)
        : GpssDetails{gpss::Simulator(source.parameters, display_name(source.path()),
                                      data_file_reader(source)),
                      with_events} {
        if (!with_events) {
            for (const char* key : {"gpss.trace_from", "gpss.trace_moves"}) {
                source.parameters.note_unused(key, "there is no trace without --events");
            }
        }
    }

    void run(const Control& control, const TextSink& /*path*/, Result& result) override {
        results = simulate(control);
        const Findings& findings = results.findings;
        result.stats.push_back(
            {"run.replications", "runs", "the number of replications", findings.replications});
        add_findings(findings, result);
        std::rotate(result.stats.begin(), result.stats.begin() + 1, result.stats.end());
        add_blocks(results.first.last, result);
        add_cells(results.first.last, result);
        add_trace(moves, result);

        add_printed(results.first.output, result);
    }

    std::vector<Statistic> statistics() const override {
        std::vector<Statistic> all = simulator.statistics();
        all.push_back({"run.replications", "runs", "the number of replications"});
        return all;
    }

    bool has_events() const override { return true; }

private:
    /// The last moves of a run that fails show how it came to that.
    gpss::Results simulate(const Control& control) {
        try {
            return simulator.run(control, events ? &moves : nullptr);
        } catch (const Error& error) {
            if (moves.empty()) {
                throw;
            }
            const std::string trace = trace_text(moves);
            throw Error(error.what() + ("\n" + trace.substr(0, trace.size() - 1)));
        }
    }
};

} // namespace

bool has_several_reports(const gpss::Output& output) {
    return std::ranges::count_if(output.items, [](const auto& item) {
               return std::holds_alternative<RunSnapshot>(item);
           }) > 1;
}

ModelKind gpss_kind() {
    return {"gpss", "a GPSS/H or GPSS World model, in its own file", "gpss",
            [](ModelSource& source, bool events) -> std::unique_ptr<PreparedModel> {
                return std::make_unique<GpssModel>(source, events);
            }};
}

} // namespace strata::models
