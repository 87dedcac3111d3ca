#include <strata/experiments/compare/comparison.hpp>
#include <strata/experiments/compare/difference.hpp>
#include <strata/experiments/results/numbers.hpp>
#include <strata/kernel/quantity.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata::experiments {
namespace {

/// The first of these that the results have is the answer.
constexpr std::array headlines{"core.ipc",
                               "capacity",
                               "turnaround.mean",
                               "response.mean",
                               "paging.faults",
                               "counting.average_access_time",
                               "branch.misprediction_rate"};

/// What is shown unless all is asked for: these names, and those that end in the ones with a dot.
constexpr std::array usual{"core.instructions",
                           "core.cycles",
                           "cores.weighted_speedup",
                           "branch.mpki",
                           "branch.mispredictions",
                           "paging.faults",
                           ".misses",
                           "response.mean",
                           "response.p95",
                           "response.p99",
                           "wait.mean",
                           "in_system.mean",
                           "throughput",
                           "utilization",
                           "loss_probability",
                           ".utilization"};

std::string inputs_of(const Result& result) {
    std::string text = result.input.path;
    for (std::size_t core = 1; core < result.cores.size(); ++core) {
        text += " + " + result.cores[core].input.path;
    }
    for (const std::string& argument : result.input.program.arguments) {
        text += " " + argument;
    }
    const std::string& function = result.input.program.function();
    return function.empty() ? text : text + " (" + function + ")";
}

std::string shown_setting(const Parameter& parameter) {
    const auto* const count = std::get_if<std::uint64_t>(&parameter.value);
    const bool bytes = parameter.key.ends_with("size") || parameter.key.ends_with(".page");
    if (const auto* const real = std::get_if<double>(&parameter.value)) {
        return fmt::format("{}", *real);
    }
    return count != nullptr && bytes ? format_size(*count) : parameter.shown;
}

} // namespace

Comparison::Comparison(const std::vector<NamedResult>& results, ComparisonFocus focus)
    : results_(results), focus_(std::move(focus)) {
    for (const std::string& name : focus_.statistics) {
        for (const NamedResult& named : results) {
            require_statistic(named, name);
        }
    }
    find_settings();
    find_differences();
}

void Comparison::add_to(Result& comparison) const {
    ResultTable settings{"settings", {"key"}};
    for (const NamedResult& named : results_) {
        settings.columns.push_back(named.name);
    }
    for (const Row& row : settings_) {
        settings.cells.insert(settings.cells.end(), row.begin(), row.end());
    }
    ResultTable differences = blank_differences();
    for (const std::string& name : shared_) {
        for (std::size_t i = 1; i < results_.size(); ++i) {
            add_difference(name, results_[i].name, difference(name, i), differences);
        }
        const Difference& second = difference(name, 1);
        comparison.stats.push_back({name + ".change", "", "", second.change()});
        if (second.is_random()) {
            comparison.intervals[name + ".change"] = *second.interval;
        }
    }
    ResultTable names{"results", {}, {settings.columns.begin() + 1, settings.columns.end()}};
    const Names main = main_statistics();
    comparison.main_table = differences.name;
    comparison.tables = {std::move(settings),
                         std::move(differences),
                         std::move(names),
                         {"headline", {}, {main.begin(), main.end()}}};
}

void Comparison::find_settings() {
    Names keys{"input"};
    std::map<std::string, Row> values{{"input", {}}};
    for (std::size_t i = 0; i < results_.size(); ++i) {
        values["input"].push_back(inputs_of(results_[i].result));
        for (const Parameter& parameter : results_[i].result.config) {
            const auto [row, added] = values.try_emplace(parameter.key, results_.size(), "-");
            if (added) {
                keys.push_back(parameter.key);
            }
            row->second.at(i) = shown_setting(parameter);
        }
    }
    for (const std::string& key : keys) {
        Row row = values[key];
        if (std::ranges::count(row, row[0]) < std::ssize(row)) {
            row.insert(row.begin(), key);
            settings_.push_back(std::move(row));
        }
    }
    // A part that one result lacks brings many keys, which are not to hide the rest.
    std::ranges::stable_partition(settings_,
                                  [](const Row& row) { return std::ranges::count(row, "-") == 0; });
}

