#include <strata/experiments/results/result.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/config/machine_file.hpp>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace strata {
namespace {

using Json = nlohmann::ordered_json;

Json input_json(const InputDescription& input) {
    Json json{{"path", input.path},
              {"format", input.format},
              {"wrappers", input.wrappers},
              {"allow_truncated", input.allow_truncated}};
    if (input.length) {
        json["length"] = *input.length;
    }
    return json;
}

Json program_json(const ProgramOptions& program, const Outcome& outcome) {
    const auto or_null = [](std::optional<int> value) { return value ? Json(*value) : Json(); };
    Json json{{"arguments", program.arguments},    {"start_at", program.start_at},
              {"region", program.region},          {"exit_status", or_null(outcome.exit_status)},
              {"signal", or_null(outcome.signal)}, {"fault", outcome.fault}};
    if (program.memory) {
        json["memory"] = *program.memory;
    }
    return json;
}

} // namespace

std::string_view strata_version() {
    return STRATA_VERSION;
}

std::string InputDescription::kind() const {
    std::string text = format;
    for (auto wrapper = wrappers.rbegin(); wrapper != wrappers.rend(); ++wrapper) {
        text += ", " + *wrapper;
    }
    return text;
}

const Statistic* Result::find(std::string_view name) const {
    const auto found = std::find_if(stats.begin(), stats.end(),
                                    [&](const Statistic& each) { return each.name == name; });
    return found == stats.end() ? nullptr : &*found;
}

double Result::number(std::string_view name) const {
    const Statistic* statistic = find(name);
    if (statistic == nullptr) {
        std::vector<std::string> names(stats.size());
        std::ranges::transform(stats, names.begin(), &Statistic::name);
        throw Error("there is no statistic " + quote(name) + suggestion(name, names));
    }
    return statistic->number();
}

const ResultTable* Result::table(std::string_view name) const {
    const auto found = std::ranges::find(tables, name, &ResultTable::name);
    return found == tables.end() ? nullptr : &*found;
}

const ResultTable::Cell& ResultTable::at(std::size_t row, std::string_view column) const {
    const auto found = std::ranges::find(columns, column);
    if (found == columns.end() || row >= rows()) {
        throw Error(fmt::format("the table {} has no row {} with a column {}{}", name, row,
                                quote(column),
                                found == columns.end() ? suggestion(column, columns) : ""));
    }
    return cells[row * columns.size() + (found - columns.begin())];
}

std::vector<std::string> Result::sections_with(std::string_view ending) const {
    std::vector<std::string> sections;
    for (const Statistic& statistic : stats) {
        const std::size_t dot = statistic.name.rfind('.');
        if (statistic.name.substr(dot + 1) == ending) {
            sections.push_back(statistic.name.substr(0, dot));
        }
    }
    return sections;
}

std::string Result::count(std::string_view name) const {
    return format_count(static_cast<std::uint64_t>(number(name)));
}

std::string ending_of(const Outcome& outcome) {
    if (outcome.signal) {
        return fmt::format("ended by signal {} ({})", *outcome.signal, strsignal(*outcome.signal));
    }
    return outcome.exit_status ? fmt::format("exit status {}", *outcome.exit_status)
                               : "stopped before its end";
}

