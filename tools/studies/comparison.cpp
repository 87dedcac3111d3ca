#include <strata/kernel/quantity.hpp>
#include <strata/tools/studies/comparison.hpp>
#include <strata/tools/studies/difference.hpp>
#include <strata/tools/views/models/estimates.hpp>

#include <fmt/core.h>

namespace strata::studies {
namespace {

using Names = std::vector<std::string>;

constexpr std::size_t most_rows = 12;
constexpr std::size_t widest_setting = 40;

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

std::string letter(std::size_t number) {
    return {static_cast<char>('A' + number)};
}

std::string shown_value(const Statistic& statistic) {
    const auto* const count = std::get_if<std::uint64_t>(&statistic.value);
    return count != nullptr ? format_count(*count) : format_real(statistic.number(), 4);
}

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

class Comparison {
public:
    Comparison(const std::vector<NamedResult>& results, const Focus& focus)
        : results_(results), base_(results[0].result), focus_(focus) {
        for (const std::string& name : focus.statistics) {
            for (const NamedResult& named : results) {
                require_statistic(named, name);
            }
        }
        find_settings();
        find_differences();
    }

    void add_to(Result& comparison) const {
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

    std::string text() const {
        std::string answer;
        std::vector<Row> legend;
        for (std::size_t i = 0; i < results_.size(); ++i) {
            answer += i == 0 ? "" : verdict(i);
            legend.push_back({letter(i), results_[i].name});
        }
        return fmt::format("{}\n{}\n{}{}{}{}", answer, aligned(legend, "ll"), settings_text(),
                           stack_text(), statistics_text(), method_text());
    }

private:
    void find_settings() {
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
        std::ranges::stable_partition(
            settings_, [](const Row& row) { return std::ranges::count(row, "-") == 0; });
    }

    void find_differences() {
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
                    return result.find(name) != nullptr;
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
            throw Error(quote(headline_) + " tells how a run was made, and is not compared");
        }
    }

    const Difference& difference(const std::string& name, std::size_t result) const {
        return differences_.at(name)[result - 1];
    }

    bool differs(const std::string& name) const {
        return std::ranges::any_of(differences_.at(name),
                                   [](const Difference& each) { return each.change() != 0; });
    }

    /// Of one class at a station, of one core among several, or of one server in a site's tier.
    bool is_detail(std::string name) const {
        if (std::ranges::count(name, '.') > 1) {
            return true;
        }
        const std::size_t size = name.size();
        std::erase_if(name, [](char c) { return c >= '0' && c <= '9'; });
        return name.size() < size && differences_.contains(name);
    }

    Names main_statistics() const {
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
            if (differs(shared_[i]) && !shared_[i].starts_with("cpi.") &&
                names.size() < most_rows) {
                add(shared_[i]);
            }
        }
        return names;
    }

    std::string verdict(std::size_t result) const {
        const Difference& main = difference(headline_, result);
        const std::string values = fmt::format(
            "{} {} against {}", headline_, shown_value(*results_[result].result.find(headline_)),
            shown_value(*base_.find(headline_)));
        const std::string word = main.verdict();
        const std::string ending = word == "same"      ? "the same"
                                   : word == "unclear" ? main.in_percent() + ", which may be chance"
                                   : word == "untested" ? main.in_percent() + ", with no interval"
                                   : main.is_random()   ? main.in_percent() + ", a real difference"
                                                        : main.in_percent();
        return fmt::format("{}: {}: {}.\n{}", results_[result].name, values, ending,
                           results_.size() == 2 ? stack_verdict() : "");
    }

    Names stack() const {
        Names parts;
        std::ranges::copy_if(shared_, std::back_inserter(parts), [&](const std::string& name) {
            return name.starts_with("cpi.") && differences_.contains("core.cpi") &&
                   std::ranges::any_of(differences_.at(name), [](const Difference& each) {
                       return std::max(each.baseline, each.value) >= 0.0005;
                   });
        });
        std::ranges::stable_sort(parts, std::greater{}, [&](const std::string& name) {
            return std::abs(difference(name, 1).change());
        });
        return parts;
    }

    std::string stack_verdict() const {
        const Names parts = stack();
        if (parts.empty() || std::abs(difference("core.cpi", 1).change()) < 0.0005) {
            return "";
        }
        return fmt::format(
            "The CPI changes by {:+.3f}; the largest change in its stack is {}, {:+.3f}.\n",
            difference("core.cpi", 1).change(), parts[0].substr(4),
            difference(parts[0], 1).change());
    }

    /// The head of a table in which each result but the first has its change beside it.
    std::vector<Row> heads(const std::string& title) const {
        Row row{title, letter(0)};
        for (std::size_t i = 1; i < results_.size(); ++i) {
            row.insert(row.end(), {letter(i), "change"});
        }
        return {row};
    }

