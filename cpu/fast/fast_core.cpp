// The stages of the fast core put together, and the loop that runs them.
#include <strata/cpu/core_driver.hpp>
#include <strata/cpu/fast/fast_core.hpp>
#include <strata/cpu/fast/stages/complete.hpp>
#include <strata/cpu/fast/stages/decode.hpp>
#include <strata/cpu/fast/stages/execute.hpp>
#include <strata/cpu/fast/stages/fetch.hpp>
#include <strata/cpu/fast/stages/graduate.hpp>
#include <strata/cpu/fast/stages/issue.hpp>
#include <strata/cpu/fast/watchdog.hpp>

namespace strata {
namespace {

/// The stages get the window and each other as arguments in each cycle. Once they are inlined, all
/// their state lies at fixed offsets from one pointer, which it would not if they kept references.
class FastCore final : public Core {
public:
    FastCore(const CoreConfig& config, RegisterRoles roles, Hierarchy& hierarchy, TickQueue& events,
             Statistics& statistics, PipelineObserver* observer)
        : config_(config), usual_(!config.in_order && !config.bundles && observer == nullptr &&
                                  config.rob < ParkedInstructions::least_rob),
          events_(events), instruction_port_(hierarchy.instruction_port()),
          data_port_(hierarchy.data_port()), window_(config),
          log_(observer == nullptr ? nullptr
                                   : std::make_unique<StageLog>(config, roles, window_, *observer)),
          cpi_stack_(config.narrowest_width(), hierarchy), branches_(config.branch),
          renamer_(config, roles, window_), lsq_(config, window_, renamer_, data_port_),
          fetch_(config, window_, instruction_port_, log_.get()), decode_(config, log_.get()),
          execute_(config, window_, lsq_, data_port_, cpi_stack_, events),
          issue_(config, log_.get()), complete_(config, window_, log_.get()),
          graduate_(config, log_.get()), wake_(window_.now) {
        cpi_stack_.report_to(statistics);
        statistics.add("core.forwarded_loads", "loads", "loads served by store-to-load forwarding",
                       execute_.forwarded_loads());
        branches_.report_to(statistics, &cpi_stack_.instructions());
    }

    Tick now() const override { return window_.now; }

    void feed(Records records) override {
        if (std::exchange(draining_, false)) {
            wake_ = window_.now;
        }
        records_ = records;
        refill();
    }

    void drain() override {
        draining_ = true;
        refill();
    }

    void resume_after_fault() override {
        // The cycles in which the last stores were written now count, since more instructions
        // follow them.
        cpi_stack_.charge(drained_at_ - config_.first_cycle - cpi_stack_.cycles(), 0,
                          Cause::store_queue);
        cpi_stack_.charge(window_.now - drained_at_, 0, Cause::disk);
        graduate_.reset_watchdog(window_.now);
        feed({});
    }

    void catch_up(Tick now) override {
        if (window_.now < now) {
            Graduate::idle(window_, cpi_stack_, now - window_.now);
            window_.now = now;
        }
    }

    Tick take_turn(Tick now, Tick limit) override {
        if (now >= wake_ || is_woken()) {
            catch_up(now);
            usual_ ? run_cycles<Loop::usual>(limit) : run_cycles<Loop::general>(limit);
        }
        // A full queue empties with no event, so a core that waits for room looks in every cycle.
        return short_of_room_ && has_backlog() ? events_.now() + 1 : wake_;
    }

    [[gnu::flatten]] void run_cycles_of(CoreDriver& driver, Tick now) const override {
        driver.run_cycles<FastCore>(now);
    }

    Tick check_progress(Tick now, Tick next) const override {
        const Tick deadline = graduate_.last_graduation() + config_.watchdog + 1;
        if (next >= deadline && window_.graduated < window_.prepared) {
            report_stuck(config_, window_, now, next == never);
        }
        return deadline;
    }

    void warm_predictors(Records records) override { branches_.warm(records.instructions); }

    BranchTotals branch_totals() const override { return branches_.totals(); }

    [[gnu::flatten, gnu::noinline]] void warm(Records records) override {
        branches_.warm(records.instructions);
        records.for_each([&](const Instruction& instruction, std::span<const Reference> operands) {
            fetch_.warm(instruction);
            for (const Reference& operand : operands) {
                const bool write = operand.kind == ReferenceKind::write;
                data_port_.warm(write ? AccessKind::store : AccessKind::load, operand.address,
                                instruction.address);
            }
        });
    }

private:
    /// How many instructions must be prepared ahead of fetch: a full fetch width, and the
    /// instruction after it.
    std::size_t lookahead() const { return config_.fetch_width + 1; }
    bool runs_short() const { return window_.prepared - window_.fetched < lookahead(); }

    bool empty() const {
        return window_.graduated == window_.prepared && lsq_.written() == window_.released.stores;
    }

