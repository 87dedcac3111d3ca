#include <strata/experiments/results/saved_result.hpp>
#include <strata/kernel/error.hpp>
#include <strata/system/config/machine_file.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <filesystem>

namespace strata {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t largest_result = std::size_t{1} << 30;
constexpr int deepest_nesting = 16;

/// Copying a value recurses. The parser's own callback would take quadratic time on long tables.
void check_json_nesting(std::string_view json, const std::string& name) {
    int depth = 0;
    bool quoted = false;
    for (std::size_t at = 0; at < json.size(); ++at) {
        const char c = json[at];
        if (c == '"') {
            quoted = !quoted;
        } else if (quoted) {
            at += c == '\\' ? 1 : 0;
        } else if (c == ']' || c == '}') {
            --depth;
        } else if ((c == '[' || c == '{') && ++depth > deepest_nesting) {
            throw Error(name + ": this JSON is nested too deeply to be a result");
        }
    }
}

/// A part that may be left out is empty then.
const Json& part(const Json& json, const char* name, const Json& empty) {
    return json.contains(name) ? json.at(name) : empty;
}

double number_of(const Json& json) {
    return json.is_null() ? std::numeric_limits<double>::infinity() : json.get<double>();
}

void read_input(const Json& json, const Json& owner, InputDescription& input, Outcome& outcome) {
    input.path = json.at("path");
    input.format = json.at("format");
    input.wrappers = json.value("wrappers", std::vector<std::string>());
    input.allow_truncated = json.value("allow_truncated", false);
    if (json.contains("length")) {
        input.length = json.at("length").get<std::uint64_t>();
    }
    if (!owner.contains("program")) {
        return;
    }
    const Json& program = owner.at("program");
    const auto or_none = [](const Json& value) {
        return value.is_null() ? std::nullopt : std::optional(value.get<int>());
    };
    program.at("arguments").get_to(input.program.arguments);
    input.program.start_at = program.at("start_at");
    input.program.region = program.at("region");
    if (program.contains("memory")) {
        input.program.memory = program.at("memory").get<std::uint64_t>();
    }
    outcome.exit_status = or_none(program.at("exit_status"));
    outcome.signal = or_none(program.at("signal"));
    outcome.fault = program.at("fault");
}

Parameter parameter_of(const std::string& key, const Json& json) {
    Parameter parameter{.key = key, .shown = json.dump()};
    if (json.is_boolean()) {
        parameter.value = json.get<bool>();
    } else if (json.is_number_unsigned()) {
        parameter.value = json.get<std::uint64_t>();
    } else if (json.is_string()) {
        parameter.value = parameter.shown = json.get<std::string>();
    } else if (json.is_array()) {
        const auto items = json.get<std::vector<std::string>>();
        parameter.shown.clear();
        for (const std::string& item : items) {
            parameter.shown += (parameter.shown.empty() ? "" : ",") + item;
        }
        parameter.value = items;
    } else {
        parameter.value = number_of(json);
    }
    return parameter;
}

ResultTable::Cell cell_of(const Json& json) {
    if (json.is_string()) {
        return json.get<std::string>();
    }
    if (json.is_boolean()) {
        return json.get<bool>();
    }
    if (json.is_number_unsigned()) {
        return json.get<std::uint64_t>();
    }
    if (json.is_number_integer()) {
        return json.get<std::int64_t>();
    }
    return number_of(json);
}

ResultTable table_of(const std::string& name, const Json& rows) {
    ResultTable table{name};
    if (!rows.empty() && rows.front().is_object()) {
        for (const auto& column : rows.front().items()) {
            table.columns.push_back(column.key());
        }
    }
    for (const Json& row : rows) {
        if (table.columns.empty()) {
            table.cells.push_back(cell_of(row));
        }
        for (const std::string& column : table.columns) {
            table.cells.push_back(cell_of(row.at(column)));
        }
    }
    return table;
}

Result result_of(const Json& json) {
    const Json empty = Json::object();
    Result result;
    read_input(json.at("input"), json, result.input, result.outcome);
    for (const Json& input : part(json, "inputs", empty)) {
        CoreInput& core = result.cores.emplace_back();
        read_input(input, input, core.input, core.outcome);
    }
    result.warnings = json.value("warnings", std::vector<std::string>());
    result.partial = json.value("partial", false);
    for (const auto& [key, value] : json.at("config").items()) {
        result.config.push_back(parameter_of(key, value));
    }
    result.answer = json.value("answer", "");
    if (json.contains("given")) {
        result.given = json.at("given").get<std::vector<std::string>>();
    }
    if (json.contains("what_if")) {
        result.what_if = json.at("what_if").get<double>();
    }
    const auto undefined = json.value("undefined", std::set<std::string>());
    const Json& meanings = part(json, "meanings", empty);
    for (const auto& [name, value] : json.at("stats").items()) {
        const Json& meaning = part(meanings, name.c_str(), empty);
        Statistic& statistic = result.stats.emplace_back(
            Statistic{name, meaning.value("unit", ""), meaning.value("description", "")});
        if (value.is_null() && undefined.contains(name)) {
            statistic.value = Ratio{};
        } else if (value.is_number_unsigned()) {
            statistic.value = value.get<std::uint64_t>();
        } else {
            statistic.value = number_of(value);
        }
    }
    for (const auto& [name, ends] : part(json, "intervals", empty).items()) {
        result.intervals[name] = {number_of(ends.at(0)), number_of(ends.at(1))};
    }
    for (const auto& [name, value] : part(json, "exact", empty).items()) {
        result.exact[name] = number_of(value);
    }
    for (const auto& [name, totals] : part(json, "series", empty).items()) {
        std::vector<double>& read = result.series.emplace_back(Snapshots::Series{name}).totals;
        std::transform(totals.begin(), totals.end(), std::back_inserter(read), number_of);
    }
    for (const auto& [name, rows] : part(json, "tables", empty).items()) {
        result.tables.push_back(table_of(name, rows));
    }
    return result;
}

} // namespace

Result parse_result(std::string_view json, const std::string& name) {
    check_json_nesting(json, name);
    try {
        const Json all = Json::parse(json);
        if (all.at("schema").get<std::int64_t>() > result_schema) {
            throw Error(fmt::format("{}: the result has schema {}, and this Strata reads up to {}; "
                                    "upgrade Strata",
                                    name, all.at("schema").dump(), result_schema));
        }
        return result_of(all);
    } catch (const nlohmann::json::exception& error) {
        const std::string_view reason = error.what();
        throw Error(fmt::format("{}: this is not a whole result of `--json`: {}", name,
                                reason.substr(reason.find(' ') + 1, 200)));
    }
}

Result load_result(const std::string& path) {
    std::error_code ignored;
    const std::string file =
        std::filesystem::is_directory(path, ignored) ? path + "/sweep.json" : path;
    return parse_result(read_text_file(file, largest_result), display_name(file));
}

} // namespace strata
