#include <strata/experiments/results/saved_result.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/labs/authoring/simulator.hpp>
#include <strata/labs/strings.hpp>
#include <strata/traces/tables/spreadsheet.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata::labs {
namespace {

constexpr Limits limits{120, std::uint64_t{16} << 30, std::uint64_t{256} << 20};

Value value_of(const ResultTable::Cell& cell) {
    return std::visit(
        []<class Type>(const Type& content) -> Value {
            if constexpr (std::is_same_v<Type, std::string>) {
                return content;
            } else {
                return static_cast<double>(content);
            }
        },
        cell);
}

std::string failure_of(const ChildResult& child) {
    switch (child.cause) {
    case ChildResult::Cause::time:
        return fmt::format("it takes more than {} s", limits.seconds);
    case ChildResult::Cause::output:
        return fmt::format("it writes more than {}B", format_size(limits.output));
    case ChildResult::Cause::signal:
        return fmt::format("it was ended by signal {}", child.code);
    default:
        const std::size_t start = std::min(child.errors.rfind("strata: "), child.errors.size());
        return child.errors.substr(start, child.errors.find('\n', start) - start);
    }
}

} // namespace

RunValues parse_run_values(std::string_view json) {
    const Result result = parse_result(json, "the simulator's result");
    RunValues values;
    for (const Statistic& statistic : result.stats) {
        values.statistics[statistic.name] = statistic.number();
    }
    for (const auto& [name, value] : result.exact) {
        values.statistics["exact." + name] = value;
    }
    for (const auto& [name, ends] : result.intervals) {
        values.statistics["low." + name] = ends[0];
        values.statistics["high." + name] = ends[1];
    }
    for (const ResultTable& table : result.tables) {
        std::vector<Values>& rows = values.tables[table.name];
        const Row columns = table.columns.empty() ? Row{"value"} : table.columns;
        rows.resize(table.cells.size() / columns.size());
        for (std::size_t i = 0; i < table.cells.size(); ++i) {
            rows.at(i / columns.size())[columns[i % columns.size()]] = value_of(table.cells[i]);
        }
    }
    return values;
}

std::vector<Values> rows_of_csv(std::string_view csv) {
    const Spreadsheet sheet = Spreadsheet::parse(csv);
    std::vector<Values> rows;
    for (std::size_t i = 1; i < sheet.rows.size(); ++i) {
        Values& row = rows.emplace_back();
        for (std::size_t column = 0; column < sheet.rows[0].cells.size(); ++column) {
            const std::string cell = sheet.rows[i].cell(column);
            const std::optional<double> number = parse_real(cell);
            row[sheet.rows[0].cell(column)] = number ? Value(*number) : Value(cell);
        }
    }
    return rows;
}

std::string simulate(std::string_view command, const fs::path& folder, const Interrupt& interrupt) {
    const std::vector<std::string> words = split_command(command);
    ChildOptions launch{.folder = folder, .limits = limits};
    for (auto first = words.begin();;) {
        const auto last = std::find(first, words.end(), "|");
        launch.words.assign(first + (first != last && *first == "strata" ? 1 : 0), last);
        if (launch.words.empty() || launch.words[0] == "lab") {
            throw Error(quote(command) + " is no simulation; give a command such as cache or sim");
        }
        ChildResult child = run_child(launch, interrupt);
        if (!child.succeeded()) {
            throw Error(fmt::format("`{}` fails: {}", command, failure_of(child)));
        }
        if (last == words.end()) {
            return std::move(child.out);
        }
        write_files(folder, {{".piped", std::move(child.out)}});
        launch.input = folder / ".piped";
        first = last + 1;
    }
}

} // namespace strata::labs
