// A sweep's table as the terminal shows it.
#include <strata/kernel/quantity.hpp>
#include <strata/tools/sweep/table.hpp>
#include <strata/tools/views/models/estimates.hpp>

#include <fmt/core.h>

#include <numeric>

namespace strata::sweep {
namespace {

constexpr std::size_t most_rows = 48;
constexpr std::size_t best_rows = 20; // of a table that has more
constexpr std::size_t most_columns = 8;

std::string figure(double value, const std::string& name) {
    const bool share = name.ends_with("hit_rate") || name.ends_with("miss_rate") ||
                       name.ends_with("misprediction_rate");
    if (share) {
        return fmt::format("{:.{}f}%", 100 * value, value > 0 && value < 1e-3 ? 4 : 2);
    }
    const double size = std::abs(value);
    return size >= 1e-3 && size < 1e3 ? fmt::format("{:#.4g}", value) : format_real(value, 4);
}

/// Without their folders, if that still tells them apart.
Row short_names(const Study& study) {
    Row names;
    for (const std::string& input : study.inputs) {
        names.push_back(input.substr(input.rfind('/') + 1));
    }
    const bool distinct = std::set(names.begin(), names.end()).size() == names.size();
    return distinct && study.command != "queue" ? names : study.inputs;
}

} // namespace

std::string Table::cell(std::size_t index, const std::string& name) const {
    const Entry* entry = entry_at(index);
    if (entry != nullptr && entry->status != Status::done) {
        return status_names[static_cast<std::size_t>(entry->status)];
    }
    const Statistic* statistic = entry == nullptr ? nullptr : entry->result.find(name);
    if (statistic == nullptr) {
        return "-";
    }
    if (const auto* count = std::get_if<std::uint64_t>(&statistic->value)) {
        return format_count(*count);
    }
    const auto interval = entry->result.intervals.find(name);
    const bool bounded = interval != entry->result.intervals.end() &&
                         std::isfinite(interval->second[1] - interval->second[0]);
    return bounded ? with_interval(entry->result, name) : figure(statistic->number(), name);
}

std::string Table::score_cell(std::size_t combination, const std::string& name) const {
    if (grid_.inputs() == 1) {
        return cell(combination, name);
    }
    const std::optional<double> mean = score(combination, name);
    return mean ? figure(*mean, name) : "-";
}

std::string Table::answer() const {
    if (ranking_.empty()) {
        return "";
    }
    const std::string& name = headline_[0];
    const auto line = [&](const char* word, std::size_t combination) {
        const std::optional<double> own = score(combination, name);
        const auto ties = std::ranges::count_if(
            ranking_, [&](std::size_t other) { return score(other, name) == own; });
        const bool varied = !grid_.study().axes.empty();
        return fmt::format(
            "{}{} {}{}{}{}\n", varied ? word : "", name, score_cell(combination, name),
            grid_.inputs() == 1 ? "" : fmt::format(" (geometric mean of {})", grid_.inputs()),
            varied ? " at " + grid_.settings_at(combination) : "",
            ties == 1 ? "" : fmt::format(", and at {} more", ties - 1));
    };
    return aim_ != Aim::unknown || ranking_.size() == 1
               ? line("Best: ", ranking_.front())
               : line("Highest: ", ranking_.front()) + line("Lowest: ", ranking_.back());
}

/// The main statistic, with the last axis across.
std::string Table::as_matrix(std::size_t columns) const {
    const std::vector<Axis>& axes = grid_.study().axes;
    std::vector<Row> rows{{axes[0].key + " \\ " + axes[1].key}};
    rows[0].insert(rows[0].end(), axes[1].values.begin(), axes[1].values.end());
    for (std::size_t index = 0; index < grid_.size(); ++index) {
        if (index % columns == 0) {
            rows.push_back({grid_.values_at(index)[0]});
        }
        rows.back().push_back(cell(index, headline_[0]));
    }
    return headline_[0] + "\n" + aligned(rows, "l" + std::string(columns, 'r'));
}

/// A row for each combination. Over several inputs `names` is one, with a column for each input.
std::string Table::as_rows(const std::vector<std::string>& names) const {
    const Study& study = grid_.study();
    std::vector<std::size_t> shown(grid_.combinations());
    std::iota(shown.begin(), shown.end(), 0);
    std::string title = grid_.inputs() == 1 ? "" : names[0] + "\n";
    if (shown.size() > most_rows) {
        shown.assign(ranking_.begin(), ranking_.begin() + std::min(best_rows, ranking_.size()));
        title += fmt::format("The {} {} of {}; sweep.csv has all\n", shown.size(),
                             aim_ == Aim::unknown ? "highest" : "best",
                             format_count(grid_.combinations()));
    }
    const std::size_t inputs =
        grid_.inputs() > 1 && grid_.inputs() <= most_columns ? grid_.inputs() : 0;
    std::vector<Row> rows(1);
    for (const Axis& axis : study.axes) {
        rows[0].push_back(axis.key);
    }
    Row headings = short_names(study);
    headings.resize(inputs);
    headings.emplace_back("geometric mean");
    std::ranges::copy(grid_.inputs() == 1 ? names : headings, std::back_inserter(rows[0]));
    for (const std::size_t combination : shown) {
        Row& row = rows.emplace_back(grid_.values_at(combination));
        for (std::size_t input = 0; input < inputs; ++input) {
            row.push_back(cell(input * grid_.combinations() + combination, names[0]));
        }
        for (const std::string& name : names) {
            row.push_back(score_cell(combination, name));
        }
    }
    return title + aligned(rows, std::string(study.axes.size(), 'l') +
                                     std::string(rows[0].size() - study.axes.size(), 'r'));
}

std::string Table::text() const {
    if (headline_.empty()) {
        return "";
    }
    const std::vector<Axis>& axes = grid_.study().axes;
    std::string text = answer();
    const auto add = [&text](const std::string& part) {
        text += (text.empty() ? "" : "\n") + part;
    };
    if (grid_.inputs() > 1) {
        for (std::size_t i = 0; i < (headline_was_chosen_ ? headline_.size() : 1); ++i) {
            add(as_rows({headline_[i]}));
        }
    } else if (axes.size() == 2 && !axes[1].follows && axes[0].values.size() <= most_rows &&
               axes[1].values.size() <= most_columns &&
               (!headline_was_chosen_ || headline_.size() == 1)) {
        add(as_matrix(axes[1].values.size()));
    } else {
        add(as_rows(headline_));
    }
    return text;
}

} // namespace strata::sweep
