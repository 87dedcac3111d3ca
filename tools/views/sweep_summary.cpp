#include <strata/experiments/sweep/table.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/sweep_summary.hpp>

#include <fmt/core.h>

#include <numeric>

namespace strata::sweep {
namespace {

constexpr std::size_t most_rows = 48;
constexpr std::size_t best_rows = 20; // of a table that has more
constexpr std::size_t most_columns = 8;

/// Without their folders, if that still tells them apart.
Row short_names(const SweepSpec& spec) {
    Row names;
    for (const std::string& input : spec.inputs) {
        names.push_back(input.substr(input.rfind('/') + 1));
    }
    const bool distinct = std::set(names.begin(), names.end()).size() == names.size();
    return distinct && spec.command != "queue" ? names : spec.inputs;
}

/// The main statistic, with the last axis across.
std::string as_matrix(const Table& table, std::size_t columns) {
    const std::vector<Axis>& axes = table.grid().spec().axes;
    std::vector<Row> rows{{axes[0].key + " \\ " + axes[1].key}};
    rows[0].insert(rows[0].end(), axes[1].values.begin(), axes[1].values.end());
    for (std::size_t index = 0; index < table.grid().size(); ++index) {
        if (index % columns == 0) {
            rows.push_back({table.grid().values_at(index)[0]});
        }
        rows.back().push_back(table.cell(index, table.headline()[0]));
    }
    return table.headline()[0] + "\n" + aligned(rows, "l" + std::string(columns, 'r'));
}

/// A row for each combination. Over several inputs `names` is one, with a column for each input.
std::string as_rows(const Table& table, const std::vector<std::string>& names) {
    const SweepSpec& spec = table.grid().spec();
    std::vector<std::size_t> shown(table.grid().combinations());
    std::iota(shown.begin(), shown.end(), 0);
    std::string title = table.grid().inputs() == 1 ? "" : names[0] + "\n";
    if (shown.size() > most_rows) {
        shown.assign(table.ranking().begin(),
                     table.ranking().begin() + std::min(best_rows, table.ranking().size()));
        title += fmt::format("The {} {} of {}; sweep.csv has all\n", shown.size(),
                             table.aim() == Table::Aim::unknown ? "highest" : "best",
                             format_count(table.grid().combinations()));
    }
    const std::size_t inputs = table.grid().inputs() > 1 && table.grid().inputs() <= most_columns
                                   ? table.grid().inputs()
                                   : 0;
    std::vector<Row> rows(1);
    for (const Axis& axis : spec.axes) {
        rows[0].push_back(axis.key);
    }
    Row headings = short_names(spec);
    headings.resize(inputs);
    headings.emplace_back("geometric mean");
    std::ranges::copy(table.grid().inputs() == 1 ? names : headings, std::back_inserter(rows[0]));
    for (const std::size_t combination : shown) {
        Row& row = rows.emplace_back(table.grid().values_at(combination));
        for (std::size_t input = 0; input < inputs; ++input) {
            row.push_back(table.cell(input * table.grid().combinations() + combination, names[0]));
        }
        for (const std::string& name : names) {
            row.push_back(table.score_cell(combination, name));
        }
    }
    return title + aligned(rows, std::string(spec.axes.size(), 'l') +
                                     std::string(rows[0].size() - spec.axes.size(), 'r'));
}

std::string table_text(const Table& table) {
    if (table.headline().empty()) {
        return "";
    }
    const std::vector<Axis>& axes = table.grid().spec().axes;
    std::string text = table.answer();
    const auto add = [&text](const std::string& part) {
        text += (text.empty() ? "" : "\n") + part;
    };
    if (table.grid().inputs() > 1) {
        for (std::size_t i = 0; i < (table.headline_was_chosen() ? table.headline().size() : 1);
             ++i) {
            add(as_rows(table, {table.headline()[i]}));
        }
    } else if (axes.size() == 2 && !axes[1].follows && axes[0].values.size() <= most_rows &&
               axes[1].values.size() <= most_columns &&
               (!table.headline_was_chosen() || table.headline().size() == 1)) {
        add(as_matrix(table, axes[1].values.size()));
    } else {
        add(as_rows(table, table.headline()));
    }
    return text;
}

/// How many points are in each state, and the command that comes next.
std::string state_text(const SweepRun& run) {
    const Folder& folder = run.folder();
    std::string text =
        fmt::format("{} in {}:", count_of_points(run.entries().size()), folder.name());
    for (std::size_t status = 0; status < status_names.size(); ++status) {
        if (const std::size_t many = run.count(static_cast<Status>(status))) {
            text += fmt::format("{} {} {}", text.ends_with(':') ? "" : ",", format_count(many),
                                status_names[status]);
            text += status == 0 && run.kept() > 0
                        ? fmt::format(" ({} kept from before)", format_count(run.kept()))
                        : "";
        }
    }
    text += ".\n";
    if (run.foreign_points() > 0) {
        text += fmt::format("Left out: {} of other inputs or settings.\n",
                            count_of_points(run.foreign_points()));
    }
    const std::string again = "strata sweep -o " + folder.name();
    if (!run.queue().empty()) {
        text += fmt::format("Slurm has {}. Follow with `{} --status`, and then --collect.\n",
                            run.queue().jobs(), again);
    } else if (run.count(Status::missing) > 0) {
        text += folder.submissions().empty()
                    ? fmt::format("`{}` runs the rest.\n", again)
                    : fmt::format("The tasks' logs are in {}/slurm. `{} --slurm` submits the rest "
                                  "again.\n",
                                  folder.name(), again);
    } else if (!run.concluded()) {
        text += fmt::format("`{} --collect` makes the table.\n", again);
    }
    return text;
}

} // namespace

std::string summarize_sweep(const SweepRun& run) {
    const std::string shown = run.concluded() ? table_text(run.table()) : run.news();
    return shown + (shown.empty() || !run.concluded() ? "" : "\n") + state_text(run);
}

std::string list_failures(const SweepRun& run) {
    constexpr std::size_t most = 10;
    std::string text;
    std::size_t seen = 0;
    for (const Entry& entry : run.entries()) {
        if (entry.status == Status::failed && ++seen <= most) {
            text += fmt::format("strata: failed at {}: {}\n",
                                run.table().grid().name_at(entry.point.index), entry.error);
        }
    }
    if (seen > most) {
        text += fmt::format("strata: and at {} more; see the files {}/points/*.failed\n",
                            seen - most, run.folder().name());
    }
    return text;
}

} // namespace strata::sweep