void Comparison::find_differences() {
    // A part of the CPI stack that a machine lacks takes none of its cycles.
    std::vector<Result> whole;
    for (const NamedResult& named : results_) {
        Result& result = whole.emplace_back(named.result);
        for (const NamedResult& other : results_) {
            for (const Statistic& part : other.result.stats) {
                if (part.name.starts_with("cpi.") && result.find("core.cpi") != nullptr &&
                    result.find(part.name) == nullptr) {
                    result.stats.push_back({.name = part.name, .value = 0.0});
                }
            }
        }
    }
    for (const Statistic& statistic : whole[0].stats) {
        const std::string& name = statistic.name;
        if (!name.starts_with("run.") && std::ranges::all_of(whole, [&](const Result& result) {
                const Statistic* const own = result.find(name);
                return own != nullptr && !own->value.is_undefined();
            })) {
            shared_.push_back(name);
            for (const Result& other : std::span(whole).subspan(1)) {
                differences_[name].push_back(
                    difference_in(name, whole[0], other, focus_.confidence));
            }
        }
    }
    if (shared_.empty()) {
        throw Error(fmt::format("{} and the {} have no statistic in common; compare results of "
                                "one command, and models of one kind",
                                results_[0].name, results_.size() > 2 ? "others" : "other"));
    }
    const auto* const known = std::ranges::find_if(
        headlines, [&](const char* name) { return differences_.contains(name); });
    const auto changed =
        std::ranges::find_if(shared_, [&](const std::string& name) { return differs(name); });
    headline_ = !focus_.statistics.empty() ? focus_.statistics[0]
                : known != headlines.end() ? *known
                : changed != shared_.end() ? *changed
                                           : shared_[0];
    if (!differences_.contains(headline_)) {
        throw Error(quote(headline_) + (headline_.starts_with("run.")
                                            ? " tells how a run was made, and is not compared"
                                            : " is undefined in one of the results, since nothing "
                                              "was counted for it; show another statistic"));
    }
}

const Difference& Comparison::difference(const std::string& name, std::size_t result) const {
    return differences_.at(name)[result - 1];
}

bool Comparison::differs(const std::string& name) const {
    return std::ranges::any_of(differences_.at(name),
                               [](const Difference& each) { return each.change() != 0; });
}

bool Comparison::is_detail(std::string name) const {
    if (std::ranges::count(name, '.') > 1) {
        return true;
    }
    const std::size_t size = name.size();
    std::erase_if(name, [](char c) { return c >= '0' && c <= '9'; });
    return name.size() < size && differences_.contains(name);
}

Comparison::Names Comparison::main_statistics() const {
    Names names{headline_};
    const auto add = [&](const std::string& name) {
        if (std::ranges::count(names, name) == 0 && differences_.contains(name)) {
            names.push_back(name);
        }
    };
    if (!focus_.statistics.empty()) {
        std::ranges::for_each(focus_.statistics, add);
        return names;
    }
    for (const std::string_view wanted : usual) {
        for (const std::string& name : shared_) {
            const bool part = wanted[0] == '.' && name.ends_with(wanted) && !is_detail(name);
            if ((name == wanted || part) && differs(name) && names.size() < most_rows) {
                add(name);
            }
        }
    }
    // Of a kind of model that has few of those, whatever differs.
    for (std::size_t i = 0, known = names.size(); known < 3 && i < shared_.size(); ++i) {
        if (differs(shared_[i]) && !shared_[i].starts_with("cpi.") && names.size() < most_rows) {
            add(shared_[i]);
        }
    }
    return names;
}

void require_statistic(const NamedResult& named, const std::string& statistic) {
    if (named.result.find(statistic) == nullptr) {
        std::vector<std::string> names(named.result.stats.size());
        std::ranges::transform(named.result.stats, names.begin(), &Statistic::name);
        throw Error(fmt::format("{} has no statistic {}{}", named.name, quote(statistic),
                                suggestion(statistic, names)));
    }
}

} // namespace strata::experiments
