/// A range of instructions against cycles, as a text diagram.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/tools/views/machine/stalls.hpp>

#include <optional>
#include <string>

namespace strata {

class Timeline final : public PipelineObserver {
public:
    static constexpr std::uint64_t most_instructions = 1000;

    /// Both ends are included. The first measured instruction is number 0.
    struct Span {
        std::uint64_t first = 0;
        std::uint64_t last = 23;
    };

    /// "100..140", or "40" for the first forty. Empty if `text` is neither.
    static std::optional<Span> parse(std::string_view text);

    /// Throws `UsageError` if the span runs backward or is too long to draw.
    static Span checked(Span span);

    Timeline(Span span, const MachineConfig& config, const CodeMap& code)
        : span_(span), code_(code), stalls_(config, code) {}

    void on_graduate(const CommitRecord& commit) override;

    bool empty() const { return commits_.empty(); }
    std::string draw() const;
    /// `timeline`: a row for each instruction, with the cycles of its stages and why it waited.
    ResultTable table() const;

    /// Forgets what it has, and keeps a later span.
    void move_to(Span span);

private:
    std::vector<Tick> columns() const;

    Span span_;
    const CodeMap& code_;
    Stalls stalls_;
    std::vector<CommitRecord> commits_;
    std::vector<Row> notes_{{"#", "renamed", "cycles waited"}};
};

} // namespace strata
