#include <strata/experiments/models/gpss_moves.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/tools/views/models/gpss_report.hpp>

#include <fmt/core.h>

#include <cmath>

namespace strata::gpss {
namespace {

/// A heading of one or two lines, and how an entity fills the column.
struct Column {
    std::string above;
    std::string heading;
    std::function<std::string(const EntityFigures&)> cell;
};

std::string brief(double value) {
    return fixed(value, value == std::trunc(value) ? 0 : 4);
}

Column figure(std::string above, std::string heading, const char* name, int decimals = 0) {
    return {std::move(above), std::move(heading),
            [=](const EntityFigures& entity) { return fixed(entity[name], decimals); }};
}

Column figure(std::string heading, const char* name, int decimals = 0) {
    return figure("", std::move(heading), name, decimals);
}

Column unless_zero(std::string above, std::string heading, const char* name) {
    return {std::move(above), std::move(heading), [=](const EntityFigures& entity) {
                return entity[name] == 0 ? "" : fixed(entity[name], 0);
            }};
}

/// Empty for an entity that was always available.
Column with_outages(std::string above, std::string heading, const char* name, double scale) {
    return {std::move(above), std::move(heading), [=](const EntityFigures& entity) {
                return entity["availability"] == 1 ? ""
                                                   : fixed(scale * entity[name], scale > 1 ? 1 : 3);
            }};
}

Column difference(std::string heading, const char* whole, const char* part) {
    return {"", std::move(heading),
            [=](const EntityFigures& entity) { return fixed(entity[whole] - entity[part], 0); }};
}

/// Nothing if there is no such entity. With `deciding`, those whose figure of that name is 0 are
/// left out.
std::string section(const RunSnapshot& census, Family family, const std::string& title,
                    const std::vector<Column>& columns, const char* deciding = nullptr) {
    std::vector<Row> rows{{""}, {title}};
    for (const Column& column : columns) {
        rows[0].push_back(column.above);
        rows[1].push_back(column.heading);
    }
    for (const EntityFigures& entity : census.entities) {
        if (entity.family == family && (deciding == nullptr || entity[deciding] != 0)) {
            Row& row = rows.emplace_back(Row{entity.name});
            for (const Column& column : columns) {
                row.push_back(column.cell(entity));
            }
        }
    }
    if (rows.size() == 2) {
        return "";
    }
    if (std::ranges::all_of(rows[0], &std::string::empty)) {
        rows.erase(rows.begin());
    }
    return "\n" + aligned(rows, "l" + std::string(columns.size(), 'r'));
}

/// Only the classes that hold something.
std::string frequencies(const EntityFigures& table, bool world) {
    std::vector<Row> rows{world ? Row{"RANGE", "FREQUENCY", "%", "CUM.%"}
                                : Row{"Upper Limit", "Frequency", "Percent", "Cumulative"}};
    double sum = 0;
    for (std::size_t i = 0; i < table.cells.size(); ++i) {
        if (table.cells[i] == 0) {
            continue;
        }
        const bool last = i + 1 == table.cells.size();
        const double limit = table["first"] + static_cast<double>(i) * table["width"];
        const std::string range =
            (i == 0 ? "_" : fixed(limit - table["width"])) + " - " + (last ? "_" : fixed(limit));
        sum += table.cells[i];
        rows.push_back({world  ? range
                        : last ? "Overflow"
                               : fixed(limit, 4),
                        fixed(table.cells[i], 0), fixed(100 * table.cells[i] / table["entries"], 2),
                        fixed(100 * sum / table["entries"], 2)});
    }
    const Row heads = world ? Row{"TABLE", "ENTRIES", "MEAN", "STD.DEV."}
                            : Row{"Table", "Entries", "Mean Argument", "Standard Deviation"};
    return "\n" +
           aligned({heads,
                    {table.name, fixed(table["entries"], 0), fixed(table["mean"], world ? 3 : 4),
                     fixed(table["sd"], world ? 3 : 4)}},
                   "lrrr") +
           (rows.size() > 1 ? aligned(rows, "rrrr", "  ") : "");
}

std::string matrix(const EntityFigures& entity, bool world) {
    constexpr std::size_t most_rows = 100;
    constexpr std::size_t most_columns = 20;
    const auto columns = static_cast<std::size_t>(entity["columns"]);
    const std::size_t height = entity.cells.size() / columns;
    std::vector<Row> rows{{(world ? "MATRIX " : "Matrix ") + entity.name}};
    for (std::size_t row = 0; row < std::min(height, most_rows); ++row) {
        rows.push_back({std::to_string(row + 1)});
        for (std::size_t column = 0; column < std::min(columns, most_columns); ++column) {
            rows[0].resize(std::max(rows[0].size(), column + 2), std::to_string(column + 1));
            rows.back().push_back(brief(entity.cells[row * columns + column]));
        }
    }
    return "\n" + aligned(rows, std::string(rows[0].size(), 'r')) +
           (height > most_rows || columns > most_columns
                ? fmt::format("of {} rows and {} columns; --json has all\n", height, columns)
                : "");
}

std::string tables_and_matrices(const RunSnapshot& census, bool world) {
    std::string text;
    for (const EntityFigures& entity : census.entities) {
        text += entity.family == Family::table    ? frequencies(entity, world)
                : entity.family == Family::matrix ? matrix(entity, world)
                                                  : "";
    }
    return text;
}

std::string blocks(const RunSnapshot& census, bool world) {
    std::vector<Row> rows{world ? Row{"LABEL", "LOC", "BLOCK TYPE", "ENTRY COUNT", "CURRENT COUNT"}
                                : Row{"Label", "Block", "Operation", "Current", "Total"}};
    for (const BlockFigures& block : census.blocks) {
        constexpr std::size_t widest = 40;
        const std::string whole = block.code->name + " " + block.code->operands;
        const std::string total = std::to_string(block.total);
        const std::string current = std::to_string(block.current);
        rows.push_back({block.code->label, std::to_string(rows.size()),
                        whole.size() > widest ? whole.substr(0, widest - 3) + "..." : whole,
                        world                ? total
                        : block.current == 0 ? ""
                                             : current,
                        world ? current : total});
    }
    return "\n" + aligned(rows, "lrlrr");
}

std::string h_report(const RunSnapshot& census) {
    const Column status{"Current", "Status", [](const EntityFigures& entity) {
                            return entity["available"] != 0 ? "AVAIL" : "UNAVL";
                        }};
    const Column zeros{"Percent", "Zeros", [](const EntityFigures& queue) {
                           return fixed(100 * queue["zero_entries"] / queue["entries"], 1);
                       }};
    const Column total = figure("Util.", "Total", "utilization", 3);
    const Column available = with_outages("Util.", "Avail", "while_available", 1);
    const Column unavailable = with_outages("Util.", "Unavl", "while_unavailable", 1);
    const Column percent = with_outages("Percent", "Avail", "availability", 100);
    const Column entries = figure("Entries", "entries");
    const Column average = figure("Average", "Contents", "avg_contents", 3);
    const Column current = figure("Current", "Contents", "current");
    const Column most = figure("Maximum", "Contents", "max");
    const Column per_unit = figure("Average", "Time/Unit", "avg_time", 3);
    const Column per_transaction = figure("Average", "Time/Xact", "avg_time", 3);
    return fmt::format("Relative Clock: {}   Absolute Clock: {}\n", fixed(census.relative_clock, 4),
                       fixed(census.clock, 4)) +
           blocks(census, false) +
           section(census, Family::facility, "Facility",
                   {total, available, unavailable, entries, per_transaction, status, percent,
                    unless_zero("Seizing", "Xact", "seizing"),
                    unless_zero("Preempting", "Xact", "preempting")},
                   "entries") +
           section(census, Family::storage, "Storage",
                   {total, available, unavailable, entries, per_unit, status, percent,
                    figure("Capacity", "capacity"), average, current, most},
                   "entries") +
           section(census, Family::queue, "Queue",
                   {most,
                    average,
                    figure("Total", "Entries", "entries"),
                    figure("Zero", "Entries", "zero_entries"),
                    zeros,
                    per_unit,
                    figure("$Average", "Time/Unit", "avg_time_nonzero", 3),
                    {"Qtable", "Number", [](const EntityFigures& queue) { return queue.qtable; }},
                    current},
                   "entries") +
           section(census, Family::chain, "User Chain",
                   {entries, per_transaction, average, current, most}, "entries") +
           tables_and_matrices(census, false) +
           section(census, Family::savevalue, "Non-zero Savevalue",
                   {{"", "Value", [](const EntityFigures& each) { return brief(each[""]); }}}, "") +
           section(census, Family::logic_switch, "Logic Switch Set", {}, "") +
           section(census, Family::stream, "Random Stream", {figure("Sample Count", "draws")});
}

std::string world_report(const RunSnapshot& census) {
    const auto count = [&](Family family) {
        return std::to_string(std::ranges::count(census.entities, family, &EntityFigures::family));
    };
    const Column entries = figure("ENTRIES", "entries");
    const Column retry = figure("RETRY", "retry");
    return aligned({{"START TIME", "END TIME", "BLOCKS", "FACILITIES", "STORAGES"},
                    {fixed(census.clock - census.relative_clock), fixed(census.clock),
                     std::to_string(census.blocks.size()), count(Family::facility),
                     count(Family::storage)}},
                   "rrrrr") +
           blocks(census, true) +
           section(census, Family::facility, "FACILITY",
                   {entries, figure("UTIL.", "utilization", 3), figure("AVE. TIME", "avg_time", 3),
                    figure("AVAIL.", "available"), figure("OWNER", "owner"),
                    figure("PEND", "pending"), figure("INTER", "interrupted"), retry,
                    difference("DELAY", "waiting", "pending")}) +
           section(census, Family::queue, "QUEUE",
                   {figure("MAX", "max"), figure("CONT.", "current"), figure("ENTRY", "entries"),
                    figure("ENTRY(0)", "zero_entries"), figure("AVE.CONT.", "avg_contents", 3),
                    figure("AVE.TIME", "avg_time", 3), figure("AVE.(-0)", "avg_time_nonzero", 3),
                    retry}) +
           section(census, Family::storage, "STORAGE",
                   {figure("CAP.", "capacity"), difference("REM.", "capacity", "current"),
                    figure("MIN.", "min"), figure("MAX.", "max"), entries,
                    figure("AVL.", "available"), figure("AVE.C.", "avg_contents", 3),
                    figure("UTIL.", "utilization", 3), retry, figure("DELAY", "waiting")}) +
           tables_and_matrices(census, true) +
           section(census, Family::chain, "USER CHAIN",
                   {figure("SIZE", "current"), retry, figure("AVE.CONT", "avg_contents", 3),
                    entries, figure("MAX", "max"), figure("AVE.TIME", "avg_time", 3)}) +
           section(census, Family::logic_switch, "LOGICSWITCH", {figure("VALUE", ""), retry}) +
           section(census, Family::savevalue, "SAVEVALUE", {retry, figure("VALUE", "", 3)});
}

} // namespace

std::string standard_report(const RunSnapshot& census, Dialect dialect) {
    return dialect == Dialect::h ? h_report(census) : world_report(census);
}

} // namespace strata::gpss
