#include <strata/experiments/observers/instruction_text.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/machine/timeline_diagram.hpp>

#include <fmt/core.h>

#include <set>

namespace strata {
namespace {

/// The column that stands for a stretch of cycles in which nothing changes.
constexpr Tick gap = never;
constexpr Tick shortest_gap = 8;

char mark(const StageTimes& times, Tick cycle) {
    if (cycle < times.fetch || cycle > times.graduate) {
        return ' ';
    }
    if (cycle <= times.dispatch) {
        return cycle == times.fetch ? 'F' : 'D';
    }
    if (cycle <= times.issue) {
        return cycle == times.issue ? 'I' : '.';
    }
    if (cycle == times.graduate) {
        return 'G';
    }
    if (cycle <= times.finish) {
        return 'E';
    }
    return cycle == times.finish + 1 ? 'C' : '-';
}

/// Each number starts over its cycle's column.
std::string ruler(const std::vector<Tick>& columns) {
    std::string text;
    for (std::size_t column = 0; column < columns.size(); ++column) {
        const Tick cycle = columns[column];
        const bool wanted = column == 0 || columns[column - 1] == gap || cycle % 5 == 0;
        if (cycle != gap && wanted && (column == 0 || text.size() < column)) {
            text.resize(column, ' ');
            text += std::to_string(cycle);
        }
    }
    return text;
}

std::vector<Tick> columns_of(const Timeline& timeline) {
    std::set<Tick> eventful;
    for (const CommitRecord& commit : timeline.commits()) {
        const StageTimes& times = commit.times;
        eventful.insert({times.fetch, times.fetch + 1, times.dispatch, times.issue, times.issue + 1,
                         times.finish, times.finish + 1, times.graduate});
    }
    std::vector<Tick> columns;
    Tick next = *eventful.begin();
    for (const Tick cycle : eventful) {
        if (cycle - next >= shortest_gap) {
            columns.push_back(gap);
            next = cycle;
        }
        for (; next <= cycle; ++next) {
            columns.push_back(next);
        }
    }
    return columns;
}

} // namespace

std::optional<Timeline::Span> parse_timeline_span(std::string_view text) {
    if (const auto count = parse_count(text); count && *count > 0) {
        return Timeline::Span{0, *count - 1};
    }
    for (const std::string_view separator : {"..", ":", "-"}) {
        if (const std::size_t at = text.find(separator); at != std::string_view::npos) {
            const auto first = parse_count(text.substr(0, at));
            const auto last = parse_count(text.substr(at + separator.size()));
            return first && last ? std::optional(Timeline::Span{*first, *last}) : std::nullopt;
        }
    }
    return std::nullopt;
}

std::string draw_timeline(const Timeline& timeline, const CodeMap& code) {
    const std::vector<Tick> cycles = columns_of(timeline);
    std::vector<Row> rows{{"#", "address", "instruction", ruler(cycles)}};
    for (const CommitRecord& commit : timeline.commits()) {
        std::string marks;
        for (std::size_t column = 0; column < cycles.size(); ++column) {
            if (cycles[column] != gap) {
                marks += mark(commit.times, cycles[column]);
            } else {
                marks += mark(commit.times, cycles[column - 1] + 1) == ' ' ? ' ' : '~';
            }
        }
        rows.push_back(
            {std::to_string(commit.number), fmt::format("{:x}", commit.instruction.address),
             describe(commit.instruction, code) + (commit.mispredicted ? " !" : ""), marks});
    }
    return aligned(rows, "rrll") +
           "F fetch, D decode, I issue, E execute, C complete, G graduate\n"
           ". waits to issue, - waits to graduate, ~ cycles left out, ! mispredicted\n\n" +
           aligned(timeline.notes(), "rll");
}

} // namespace strata
