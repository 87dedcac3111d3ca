#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/machine/branch_summary.hpp>
#include <strata/tools/views/machine/summary.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata {
namespace {

std::string branch_headline(const Result& result, const std::string& machine) {
    const auto predictor =
        std::find_if(result.config.begin(), result.config.end(),
                     [](const Parameter& each) { return each.key == "branch.predictor"; });
    std::vector<Row> rows = subject_of(result, machine);
    rows.push_back({"Predictor", fmt::format("{}, of {} bits", predictor->shown,
                                             result.count("branch.storage_bits"))});
    if (result.number("branch.branches") == 0) {
        return "No branch was counted.\n\n" + aligned(rows, "ll");
    }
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

std::string worst_branches(const ResultTable& worst, const Result& result) {
    std::vector<Row> rows{{"Worst of " + result.count("branch.sites"), "executions", "taken",
                           "mispredictions", "share"}};
    for (std::size_t row = 0; row < worst.rows(); ++row) {
        const auto count = [&](const char* column) {
            return std::get<std::uint64_t>(worst.at(row, column));
        };
        rows.push_back({"  " + std::get<std::string>(worst.at(row, "address")),
                        format_count(count("executions")),
                        fmt::format("{:.1f}%", 100 * ratio(count("taken"), count("executions"))),
                        format_count(count("mispredictions")),
                        fmt::format("{:.1f}%", 100 * static_cast<double>(count("mispredictions")) /
                                                   result.number("branch.mispredictions"))});
    }
    return worst.cells.empty() ? "" : "\n" + aligned(rows, "lrrrr");
}

std::string final_contents(const ResultTable& table) {
    std::string text = fmt::format("\nFinal {} contents\n", table.name);
    for (std::size_t index = 0; index < table.cells.size(); ++index) {
        std::visit([&](const auto& value) { text += fmt::format("{}\t{}\n", index, value); },
                   table.cells[index]);
    }
    return text;
}

} // namespace

std::string summarize_branches(const Result& result, const std::string& machine) {
    std::string text = branch_headline(result, machine);
    for (const ResultTable& table : result.tables) {
        text += table.name == "worst" ? worst_branches(table, result) : final_contents(table);
    }
    return text;
}

} // namespace strata
