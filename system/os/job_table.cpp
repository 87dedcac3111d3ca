#include <strata/system/os/job_table.hpp>
#include <strata/system/os/table.hpp>
#include <strata/system/os/time_unit.hpp>

#include <fmt/core.h>

namespace strata::os {
namespace {

enum : std::size_t { job_column, arrival_column, burst_column, io_column, priority_column };

TableForm job_form() {
    return {.columns = {{.names = {"job", "jobs", "process", "processes", "name", "task", "pid",
                                   "id", "processid", "processname", "processno", "jobid",
                                   "jobname", "thread"}},
                        {.names = {"arrival", "arrivals", "arrive", "arrives", "at", "submit",
                                   "submitted", "release", "time"}},
                        {.names = {"burst", "bursts", "cpu", "cpuburst", "cpubursts", "bt",
                                   "service", "duration", "length", "run", "execution"},
                         .required = true,
                         .list = true,
                         .repeats = true},
                        {.names = {"io", "ioburst"}, .repeats = true},
                        {.names = {"priority", "prio", "pri"}}},
            .example = "\"job, arrival, burst, priority\"",
            .most_rows = SchedulerSpec::most_jobs};
}

/// For each cell of a row, the factor that converts its times to the table's unit. That is the unit
/// of the first burst column that names one, since a quantum is compared with the bursts.
std::vector<double> time_factors(const Table& table) {
    const std::vector<std::string>& headings = table.headings();
    std::vector<double> factors(headings.size(), 1);
    const TimeUnit* common = nullptr;
    std::string converted;
    std::string unmarked;
    for (const std::size_t column : {burst_column, io_column, arrival_column}) {
        for (std::size_t i = 0; i < headings.size(); ++i) {
            if (table.layout()[i] != column) {
                continue;
            }
            const TimeUnit* const unit = time_unit_in(headings[i]);
            common = common == nullptr ? unit : common;
            if (unit == nullptr) {
                unmarked = headings[i];
            } else if (unit != common) {
                if (unit->nanoseconds == 0 || common->nanoseconds == 0) {
                    table.refuse(fmt::format("has times in both {} and {}, which cannot be "
                                             "converted; give all its times in one unit",
                                             common->symbol, unit->symbol));
                }
                factors[i] = unit->nanoseconds / common->nanoseconds;
                converted += (converted.empty() ? "" : " and ") + quote(headings[i]);
            }
        }
    }
    if (!converted.empty()) {
        if (!unmarked.empty()) {
            table.refuse(fmt::format(
                "mixes units of time, and the column {} names none; add its unit to its heading",
                quote(unmarked)));
        }
        table.warn(
            fmt::format("the columns mix units of time, so the times under {0} were converted to "
                        "{1}; the results and settings such as the quantum are in {1}",
                        converted, common->symbol));
    }
    return factors;
}

Time time_in(const Table& table, const Table::Row& row, std::string_view word, double factor,
             std::string_view what) {
    const Time time = table.number(row, word, what) * factor;
    if (time > longest_time || (time != 0 && time < shortest_time)) {
        table.refuse(row, fmt::format("has {} for its {}; a time is 0, or from 1e-9 to 1e12",
                                      quote(word), what));
    }
    return time;
}

/// Reads a job's bursts, from one cell that holds them all or from a column for each.
std::vector<Time> bursts_in(const Table& table, const Table::Row& row,
                            const std::vector<double>& factors) {
    std::vector<Time> bursts;
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
        const std::size_t column = table.layout()[i];
        if ((column != burst_column && column != io_column) || row.cells[i].empty()) {
            continue;
        }
        const bool in_turn = bursts.size() % 2 == (column == io_column ? 1 : 0);
        for (const std::string_view word : words_of(row.cells[i])) {
            bursts.push_back(time_in(table, row, word, factors[i], "burst"));
            if (!in_turn && bursts.back() != 0) {
                table.refuse(row, "has its bursts out of turn; give CPU, I/O, CPU and so on");
            }
        }
    }
    while (bursts.size() > 1 && bursts.back() == 0) { // columns that this job does not need
        bursts.pop_back();
    }
    if (bursts.empty()) {
        table.refuse(row, "has no burst; fill it in, or put # before the line");
    }
    if (bursts.size() % 2 == 0) {
        table.refuse(row, "ends with I/O; bursts are CPU, I/O, CPU and so on, with CPU last");
    }
    for (std::size_t i = 0; i < bursts.size(); i += 2) {
        if (bursts[i] == 0) {
            table.refuse(row, "has a CPU burst of 0; give it a length");
        }
    }
    return bursts;
}

} // namespace

std::vector<ListedJob> read_job_table(ModelSource& source, const std::string& value,
                                      bool needs_priorities) {
    constexpr std::int64_t highest_priority = 1'000'000;
    const Table table(source, "scheduler.jobs", value, job_form());
    if (needs_priorities && !table.has(priority_column)) {
        table.refuse("has no column \"priority\", which this policy needs; add one");
    }
    const std::vector<double> factors = time_factors(table);
    const auto arrival = static_cast<std::size_t>(
        std::ranges::find(table.layout(), arrival_column) - table.layout().begin());
    std::vector<ListedJob> jobs;
    std::map<std::string, std::uint64_t> lines;
    for (const Table::Row& row : table.rows()) {
        ListedJob& job = jobs.emplace_back();
        job.name = table.has(job_column) ? table.name(row, job_column, "job")
                                         : fmt::format("P{}", jobs.size());
        if (const auto [first, fresh] = lines.emplace(job.name, row.line); !fresh) {
            table.refuse(row, fmt::format("names the same job as line {}; rename it, or give all "
                                          "its bursts in one row",
                                          first->second));
        }
        if (table.has(arrival_column)) {
            job.arrival = time_in(table, row, row.cells[arrival], factors[arrival], "arrival");
        }
        if (table.has(priority_column)) {
            job.priority = static_cast<std::int32_t>(
                table.whole(row, table.cell(row, priority_column), "priority", -highest_priority,
                            highest_priority));
        }
        job.bursts = bursts_in(table, row, factors);
    }
    return jobs;
}

} // namespace strata::os
