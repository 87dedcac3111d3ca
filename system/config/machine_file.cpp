#include <strata/kernel/quantity.hpp>
#include <strata/queueing/gpss/text.hpp>
#include <strata/system/config/machine_file.hpp>
#include <strata/system/config/presets.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <toml++/toml.h>

#include <algorithm>
#include <filesystem>

namespace strata {
namespace {

constexpr std::size_t largest_file = std::size_t{64} << 20; // a result may hold long tables
constexpr std::size_t most_files = 16;
constexpr int deepest_nesting = 16;

/// The text as the parser takes it. It allows only UTF-8 in comments, no line that ends in a bare
/// carriage return, and none of the no-break spaces that text from a web page has.
std::string cleaned(std::string_view given) {
    const std::string text = without_odd_spaces(given);
    std::string kept;
    char quote_mark = 0;
    bool comment = false;
    bool escaped = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        char c = text[at];
        at += c == '\r' && text[at + 1] == '\n' ? 1 : 0;
        if (c == '\n' || c == '\r') {
            c = '\n';
            comment = false;
            quote_mark = 0;
        } else if (!comment && quote_mark == 0) {
            comment = c == '#';
            quote_mark = c == '"' || c == '\'' ? c : '\0';
        } else if (c == quote_mark && !escaped) {
            quote_mark = 0;
        }
        escaped = quote_mark == '"' && c == '\\' && !escaped;
        if (!comment) {
            kept += c;
        }
    }
    return kept;
}

/// The parser recurses for each part of a dotted key, with no limit of its own. The points of a
/// long list of numbers are parted by commas, or lie in quotes.
void check_nesting(std::string_view text, const std::string& name) {
    int line = 1;
    int dots = 0;
    char quote_mark = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        line += c == '\n' ? 1 : 0;
        if (c == '\n' || (c == ',' && quote_mark == 0)) {
            dots = 0;
            quote_mark = 0;
        } else if (quote_mark != 0) {
            at += c == '\\' && quote_mark == '"' ? 1 : 0;
            quote_mark = c == quote_mark ? '\0' : quote_mark;
        } else if (c == '"' || c == '\'') {
            quote_mark = c;
        } else if (c == '.' && ++dots > 16 * deepest_nesting) {
            throw Error(fmt::format("{}:{}: keys are nested too deeply", name, line));
        }
    }
}

class Loader {
public:
    /// With no `command` it loads a model.
    Loader(std::string_view command, Parameters& parameters)
        : command_(command), noun_(command.empty() ? "model" : "machine"), parameters_(parameters) {
    }

    /// `folder` is that of the file that names it; `origin` is where it does.
    void load(const std::string& name, const std::filesystem::path& folder,
              const std::string& origin) {
        std::vector<std::string> names;
        for (const Preset& preset : presets()) {
            if (!command_.empty() && preset.name == lower_case(name)) {
                load_toml(preset.text, "preset " + lower_case(name), {});
                loaded_.first_user_layer = parameters_.layer() + 1;
                return;
            }
            names.emplace_back(preset.name);
        }
        const std::filesystem::path path = name == "-" ? "-" : folder / name;
        if (std::error_code ignored;
            name != "-" && !command_.empty() && (name.empty() || !exists(path, ignored))) {
            throw Error(fmt::format("{}: {} is neither a file nor a preset ({}){}", origin,
                                    quote(name), alternatives(names), suggestion(name, names)));
        }
        if (loaded_.files.size() == most_files) {
            throw Error(fmt::format("{}: files extend each other more than {} deep, or in a circle",
                                    origin, most_files));
        }
        loaded_.files.push_back(path);
        const std::string text = read_text_file(path, largest_file);
        if (command_.empty() && gpss::load_text(text, display_name(path), parameters_)) {
            return;
        }
        const std::size_t start = text.find_first_not_of(" \t\r\n");
        if (start == std::string::npos) {
            throw Error(
                fmt::format("{}: the {} file is empty; save it again", display_name(path), noun_));
        }
        if (text[start] == '{') {
            load_result(text, display_name(path));
        } else {
            load_toml(text, display_name(path), path.parent_path());
        }
    }

    const LoadedMachine& loaded() const { return loaded_; }

private:
    static std::string place(const std::string& name, const toml::node& node) {
        return fmt::format("{}:{}", name, node.source().begin.line);
    }

    toml::table parse(std::string_view text, const std::string& name) const {
        const std::string bare = cleaned(text);
        check_nesting(bare, name);
        try {
            return toml::parse(bare);
        } catch (const toml::parse_error& error) {
            throw Error(fmt::format(
                "{}:{}: {}; a {} file is TOML, in which {}", name, error.source().begin.line,
                error.description(), noun_,
                command_.empty() &&
                        error.description().find("expected '=', saw ''") != std::string_view::npos
                    ? R"(a key with a prime goes in quotes: "x'" = "-x")"
                : command_.empty()
                    ? "distributions and names go in quotes: service = \"uniform(1, 3)\""
                    : "sizes and names go in quotes: size = \"48K\""));
        }
    }

