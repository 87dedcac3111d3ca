/// One run of a GPSS model, from its first control statement to its last.
#pragma once

#include <strata/kernel/simulation.hpp>
#include <strata/kernel/variates/stream.hpp>
#include <strata/queueing/gpss/engine/census.hpp>

#include <atomic>

namespace strata::gpss {

/// What one transaction did from when the scan reached it until it stopped, and the state of the
/// chains afterwards.
struct Move {
    Time time = 0;
    std::uint64_t transaction = 0;
    std::vector<std::pair<std::uint32_t, const Instruction*>> blocks;
    std::string outcome;
    std::string current_chain;
    std::string future_chain;
    std::string user_chains;
};

struct RunOptions {
    /// If `count` or `until` is above 0, it replaces the last START's count.
    std::uint64_t count = 0;
    Time until = 0;
    /// The warm-up runs before the last START, and is followed by a RESET. It is a time if only
    /// `until` is set, and otherwise a count.
    double warm_up = 0;
    Streams streams;
    bool own_generator = false; ///< use GPSS/H's generator in place of `streams`
    bool random_ties = false;
    double most_present = 2'000'000;
    std::uint64_t most_at_one_instant = 30'000'000;
    std::uint64_t patience = 100'000'000;
    bool with_output = true;
    bool only_declare = false; ///< stops at the first START

    std::vector<Move>* trace = nullptr;
    Time trace_from = 0;
    std::size_t most_moves = 200;

    /// This is called with the number of new transactions and the share of the START that is done.
    /// Returning false stops the run.
    std::function<bool(std::uint64_t, double)> on_progress;
    /// Setting this stops the run too, even in work that reports no progress.
    const std::atomic<bool>* interrupt = nullptr;
};

/// What the model prints, in order: standard reports, and lines from PUTPIC.
struct Output {
    std::vector<std::variant<RunSnapshot, std::string>> items;
    std::size_t size = 0; ///< the approximate size as text, in bytes
    bool cut_short = false;
};

struct RunResult {
    RunSnapshot last; ///< at the end of the last START
    std::vector<Measured> measured;
    Output output;
    std::vector<std::string> warnings;
    std::uint64_t transactions = 0;
    bool partial = false;
};

/// Throws `Error`, which names the line, and the transaction and the clock where they apply.
RunResult run_program(const Program& program, const RunOptions& options);

/// Carries out a PUTPIC or a BPUTPIC.
void print(const Instruction& statement, State& state, Output& output);

} // namespace strata::gpss