std::string Result::json() const {
    const auto to_json = [](const auto& value) { return Json(value); };
    Json all{{"schema", result_schema},    {"version", strata_version()},
             {"input", input_json(input)}, {"config", Json::object()},
             {"warnings", warnings},       {"partial", partial},
             {"stats", Json::object()},    {"intervals", Json::object()},
             {"exact", Json::object()},    {"series", Json::object()}};
    if (input.is_program() && cores.empty()) {
        all["program"] = program_json(input.program, outcome);
    }
    for (const CoreInput& core : cores) {
        Json& entry = all["inputs"].emplace_back(input_json(core.input));
        if (core.input.is_program()) {
            entry["program"] = program_json(core.input.program, core.outcome);
        }
    }
    // Members are appended without a look-up, which takes linear time in an ordered object.
    const auto append = [&all](const char* object, const std::string& name, Json value) {
        all[object].get_ref<Json::object_t&>().emplace_back(name, std::move(value));
    };
    for (const Parameter& parameter : config) {
        append("config", parameter.key, std::visit(to_json, parameter.value));
    }
    for (const Statistic& statistic : stats) {
        if (statistic.value.is_undefined()) { // JSON has no infinity, so that is null as well
            append("stats", statistic.name, nullptr);
            all["undefined"].push_back(statistic.name);
        } else {
            append("stats", statistic.name, std::visit(to_json, statistic.value));
        }
        if (const auto interval = intervals.find(statistic.name); interval != intervals.end()) {
            append("intervals", statistic.name, interval->second);
        }
        if (const auto value = exact.find(statistic.name); value != exact.end()) {
            append("exact", statistic.name, value->second);
        }
    }
    for (const Snapshots::Series& each : series) {
        all["series"][each.name] = each.totals;
    }
    for (const ResultTable& table : tables) {
        Json& rows = all["tables"][table.name] = Json::array();
        const std::size_t width = table.columns.size();
        for (std::size_t i = 0; i < table.cells.size(); ++i) {
            if (width == 0 || i % width == 0) {
                rows.emplace_back();
            }
            (width == 0 ? rows.back() : rows.back()[table.columns[i % width]]) =
                std::visit(to_json, table.cells[i]);
        }
    }
    if (what_if) {
        all["what_if"] = *what_if;
    }
    if (given) {
        all["given"] = *given;
    }
    if (!answer.empty()) {
        all["answer"] = answer;
    }
    Json::object_t meanings;
    for (const Statistic& statistic : stats) {
        if (!statistic.unit.empty() || !statistic.description.empty()) {
            meanings.emplace_back(statistic.name, Json{{"unit", statistic.unit},
                                                       {"description", statistic.description}});
        }
    }
    if (!meanings.empty()) {
        all["meanings"] = std::move(meanings);
    }
    return all.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string ResultTable::csv() const {
    std::string text = csv_line(columns.empty() ? Row{name} : columns);
    Row row;
    for (const Cell& cell : cells) {
        row.push_back(std::visit([](const auto& value) { return fmt::format("{}", value); }, cell));
        if (row.size() >= columns.size()) {
            text += csv_line(row);
            row.clear();
        }
    }
    return text;
}

std::string Result::csv() const {
    for (const ResultTable& table : tables) {
        if (table.name == main_table) {
            return table.csv();
        }
    }
    Row names{"input", "partial"};
    Row values{input.path, partial ? "true" : "false"};
    for (std::size_t core = 1; core < cores.size(); ++core) {
        values[0] += " + " + cores[core].input.path;
    }
    if (input.is_program() && cores.empty()) {
        names.insert(names.end(), {"exit_status", "signal"});
        for (const std::optional<int> value : {outcome.exit_status, outcome.signal}) {
            values.push_back(value ? std::to_string(*value) : "");
        }
    }
    for (const Statistic& statistic : stats) {
        names.push_back(statistic.name);
        values.push_back(
            statistic.value.is_undefined()
                ? ""
                : std::visit([](auto value) { return fmt::format("{}", value); }, statistic.value));
        const auto add = [&](const char* ending, double value) {
            names.push_back(statistic.name + ending);
            values.push_back(fmt::format("{}", value));
        };
        if (const auto interval = intervals.find(statistic.name); interval != intervals.end()) {
            add(".low", interval->second[0]);
            add(".high", interval->second[1]);
        }
        if (const auto value = exact.find(statistic.name); value != exact.end()) {
            add(".exact", value->second);
        }
    }
    return csv_line(names) + csv_line(values);
}

} // namespace strata