    std::string settings_text() const {
        if (settings_.empty()) {
            return "Their inputs and settings are the same.\n";
        }
        std::vector<Row> rows{{"Settings that differ"}};
        for (std::size_t i = 0; i < results_.size(); ++i) {
            rows[0].push_back(letter(i));
        }
        const std::size_t count =
            focus_.all ? settings_.size() : std::min(settings_.size(), most_rows);
        for (const Row& setting : std::span(settings_).first(count)) {
            Row& row = rows.emplace_back(Row{"  " + setting[0]});
            for (const std::string& value : std::span(setting).subspan(1)) {
                const bool plain =
                    value.size() <= widest_setting || focus_.all || setting[0] == "input";
                row.push_back(value.empty() ? "-" : plain ? value : quote(value));
            }
        }
        return aligned(rows, std::string(rows[0].size(), 'l')) +
               (count < settings_.size()
                    ? fmt::format("  and {} more, which --all shows\n", settings_.size() - count)
                    : "");
    }

    std::string stack_text() const {
        Names parts = stack();
        if (parts.empty()) {
            return "";
        }
        parts.emplace_back("core.cpi");
        std::vector<Row> rows = heads("CPI stack");
        for (const std::string& part : parts) {
            Row& row = rows.emplace_back(Row{part == "core.cpi" ? "  all" : "  " + part.substr(4),
                                             fmt::format("{:.3f}", difference(part, 1).baseline)});
            for (const Difference& each : differences_.at(part)) {
                row.insert(row.end(), {fmt::format("{:.3f}", each.value),
                                       std::abs(each.change()) < 0.0005
                                           ? "0"
                                           : fmt::format("{:+.3f}", each.change())});
            }
        }
        return "\n" + aligned(rows, "l" + std::string(rows[0].size() - 1, 'r'));
    }

    std::string statistics_text() const {
        Names names = main_statistics();
        std::size_t hidden = 0;
        for (const std::string& name : shared_) {
            if (differs(name) && !name.starts_with("cpi.") &&
                std::ranges::count(names, name) == 0) {
                focus_.all ? names.push_back(name) : void(++hidden);
            }
        }
        std::vector<Row> rows = heads("Results");
        for (const std::string& name : names) {
            const auto value_in = [&](std::size_t result) {
                const Statistic* const found = results_[result].result.find(name);
                return found == nullptr ? "0" : shown_value(*found);
            };
            Row& row = rows.emplace_back(Row{"  " + name, value_in(0)});
            for (std::size_t i = 1; i < results_.size(); ++i) {
                const Difference& each = difference(name, i);
                const char* const mark = !is_random()                         ? ""
                                         : each.is_random() && each.is_real() ? " *"
                                                                              : "  ";
                row.insert(row.end(), {value_in(i), each.in_percent() + mark});
            }
        }
        return "\n" + aligned(rows, "l" + std::string(rows[0].size() - 1, 'r')) +
               (hidden > 0 ? fmt::format("  and {} more, which --all shows\n", hidden) : "");
    }

    bool is_random() const {
        return std::ranges::any_of(differences_.at(headline_), &Difference::is_random);
    }

    std::string method_text() const {
        if (!is_random()) {
            return "";
        }
        const std::vector<Difference>& main = differences_.at(headline_);
        const auto paired =
            std::ranges::count(main, Difference::Method::paired, &Difference::method);
        return fmt::format(
            "* beyond chance: the {:g}% interval of the change leaves out 0.\n{}\n",
            100 * focus_.confidence,
            paired == std::ssize(main)
                ? "The intervals of means are paired, since the runs have one seed and one length."
            : paired > 0
                ? "Only some runs are paired; one seed and one length for all would pair the rest."
                : "The intervals are unpaired; runs of one seed and one length pair their means.");
    }

    const std::vector<NamedResult>& results_;
    const Result& base_;
    const Focus& focus_;
    std::vector<Row> settings_; // those that differ: the key, and its value in each
    Names shared_;
    std::map<std::string, std::vector<Difference>> differences_;
    std::string headline_;
};

} // namespace

std::string compare_results(const std::vector<NamedResult>& results, const Focus& focus,
                            Result& comparison) {
    const Comparison all(results, focus);
    all.add_to(comparison);
    return all.text();
}

void require_statistic(const NamedResult& named, const std::string& statistic) {
    if (named.result.find(statistic) == nullptr) {
        Names names(named.result.stats.size());
        std::ranges::transform(named.result.stats, names.begin(), &Statistic::name);
        throw Error(fmt::format("{} has no statistic {}{}", named.name, quote(statistic),
                                suggestion(statistic, names)));
    }
}

} // namespace strata::studies
