#include <strata/system/presets.hpp>
#include <strata/tools/commands/list.hpp>
#include <strata/tools/output/table.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// Every topic has these columns, and leaves empty those that it has no use for.
const Row columns{"topic", "name", "value", "accepts", "unit", "description"};

struct Item {
    std::string name;
    std::string description;
    std::string value;
    std::string accepts;
    std::string unit;
};

std::vector<Item> list_presets(const Setup& /*setup*/) {
    std::vector<Item> items;
    for (const Preset& preset : presets()) {
        items.push_back({std::string(preset.name), std::string(preset.description())});
    }
    return items;
}

std::vector<Item> list_policies(const Setup& /*setup*/) {
    std::vector<Item> items;
    const auto add = [&](const auto& policies, const char* key) {
        for (const auto& policy : policies) {
            items.push_back({std::string(policy.name), std::string(policy.description), key});
        }
    };
    add(predictor_policies(), "branch.predictor");
    add(replacement_policies(), "CACHE.replacement");
    return items;
}

std::vector<Item> list_formats(const Setup& /*setup*/) {
    std::vector<Item> items;
    for (const TraceFormat& format : trace_formats()) {
        items.push_back({std::string(format.name), std::string(format.description)});
    }
    return items;
}

std::vector<Item> list_keys(const Setup& setup) {
    std::vector<Item> items;
    items.reserve(setup.resolved.size());
    for (const Parameter& key : setup.resolved) {
        items.push_back({key.key, key.description, key.shown, key.accepts});
    }
    return items;
}

std::vector<Item> list_statistics(const Setup& setup) {
    std::vector<Item> items;
    for (const Statistic& statistic : Machine(setup.config, {}).statistics().read()) {
        items.push_back({statistic.name, statistic.description, "", "", statistic.unit});
    }
    return items;
}

struct Topic {
    std::string_view name;
    std::vector<Item> (*items)(const Setup&);
};

constexpr std::array<Topic, 5> topics{{{"presets", list_presets},
                                       {"policies", list_policies},
                                       {"formats", list_formats},
                                       {"keys", list_keys},
                                       {"statistics", list_statistics}}};

std::string as_text(const std::vector<Item>& items, std::string_view indent) {
    std::vector<Row> rows;
    for (const Item& item : items) {
        Row& row = rows.emplace_back(Row{item.name});
        if (!item.value.empty() || !item.unit.empty()) {
            row.push_back(item.value + item.unit);
        }
        row.push_back(item.description + (item.accepts.empty() ? "" : " (" + item.accepts + ")"));
    }
    return aligned(rows, "lll", indent);
}

} // namespace

std::vector<std::string> list_topics() {
    std::vector<std::string> names;
    names.reserve(topics.size());
    for (const Topic& topic : topics) {
        names.emplace_back(topic.name);
    }
    return names;
}

ExitStatus list_command(const ListOptions& options) {
    const Setup setup = options.machine.set_up();
    std::string text;
    std::string json;
    std::string csv = csv_line(columns);
    for (const Topic& topic : topics) {
        if (!options.topic.empty() && options.topic != topic.name) {
            continue;
        }
        const std::vector<Item> items = topic.items(setup);
        text += options.topic.empty() ? fmt::format("{}{}:\n{}", text.empty() ? "" : "\n",
                                                    topic.name, as_text(items, "  "))
                                      : as_text(items, "");
        for (const Item& item : items) {
            const Row row{std::string(topic.name), item.name, item.value, item.accepts, item.unit,
                          item.description};
            json += (json.empty() ? "[\n  " : ",\n  ") + json_object(columns, row);
            csv += csv_line(row);
        }
    }
    json += "\n]\n";

    Outputs outputs(setup.loaded.files);
    for (const auto& [file, content] : {std::pair{outputs.open(options.results.json), &json},
                                        {outputs.open(options.results.csv), &csv},
                                        {outputs.text(), &text}}) {
        if (file != nullptr) {
            file->write(*content);
        }
    }
    outputs.commit();
    return ExitStatus::done;
}

} // namespace strata
