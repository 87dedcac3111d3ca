#include <strata/kernel/quantity.hpp>
#include <strata/tools/commands/branch.hpp>
#include <strata/tools/views/machine/summary.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

constexpr std::uint64_t usual_worst = 5;

std::string headline(const Result& result, const std::string& machine) {
    const auto predictor =
        std::find_if(result.config.begin(), result.config.end(),
                     [](const Parameter& each) { return each.key == "branch.predictor"; });
    std::vector<Row> rows = subject_of(result, machine);
    rows.push_back({"Predictor", fmt::format("{}, of {} bits", predictor->shown,
                                             result.count("branch.storage_bits"))});
    const bool instructions = result.find("branch.mpki") != nullptr;
    if (instructions) {
        rows.push_back(
            {"Conditional",
             fmt::format("{} of {} mispredicted", result.count("branch.conditional.mispredictions"),
                         result.count("branch.conditional.branches"))});
    }
    return fmt::format("{:.2f}% mispredicted: {} of {} branches{}\n\n{}",
                       100 * result.number("branch.misprediction_rate"),
                       result.count("branch.mispredictions"), result.count("branch.branches"),
                       instructions ? fmt::format(", {:.2f} MPKI", result.number("branch.mpki"))
                                    : "",
                       aligned(rows, "ll"));
}

/// Adds them to the result too.
std::string worst_branches(const std::vector<BranchRun::Site>& sites, Result& result) {
    ResultTable table{"worst", {"address", "executions", "taken", "mispredictions"}};
    std::vector<Row> rows{{"Worst of " + result.count("branch.sites"), "executions", "taken",
                           "mispredictions", "share"}};
    for (const BranchRun::Site& site : sites) {
        const std::string address = fmt::format("{:#x}", site.address);
        table.cells.insert(table.cells.end(),
                           {address, site.executions, site.taken, site.mispredictions});
        rows.push_back({"  " + address, format_count(site.executions),
                        fmt::format("{:.1f}%", 100 * ratio(site.taken, site.executions)),
                        format_count(site.mispredictions),
                        fmt::format("{:.1f}%", 100 * static_cast<double>(site.mispredictions) /
                                                   result.number("branch.mispredictions"))});
    }
    result.tables.push_back(std::move(table));
    return sites.empty() ? "" : "\n" + aligned(rows, "lrrrr");
}

std::string final_tables(const Predictor& predictor, Result& result) {
    std::string text;
    for (const PredictorTable& table : predictor.tables()) {
        result.tables.push_back({table.name, {}, {table.values.begin(), table.values.end()}});
        text += fmt::format("\nFinal {} contents\n", table.name);
        for (std::size_t index = 0; index < table.values.size(); ++index) {
            text += fmt::format("{}\t{}\n", index, table.values[index]);
        }
    }
    return text;
}

} // namespace

ExitStatus branch_command(const BranchOptions& options) {
    StudyCommand command(options);
    const BranchRunConfig config = command.set_up<BranchRunConfig>();
    if (command.traits().kind == StreamKind::references) {
        command.refuse_stream();
    }
    Report report(options.results, command.outputs());
    BranchRun study(config, command.traits().kind);
    Result result = command.run([&](FrontEnd& front_end, const OnProgress& on_progress) {
        return study.run(front_end, on_progress);
    });
    result.stats = study.statistics().read();
    if (result.number("branch.branches") == 0 && !result.partial) {
        result.warnings.push_back(display_name(result.input.path) + ": the trace holds no branch");
    }
    std::string text = headline(result, options.machine.name());
    text += worst_branches(study.worst(options.worst.value_or(usual_worst)), result);
    if (options.tables) {
        text += final_tables(study.predictor(), result);
    }
    return report.deliver(result, text);
}

} // namespace strata
