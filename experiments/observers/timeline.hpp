/// Keeps the stage times of a range of instructions, with what each waited for.
#pragma once

#include <strata/experiments/job.hpp>
#include <strata/experiments/observers/stalls.hpp>
#include <strata/experiments/results/result.hpp>
#include <strata/experiments/results/table.hpp>

#include <optional>
#include <string>

namespace strata {

class Timeline final : public PipelineObserver {
public:
    static constexpr std::uint64_t most_instructions = 1000;

    using Span = experiments::InstructionRange;

    /// Throws `UsageError` if the span runs backward or is too long to draw.
    static void check(Span span);

    Timeline(Span span, const MachineConfig& config, const CodeMap& code)
        : span_(span), code_(code), stalls_(config, code) {}

    void on_graduate(const CommitRecord& commit) override;

    bool empty() const { return commits_.empty(); }
    const std::vector<CommitRecord>& commits() const { return commits_; }
    /// A heading, and then for each instruction its number, its renaming and its reasons to wait.
    const std::vector<Row>& notes() const { return notes_; }
    /// `timeline`: a row for each instruction, with the cycles of its stages and why it waited.
    ResultTable table() const;

    /// Forgets what it has, and keeps a later span.
    void move_to(Span span);

private:
    Span span_;
    const CodeMap& code_;
    Stalls stalls_;
    std::vector<CommitRecord> commits_;
    std::vector<Row> notes_{{"#", "renamed", "cycles waited"}};
};

} // namespace strata
