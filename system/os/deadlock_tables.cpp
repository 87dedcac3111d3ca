#include <strata/kernel/quantity.hpp>
#include <strata/system/os/deadlock_tables.hpp>
#include <strata/system/os/table.hpp>

#include <fmt/core.h>

#include <utility>

namespace strata::os {
namespace {

using Row = Table::Row;

constexpr std::size_t process_column = 0;
enum : std::size_t { held_column = 1, maximum_column, need_column, request_column };
enum : std::size_t { action_column = 1, resources_column, count_column, number_column };

Column processes() {
    return {.names = {"process", "processes", "pid", "job", "thread", "task", "name", "id",
                      "processid"},
            .required = true};
}

/// The position of `name`, whatever its letter case, or the size of `names` if it is not there.
std::size_t position_of(std::string_view name, const std::vector<std::string>& names) {
    const std::string lower = lower_case(name);
    return std::find_if(names.begin(), names.end(),
                        [&](const std::string& each) { return lower_case(each) == lower; }) -
           names.begin();
}

std::int64_t count_in(const Table& table, const Row& row, std::string_view word) {
    return table.whole(row, word, "count", 0, DeadlockSpec::most_instances);
}

/// "1 0 2" has a count for each resource. "A B", "2 A" and "A=2 B" name them.
Units units_in(const Table& table, const Row& row, std::size_t column, const DeadlockSpec& spec) {
    std::string text(table.cell(row, column));
    std::replace_if(
        text.begin(), text.end(), [](char c) { return std::strchr(",()[]", c) != nullptr; }, ' ');
    const std::vector<std::string_view> words = words_of(text);
    const auto is_name = [](std::string_view word) {
        return std::isalpha(static_cast<unsigned char>(word[0])) != 0;
    };
    Units units(spec.resources.size());
    if (std::none_of(words.begin(), words.end(), is_name)) {
        if (!words.empty() && words.size() != units.size()) {
            table.refuse(row, fmt::format("has {} for {} resources; give a count for each, with "
                                          "spaces between, or name them",
                                          quote(text), units.size()));
        }
        std::transform(words.begin(), words.end(), units.begin(),
                       [&](std::string_view word) { return count_in(table, row, word); });
        return units;
    }
    for (std::size_t i = 0; i < words.size(); ++i) {
        const bool counted = !is_name(words[i]);
        std::int64_t count = counted ? count_in(table, row, words[i++]) : 1;
        if (i == words.size()) {
            table.refuse(row, "has a count with no resource after it; write 2 A, or A=2");
        }
        const std::string_view name = words[i].substr(0, counted ? text.npos : words[i].find('='));
        if (name.size() < words[i].size()) {
            count = count_in(table, row, words[i].substr(name.size() + 1));
        }
        const std::size_t resource = position_of(name, spec.resources);
        if (resource == units.size()) {
            table.refuse(row, fmt::format("has the unknown resource {}; write {}", quote(name),
                                          alternatives(spec.resources)));
        }
        units[resource] += count;
    }
    return units;
}

std::size_t add_process(const Table& table, const Row& row, std::string name, DeadlockSpec& spec) {
    if (spec.processes.size() == DeadlockSpec::most_processes) {
        table.refuse(row, "brings the processes to more than 100; use fewer");
    }
    spec.processes.push_back(std::move(name));
    for (auto* matrix : {&spec.start.held, &spec.start.maximum, &spec.start.wanted}) {
        matrix->emplace_back(spec.resources.size());
    }
    return spec.processes.size() - 1;
}

Step::Action action_in(const Table& table, const Row& row) {
    const std::vector<std::vector<std::string>> words{
        {"request", "requests", "req", "acquire", "acquires", "lock", "locks"},
        {"release", "releases", "rel", "free", "frees", "unlock", "unlocks"},
        {"finish", "finishes", "exit", "exits", "end", "ends"}};
    const std::string_view word = table.cell(row, action_column);
    for (std::size_t action = 0; action < words.size(); ++action) {
        if (position_of(word, words[action]) < words[action].size()) {
            return static_cast<Step::Action>(action);
        }
    }
    table.refuse(row,
                 fmt::format("has the action {}; write request, release or finish", quote(word)));
}

/// The steps are taken in the order of the rows, whatever numbers they are given.
void check_numbering(const Table& table) {
    double last = -forever;
    for (const Row& row : table.rows()) {
        const double number = parse_real(table.cell(row, number_column)).value_or(last);
        if (number < last) {
            table.warn(
                fmt::format("line {}: step {:g} follows step {:g}, but the steps are taken in the "
                            "order of the rows; sort the rows if the numbers are right",
                            row.line, number, last));
            return;
        }
        last = number;
    }
}

Step step_in(const Table& table, const Row& row, DeadlockSpec& spec) {
    const std::string name = table.name(row, process_column, "process");
    Step step{position_of(name, spec.processes), action_in(table, row),
              units_in(table, row, resources_column, spec)};
    if (step.process == spec.processes.size()) {
        if (spec.has_state) {
            table.refuse(row, "has a process that is not in deadlock.state; correct its name, or "
                              "add it there");
        }
        add_process(table, row, name, spec);
    }
    if (const std::string_view word = table.cell(row, count_column); !word.empty()) {
        if (!fits(step.units, Units(step.units.size(), 1))) {
            table.refuse(row, "has counts in two columns; keep one");
        }
        add(step.units, Units(step.units), count_in(table, row, word) - 1);
    }
    if (is_none(step.units) != (step.action == Step::Action::finish)) {
        table.refuse(row, is_none(step.units)
                              ? "has no resources; name some, or write finish to release all"
                              : "finishes, which releases all; take out its resources");
    }
    return step;
}

} // namespace

void read_state_table(ModelSource& source, const std::string& value, DeadlockSpec& spec) {
    const Table table(
        source, "deadlock.state", value,
        {.columns = {processes(),
                     {.names = {"allocation", "allocated", "alloc", "holds", "held"}, .list = true},
                     {.names = {"maximum", "max", "claim", "maxneed", "maximumneed"}, .list = true},
                     {.names = {"need", "needs"}, .list = true},
                     {.names = {"request", "requests", "requested", "wants"}, .list = true}},
         .example = "\"process, allocation, maximum\"",
         .most_rows = DeadlockSpec::most_processes,
         .subheadings = spec.resources});
    spec.has_state = true;
    spec.has_maxima = table.has(maximum_column) || table.has(need_column);
    for (const Row& row : table.rows()) {
        const std::string name = table.name(row, process_column, "process");
        if (position_of(name, spec.processes) < spec.processes.size()) {
            table.refuse(row, "names a process for the second time; give each one row");
        }
        for (const std::size_t column : {held_column, maximum_column, need_column}) {
            if (table.has(column) && table.cell(row, column).empty() && spec.has_maxima) {
                table.refuse(row, "has an empty cell; write its counts, even if they are 0");
            }
        }
        const std::size_t process = add_process(table, row, name, spec);
        const Units& held = spec.start.held[process] = units_in(table, row, held_column, spec);
        Units& maximum = spec.start.maximum[process] = units_in(table, row, need_column, spec);
        add(maximum, held);
        if (table.has(maximum_column)) {
            const Units sum = std::exchange(maximum, units_in(table, row, maximum_column, spec));
            if (!fits(held, maximum)) {
                table.refuse(row, "holds more than its maximum; correct one of them");
            }
            if (table.has(need_column) && sum != maximum) {
                table.refuse(row, "has a need that is not its maximum less its allocation; correct "
                                  "it, or leave out that column");
            }
        }
        if (Units wanted = units_in(table, row, request_column, spec); !is_none(wanted)) {
            spec.steps.push_back({process, Step::Action::request, std::move(wanted)});
        }
    }
}

void read_step_table(ModelSource& source, const std::string& value, DeadlockSpec& spec) {
    const Table table(
        source, "deadlock.steps", value,
        {.columns = {processes(),
                     {.names = {"action", "operation", "op", "event"}, .required = true},
                     {.names = {"resources", "resource"}, .required = true, .list = true},
                     {.names = {"count", "instances", "units", "amount"}},
                     {.names = {"step", "no"}}},
         .example = "\"process, action, resources\"",
         .most_rows = DeadlockSpec::most_steps,
         .subheadings = spec.resources});
    check_numbering(table);
    std::vector<Units> asked = spec.start.held;
    for (const Step& step : spec.steps) {
        add(asked[step.process], step.units);
    }
    std::map<std::size_t, std::uint64_t> finished_at;
    for (const Row& row : table.rows()) {
        const Step& step = spec.steps.emplace_back(step_in(table, row, spec));
        asked.resize(spec.processes.size(), Units(spec.resources.size()));
        if (finished_at.contains(step.process)) {
            table.refuse(row, fmt::format("comes after its process finished on line {}; move it, "
                                          "or use another name",
                                          finished_at[step.process]));
        }
        if (step.action == Step::Action::release && !fits(step.units, asked[step.process])) {
            table.refuse(row, "releases more than its process has asked for; correct it");
        }
        if (step.action == Step::Action::finish) {
            finished_at[step.process] = row.line;
        }
        add(asked[step.process], step.units, step.action == Step::Action::request ? 1 : -1);
    }
}

} // namespace strata::os
