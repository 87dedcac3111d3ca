#include <strata/experiments/results/numbers.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/comparison_summary.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata {
namespace {

using experiments::Comparison;
using experiments::Difference;
using Names = Comparison::Names;

constexpr std::size_t widest_setting = 40;

std::string letter(std::size_t number) {
    return {static_cast<char>('A' + number)};
}

std::string shown_value(const Statistic& statistic) {
    const auto* const count = std::get_if<std::uint64_t>(&statistic.value);
    return count != nullptr ? format_count(*count) : format_real(statistic.number(), 4);
}

class ComparisonText {
public:
    ComparisonText(const Comparison& all, bool shows_all) : all_(all), shows_all_(shows_all) {}

    std::string text() const {
        std::string answer;
        std::vector<Row> legend;
        for (std::size_t i = 0; i < all_.results().size(); ++i) {
            answer += i == 0 ? "" : verdict(i);
            legend.push_back({letter(i), all_.results()[i].name});
        }
        return fmt::format("{}\n{}\n{}{}{}{}", answer, aligned(legend, "ll"), settings_text(),
                           stack_text(), statistics_text(), method_text());
    }

private:
    std::string verdict(std::size_t result) const {
        const Difference& main = all_.difference(all_.headline(), result);
        const std::string values =
            fmt::format("{} {} against {}", all_.headline(),
                        shown_value(*all_.results()[result].result.find(all_.headline())),
                        shown_value(*all_.results()[0].result.find(all_.headline())));
        const std::string word = main.verdict();
        const std::string ending = word == "same"      ? "the same"
                                   : word == "unclear" ? main.in_percent() + ", which may be chance"
                                   : word == "untested" ? main.in_percent() + ", with no interval"
                                   : main.is_random()   ? main.in_percent() + ", a real difference"
                                                        : main.in_percent();
        return fmt::format("{}: {}: {}.\n{}", all_.results()[result].name, values, ending,
                           all_.results().size() == 2 ? stack_verdict() : "");
    }

    Names stack() const {
        Names parts;
        std::ranges::copy_if(
            all_.shared(), std::back_inserter(parts), [&](const std::string& name) {
                return name.starts_with("cpi.") && all_.differences().contains("core.cpi") &&
                       std::ranges::any_of(all_.differences().at(name), [](const Difference& each) {
                           return std::max(each.baseline, each.value) >= 0.0005;
                       });
            });
        std::ranges::stable_sort(parts, std::greater{}, [&](const std::string& name) {
            return std::abs(all_.difference(name, 1).change());
        });
        return parts;
    }

    std::string stack_verdict() const {
        const Names parts = stack();
        if (parts.empty() || std::abs(all_.difference("core.cpi", 1).change()) < 0.0005) {
            return "";
        }
        return fmt::format(
            "The CPI changes by {:+.3f}; the largest change in its stack is {}, {:+.3f}.\n",
            all_.difference("core.cpi", 1).change(), parts[0].substr(4),
            all_.difference(parts[0], 1).change());
    }

    /// The head of a table in which each result but the first has its change beside it.
    std::vector<Row> heads(const std::string& title) const {
        Row row{title, letter(0)};
        for (std::size_t i = 1; i < all_.results().size(); ++i) {
            row.insert(row.end(), {letter(i), "change"});
        }
        return {row};
    }

    std::string settings_text() const {
        if (all_.settings().empty()) {
            return "Their inputs and settings are the same.\n";
        }
        std::vector<Row> rows{{"Settings that differ"}};
        for (std::size_t i = 0; i < all_.results().size(); ++i) {
            rows[0].push_back(letter(i));
        }
        const std::size_t count = shows_all_
                                      ? all_.settings().size()
                                      : std::min(all_.settings().size(), Comparison::most_rows);
        for (const Row& setting : std::span(all_.settings()).first(count)) {
            Row& row = rows.emplace_back(Row{"  " + setting[0]});
            for (const std::string& value : std::span(setting).subspan(1)) {
                const bool plain =
                    value.size() <= widest_setting || shows_all_ || setting[0] == "input";
                row.push_back(value.empty() ? "-" : plain ? value : quote(value));
            }
        }
        return aligned(rows, std::string(rows[0].size(), 'l')) +
               (count < all_.settings().size() ? fmt::format("  and {} more, which --all shows\n",
                                                             all_.settings().size() - count)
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
            Row& row =
                rows.emplace_back(Row{part == "core.cpi" ? "  all" : "  " + part.substr(4),
                                      fmt::format("{:.3f}", all_.difference(part, 1).baseline)});
            for (const Difference& each : all_.differences().at(part)) {
                row.insert(row.end(), {fmt::format("{:.3f}", each.value),
                                       std::abs(each.change()) < 0.0005
                                           ? "0"
                                           : fmt::format("{:+.3f}", each.change())});
            }
        }
        return "\n" + aligned(rows, "l" + std::string(rows[0].size() - 1, 'r'));
    }

    std::string statistics_text() const {
        Names names = all_.main_statistics();
        std::size_t hidden = 0;
        for (const std::string& name : all_.shared()) {
            if (all_.differs(name) && !name.starts_with("cpi.") &&
                std::ranges::count(names, name) == 0) {
                shows_all_ ? names.push_back(name) : void(++hidden);
            }
        }
        std::vector<Row> rows = heads("Results");
        for (const std::string& name : names) {
            const auto value_in = [&](std::size_t result) {
                const Statistic* const found = all_.results()[result].result.find(name);
                return found == nullptr ? "0" : shown_value(*found);
            };
            Row& row = rows.emplace_back(Row{"  " + name, value_in(0)});
            for (std::size_t i = 1; i < all_.results().size(); ++i) {
                const Difference& each = all_.difference(name, i);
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
        return std::ranges::any_of(all_.differences().at(all_.headline()), &Difference::is_random);
    }

    std::string method_text() const {
        if (!is_random()) {
            return "";
        }
        const std::vector<Difference>& main = all_.differences().at(all_.headline());
        const auto paired =
            std::ranges::count(main, Difference::Method::paired, &Difference::method);
        return fmt::format(
            "* beyond chance: the {:g}% interval of the change leaves out 0.\n{}\n",
            100 * all_.confidence(),
            paired == std::ssize(main)
                ? "The intervals of means are paired, since the runs have one seed and one length."
            : paired > 0
                ? "Only some runs are paired; one seed and one length for all would pair the rest."
                : "The intervals are unpaired; runs of one seed and one length pair their means.");
    }

    const Comparison& all_;
    bool shows_all_;
};

} // namespace

std::string summarize_comparison(const Comparison& comparison, bool shows_all) {
    return ComparisonText(comparison, shows_all).text();
}

} // namespace strata
