#include <strata/experiments/observers/instruction_text.hpp>
#include <strata/experiments/observers/timeline.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/kernel/error.hpp>
#include <strata/kernel/quantity.hpp>

#include <fmt/core.h>

#include <set>

namespace strata {

void Timeline::check(Span span) {
    if (span.last < span.first || span.last - span.first >= most_instructions) {
        throw UsageError(fmt::format("--timeline: {}..{} must run forward and hold at most {} "
                                     "instructions; --timeline-file takes them all",
                                     span.first, span.last, most_instructions));
    }
}

void Timeline::on_graduate(const CommitRecord& commit) {
    if (commit.number >= span_.first && commit.number <= span_.last) {
        commits_.push_back(commit);
        notes_.push_back(
            {std::to_string(commit.number), stalls_.renaming(commit), stalls_.reasons(commit)});
    }
    stalls_.remember(commit);
}

void Timeline::move_to(Span span) {
    span_ = span;
    commits_.clear();
    notes_.resize(1);
}

ResultTable Timeline::table() const {
    ResultTable table{"timeline",
                      {"number", "address", "instruction", "fetch", "dispatch", "issue", "finish",
                       "graduate", "mispredicted", "stalls"}};
    for (std::size_t i = 0; i < commits_.size(); ++i) {
        const CommitRecord& commit = commits_[i];
        const StageTimes& times = commit.times;
        table.cells.insert(table.cells.end(),
                           {commit.number, fmt::format("{:#x}", commit.instruction.address),
                            describe(commit.instruction, code_), times.fetch, times.dispatch,
                            times.issue, times.finish, times.graduate, commit.mispredicted,
                            notes_[i + 1].back()});
    }
    return table;
}

} // namespace strata