    void load_toml(std::string_view text, const std::string& name,
                   const std::filesystem::path& folder) {
        toml::table table = parse(text, name);
        if (const toml::node* version = table.get("version")) {
            const auto number =
                static_cast<std::int64_t>(parse_count(text_of(*version, name)).value_or(0));
            const std::int64_t latest =
                command_.empty() ? model_file_version : machine_file_version;
            if (number < 1 || number > latest) {
                throw Error(fmt::format("{}: this Strata reads {} files up to version {}; "
                                        "correct the version, or upgrade Strata",
                                        place(name, *version), noun_, latest));
            }
            table.erase("version");
        }
        if (const toml::node* base = table.get("extends")) {
            load(text_of(*base, name), folder, place(name, *base));
            loaded_.input.reset();
            loaded_.inputs.clear();
            loaded_.what_if.reset();
            table.erase("extends");
        }
        toml::table commands;
        if (toml::table* given = command_.empty() ? nullptr : table["for"].as_table()) {
            commands = std::move(*given);
            table.erase("for");
        }
        parameters_.next_layer();
        set_all(table, "", name);
        for (const auto& [command, node] : commands) {
            if (!node.is_table() ||
                (command != "run" && command != "cache" && command != "branch")) {
                throw Error(place(name, node) +
                            ": the tables under \"for\" are run, cache and branch");
            }
            if (command == command_) {
                parameters_.next_layer();
                set_all(*node.as_table(), "", name);
            }
        }
    }

    /// In the order of the file, which the parser's tables do not keep.
    void set_all(const toml::table& table, const std::string& prefix, const std::string& name) {
        std::vector<std::pair<std::string, const toml::node*>> entries;
        for (const auto& [key, node] : table) {
            entries.emplace_back(prefix + std::string(key.str()), &node);
        }
        std::stable_sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
            return a.second->source().begin < b.second->source().begin;
        });
        for (const auto& [full, node] : entries) {
            if (const toml::table* inner = node->as_table()) {
                set_all(*inner, full + ".", name);
            } else {
                parameters_.set(full, text_of(*node, name), place(name, *node));
            }
        }
    }

    static std::string text_of(const toml::node& node, const std::string& name) {
        if (const toml::array* array = node.as_array()) {
            std::string list;
            for (const toml::node& item : *array) {
                list += list.empty() ? "" : ",";
                list += item.is_array() ? "[" + text_of(item, name) + "]" : text_of(item, name);
            }
            return list;
        }
        switch (node.type()) {
        case toml::node_type::string:
            return node.as_string()->get();
        case toml::node_type::integer:
            return std::to_string(node.as_integer()->get());
        case toml::node_type::floating_point:
            return fmt::format("{}", node.as_floating_point()->get());
        case toml::node_type::boolean:
            return node.as_boolean()->get() ? "true" : "false";
        default:
            throw Error(place(name, node) + ": a value must be a number, a flag, text or a list");
        }
    }

    void load_result(const std::string& text, const std::string& name) {
        const auto limit_depth = [&](int depth, auto /*event*/, const auto& /*value*/) {
            if (depth > deepest_nesting) {
                throw Error(name + ": this JSON is nested too deeply to be a result");
            }
            return true;
        };
        try {
            const auto result = nlohmann::ordered_json::parse(text, limit_depth);
            if (result.at("schema").get<std::int64_t>() > result_schema) {
                throw Error(fmt::format("{}: the result has schema {}, and this Strata reads up to "
                                        "{}; upgrade Strata",
                                        name, result.at("schema").dump(), result_schema));
            }
            if (result.at("config").empty() ||
                result.at("config").contains("model") != command_.empty()) {
                throw Error(fmt::format("{}: this result holds no {}; give one from {}", name,
                                        noun_,
                                        command_.empty() ? "`strata queue` or `sim`"
                                                         : "`strata run`, `cache` or `branch`"));
            }
            parameters_.next_layer();
            // A result of the first release does not say which keys were given.
            const bool lists_given = result.contains("given");
            const auto given = result.value("given", std::set<std::string>());
            for (const auto& [key, value] : result.at("config").items()) {
                parameters_.set(
                    key, value.is_string() ? value.get<std::string>() : value.dump(), name,
                    !lists_given || given.contains(key) ? Parameters::Source::result
                                                        : Parameters::Source::result_default);
            }
            using Json = nlohmann::ordered_json;
            const auto recorded = [](const Json& input, const Json& owner) {
                const Json program = owner.value("program", Json::object());
                RecordedInput read{input.at("path"),
                                   input.at("format"),
                                   input.value("allow_truncated", false),
                                   {program.value("arguments", std::vector<std::string>()),
                                    program.value("start_at", ""), program.value("region", "")}};
                if (program.contains("memory")) {
                    read.program.memory = program.at("memory").get<std::uint64_t>();
                }
                return read;
            };
            for (const Json& input : result.value("inputs", Json::array())) {
                loaded_.inputs.push_back(recorded(input, input));
            }
            loaded_.input =
                loaded_.inputs.empty() ? recorded(result.at("input"), result) : loaded_.inputs[0];
            if (const double factor = result.value("what_if", 0.0); factor >= 1 && factor <= 1000) {
                loaded_.what_if = factor;
            }
        } catch (const nlohmann::json::exception& error) {
            const std::string_view reason = error.what();
            throw Error(fmt::format("{}: this is not a whole result of `--json`: {}", name,
                                    reason.substr(reason.find(' ') + 1, 200)));
        }
    }

    std::string_view command_;
    std::string_view noun_;
    Parameters& parameters_;
    LoadedMachine loaded_;
};

} // namespace

LoadedMachine load_machine(const std::string& preset_or_file, std::string_view command,
                           Parameters& parameters) {
    Loader loader(command, parameters);
    loader.load(preset_or_file, {}, "--machine");
    return loader.loaded();
}

LoadedMachine load_model(const std::string& file, Parameters& parameters) {
    Loader loader({}, parameters);
    loader.load(file, {}, display_name(file));
    return loader.loaded();
}

} // namespace strata
