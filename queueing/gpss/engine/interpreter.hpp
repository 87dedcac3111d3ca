/// Moves transactions through the blocks of a GPSS model.
#pragma once

#include <strata/queueing/gpss/engine/run.hpp>
#include <strata/queueing/gpss/engine/state.hpp>

namespace strata::gpss {

/// The interpreter owns the transactions, so CLEAR makes a new interpreter. `xact` is GPSS's usual
/// short form of "transaction". Methods throw `Error` with the cause alone; the state says where it
/// arose.
class Interpreter {
public:
    /// `output` takes what BPUTPIC prints.
    Interpreter(State& state, const RunOptions& options, Output& output);

    /// Runs until the termination count reaches 0, or for `duration`. Only a GENERATE above
    /// `last_line` is primed. Throws `Interrupted` if the progress callback returns false.
    void run(double count, Time duration, std::uint32_t last_line);

    /// Puts a block in the place of an earlier one.
    void replace(const Instruction& block);

    /// A warning for each queue that has been growing steadily.
    std::vector<std::string> overloads() const;

    const std::deque<Transaction>& transactions() const { return pool_.all(); }

    struct Interrupted {};

private:
    enum class Step { on, stopped, refused };

    /// A delay chain for PREEMPT has one of these values in place of a number of units, which tells
    /// it from a chain for SEIZE.
    static constexpr double by_priority = -1;
    static constexpr double by_interrupt = -2;
    static constexpr std::uint64_t tries_between_checks = 1 << 16;

    // interpreter.cpp: the scan, and the blocks that most models are made of.
    void join_current_chain(std::uint64_t transaction);
    void scan();
    void move(Transaction& xact);
    Step attempt(Transaction& xact, std::uint32_t number);
    void enter(Transaction& xact, std::uint32_t number);
    Step refuse(Place& place, double units);
    void wait(Transaction& xact);
    Place& place_of(Block& block, Family family);
    double amount(const Expression& expression, const char* what);
    Time interval(const Instruction& code);
    void schedule(Transaction& xact, Time delay);
    Transaction& create();
    void destroy(Transaction& xact);
    void generate(std::uint32_t number, bool first);
    void draw_unused_interval(const Instruction& code);
    Step seize(Transaction& xact, std::uint32_t number);
    void release(Transaction& xact, Place& facility);
    Step enter_storage(Transaction& xact, std::uint32_t number);
    void leave(Place& storage, double units);
    void queue(Transaction& xact, Place& queue, double units);
    void depart(Transaction& xact, Place& queue, double units);
    Step advance(Transaction& xact, const Instruction& code);
    void open(Place& place);

    // blocks.cpp: the other blocks.
    Step attempt_other(Transaction& xact, std::uint32_t number);
    Step perform(Transaction& xact, Block& block);
    void count_as_tries(std::uint64_t steps);
    Step choose(Transaction& xact);
    void transfer(Transaction& xact, const Instruction& code);
    void tabulate(const Instruction& code);
    void split(Transaction& xact, const Instruction& code);
    Step assemble_or_gather(Transaction& xact, const Instruction& code);
    Step match(Transaction& xact, const Instruction& code);
    Step link(Transaction& xact, Block& block);
    void unlink(Transaction& xact, Block& block);
    void search(Transaction& xact, const Instruction& code);

    // interruptions.cpp: pre-emption and availability.
    Step preempt(Transaction& xact, std::uint32_t number);
    void preempt_holder(Place& facility, const Displacement& displacement);
    void displace(Transaction& xact, const Displacement& displacement);
    void detach(Transaction& xact);
    void resume(Transaction& xact);
    void restore_holder(Place& facility);
    bool give_up_claim(Transaction& xact, Place& facility);
    void release_unheld(Transaction& xact, Place& facility);
    void end_with_claims(Transaction& xact);
    void set_available(Place& place, bool available);
    void make_unavailable(Place& facility, const Instruction& code);
    void hand_over(Place& place);

    // watchdog.cpp: why a model cannot end, and the trace.
    void find_paths_to_terminate();
    void check_progress();
    bool awaits_timer() const;
    std::string describe(std::uint32_t block) const;
    std::string describe_waiting() const;
    [[noreturn]] void refuse_too_many_transactions();
    [[noreturn]] void refuse_stalled_model();
    void trace(const Transaction& moved);

    State& state_;
    Simulation& sim_;
    CurrentEventsChain& current_;
    const RunOptions& options_;
    Output& output_;
    const bool world_;
    std::optional<Stream> ties_;
    StablePool<Transaction> pool_;
    TimeAverage present_;
    std::uint64_t made_ = 0;
    // The entity that last refused a transaction, or null if a condition did.
    Place* refused_by_ = nullptr;
    double refused_units_ = 0;

    std::uint64_t tries_left_ = tries_between_checks;
    const Instruction* start_ = nullptr;
    double count_ = 0; // the termination count that the START gave
    Time began_ = 0;
    Time duration_ = forever;
    // For each block, whether a path leads from it to a TERMINATE that lowers the count.
    std::vector<bool> reaches_terminate_;
    struct Checked {
        Time clock = 0;
        double count_left = 0;
        std::uint64_t made = 0;
        std::uint64_t at_this_instant = 0;
        std::uint64_t at_this_count = 0;
    } checked_;
    std::uint64_t last_event_ = 0; // the serial number of the last event scheduled
    // The last event that was scheduled before the termination count stopped falling.
    std::uint64_t last_event_before_stall_ = 0;

    bool tracing_;
    // This lists the blocks entered in the present move, for the trace.
    std::vector<std::pair<const Transaction*, std::uint32_t>> entered_;
};

} // namespace strata::gpss
