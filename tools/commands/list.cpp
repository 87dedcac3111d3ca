#include <strata/experiments/models/prepared_model.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/experiments/runs/description.hpp>
#include <strata/frontend/program.hpp>
#include <strata/frontend/synthetic/patterns.hpp>
#include <strata/queueing/discipline.hpp>
#include <strata/system/config/aliases.hpp>
#include <strata/system/config/presets.hpp>
#include <strata/system/disk/scheduler.hpp>
#include <strata/tools/commands/list.hpp>
#include <strata/tools/report/page.hpp>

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

using Subject = experiments::Description;

template <class Named>
std::vector<Item> items_of(const Named& all) {
    std::vector<Item> items;
    items.reserve(all.size());
    for (const auto& each : all) {
        items.push_back({std::string(each.name), std::string(each.description)});
    }
    return items;
}

std::vector<Item> list_presets(const Subject& /*subject*/) {
    std::vector<Item> items;
    for (const Preset& preset : presets()) {
        items.push_back({std::string(preset.name), std::string(preset.description())});
    }
    return items;
}

std::vector<Item> list_policies(const Subject& subject) {
    std::vector<Item> items;
    const auto add = [&](const auto& policies, const char* key) {
        for (const auto& policy : policies) {
            items.push_back({policy.name, policy.description, key});
        }
    };
    add(subject.policies.predictors, "branch.predictor");
    add(subject.policies.caches.replacement, "CACHE.replacement");
    add(subject.policies.caches.prefetchers, "CACHE.prefetcher");
    add(disk_schedulers(), "disk.scheduler");
    return items;
}

std::vector<Item> list_keys(const Subject& subject) {
    std::vector<Item> items;
    items.reserve(subject.keys.size());
    for (const Parameter& key : subject.keys) {
        items.push_back({key.key, key.description, key.shown, key.accepts});
    }
    return items;
}

std::vector<Item> list_statistics(const Subject& subject) {
    std::vector<Item> items;
    items.reserve(subject.statistics.size());
    for (const Statistic& statistic : subject.statistics) {
        items.push_back({statistic.name, statistic.description, "", "", statistic.unit});
    }
    return items;
}

std::vector<Item> list_aliases(const Subject& /*subject*/) {
    std::vector<Item> items;
    for (const KeyAlias& alias : key_aliases()) {
        items.push_back(
            {std::string(alias.name), std::string(alias.source), std::string(alias.key)});
    }
    return items;
}

struct Topic {
    std::string_view name;
    std::vector<Item> (*items)(const Subject&);
};

constexpr std::array<Topic, 10> topics{
    {{"presets", list_presets},
     {"policies", list_policies},
     {"formats", [](const Subject&) { return items_of(input_formats()); }},
     {"patterns", [](const Subject&) { return items_of(patterns()); }},
     {"models", [](const Subject&) { return items_of(model_kinds()); }},
     {"disciplines", [](const Subject&) { return items_of(all_disciplines()); }},
     {"distributions", [](const Subject&) { return items_of(distribution_forms()); }},
     {"keys", list_keys},
     {"aliases", list_aliases},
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
    const Subject subject =
        experiments::describe_subject(options.command, options.machine.machine,
                                      options.machine.settings(), options.machine.plugins);
    std::string text;
    std::string json;
    std::string csv = csv_line(columns);
    Result listing{.input = {options.topic, "list"}, .tables = {{"items", columns}}};
    for (const Topic& topic : topics) {
        if (!options.topic.empty() && options.topic != topic.name) {
            continue;
        }
        const std::vector<Item> items = topic.items(subject);
        text += options.topic.empty() ? fmt::format("{}{}:\n{}", text.empty() ? "" : "\n",
                                                    topic.name, as_text(items, "  "))
                                      : as_text(items, "");
        for (const Item& item : items) {
            const Row row{std::string(topic.name), item.name, item.value, item.accepts, item.unit,
                          item.description};
            json += (json.empty() ? "[\n  " : ",\n  ") + json_object(columns, row);
            csv += csv_line(row);
            std::ranges::copy(row, std::back_inserter(listing.tables[0].cells));
        }
    }
    json += "\n]\n";
    std::string html = options.results.html.empty() ? "" : report::page_of({{"", &listing}});

    Outputs outputs(subject.files);
    for (const auto& [file, content] : {std::pair{outputs.open(options.results.json), &json},
                                        {outputs.open(options.results.csv), &csv},
                                        {outputs.open(options.results.html), &html},
                                        {outputs.text(), &text}}) {
        if (file != nullptr) {
            file->write(*content);
        }
    }
    outputs.commit();
    return ExitStatus::done;
}

} // namespace strata