    /// Gives the next chunk of `records` its slots, and works out its branch predictions and
    /// dependences.
    [[gnu::flatten, gnu::noinline]] void prepare(Records& records) {
        const std::span<Slot> slots = window_.next_chunk(records.size());
        const auto instructions = records.instructions.first(slots.size());
        Slot* slot = slots.data();
#pragma GCC unroll 4
        for (const Instruction& instruction : instructions) {
            slot->pc = instruction.address;
            slot->dependants = nullptr;
            slot->finished = false;
            slot->cause = Cause::instruction_supply;
            slot->loads = instruction.loads;
            slot->kind = instruction.kind;
            slot->redirect = instruction.taken ? Redirect::at_fetch : Redirect::none;
            ++slot;
        }
        for (const auto [index, redirect] : branches_.predict(instructions)) {
            slots[index].redirect = redirect;
        }
        renamer_.prepare(instructions, slots.data());
        const std::size_t operands =
            lsq_.prepare(instructions, records.references.data(), slots.data());
        records = {records.instructions.subspan(slots.size()),
                   records.references.subspan(operands)};
        if (log_) {
            log_->open(instructions, window_.prepared);
        }
        window_.prepared += slots.size();
        window_.slots[window_.prepared] = {}; // an unfinished slot, at which graduation stops
    }

    /// Takes in instructions as fetch needs them, and notes when the driver has to step in.
    void refill() {
        while (runs_short() && !records_.empty()) {
            prepare(records_);
        }
        need_ = Need::nothing;
        if (!draining_ && runs_short()) {
            need_ = Need::instructions;
        } else if (draining_ && empty()) {
            need_ = Need::restart;
            drained_at_ = window_.now;
            wake_ = never;
        }
    }

    /// Runs cycles until one is idle, the driver is needed, or `limit` is reached.
    template <Loop Kind>
    [[gnu::flatten, gnu::noinline]] void run_cycles(Tick limit) {
        while (run_stages<Kind>()) [[likely]] {
            ++window_.now;
            if (runs_short()) [[unlikely]] {
                refill();
                limit = need_ == Need::nothing ? limit : 0;
            }
            if (window_.now >= limit) [[unlikely]] {
                wake_ = need_ == Need::restart ? never : window_.now;
                short_of_room_ = false;
                return;
            }
            events_.run_until(window_.now);
        }
        // After a cycle in which nothing moved, nothing will until something falls due. Most kernel
        // events are the hierarchy's own business, and do not wake the stages.
        wake_ = next_change();
        had_room_ = room();
        short_of_room_ = !had_room_.first || !had_room_.second;
        window_.answered = false;
        ++window_.now;
    }

    bool is_woken() const {
        return (window_.answered && need_ != Need::restart) ||
               (short_of_room_ && room() != had_room_);
    }

    /// Returns whether anything moved.
    template <Loop Kind>
    bool run_stages() {
        // The stages run from back to front, so that an entry that one stage frees can be used by
        // the stage before it in the same cycle.
        window_.moved = false;
        graduate_.run<Kind>(window_, cpi_stack_);
        complete_.run<Kind>(window_, execute_, fetch_);
        issue_.run<Kind>(window_, execute_);
        lsq_.write_stores(window_);
        decode_.run<Kind>(window_, lsq_.written());
        fetch_.run<Kind>(window_, decode_.fetch_limit<Kind>(window_));
        return window_.moved;
    }

    /// The next cycle in which a stage has something to do with no kernel event.
    Tick next_change() const {
        return std::min(
            {execute_.next_change(), decode_.next_change(window_), fetch_.next_change()});
    }

    std::pair<bool, bool> room() const {
        return {data_port_.has_room(), instruction_port_.has_room()};
    }
    bool has_backlog() const { return data_port_.has_backlog() || instruction_port_.has_backlog(); }

    const CoreConfig config_;
    const bool usual_;
    TickQueue& events_;
    Port& instruction_port_;
    Port& data_port_;
    Window window_;
    std::unique_ptr<StageLog> log_;
    CpiStack cpi_stack_;
    BranchUnit branches_;
    Renamer renamer_;
    LoadStoreQueue lsq_;

    Fetch fetch_;
    Decode decode_;
    Execute execute_;
    Issue issue_;
    Complete complete_;
    Graduate graduate_;
    Records records_; // instructions that were fed, and have no slots yet
    bool draining_ = false;
    Tick drained_at_ = 0;
    Tick wake_; // the next cycle in which the stages run, unless an event wakes them
    std::pair<bool, bool> had_room_;
    bool short_of_room_ = false;
};

} // namespace

std::unique_ptr<Core> make_fast_core(const CoreConfig& config, RegisterRoles roles,
                                     Hierarchy& hierarchy, TickQueue& events,
                                     Statistics& statistics, PipelineObserver* observer) {
    return std::make_unique<FastCore>(config, roles, hierarchy, events, statistics, observer);
}

} // namespace strata
