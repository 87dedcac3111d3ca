/// The inside of a core: its stages put together, and the loop that runs them.
#pragma once

#include <strata/cpu/core.hpp>
#include <strata/cpu/fast/stages/complete.hpp>
#include <strata/cpu/fast/stages/decode.hpp>
#include <strata/cpu/fast/stages/execute.hpp>
#include <strata/cpu/fast/stages/fetch.hpp>
#include <strata/cpu/fast/stages/graduate.hpp>
#include <strata/cpu/fast/stages/issue.hpp>
#include <strata/cpu/fast/watchdog.hpp>

namespace strata {

/// Each cycle hands the stages the window and each other. Once they are inlined, all their state
/// then lies at fixed offsets from one pointer, which references kept inside them would not.
class Core::Pipeline {
public:
    Pipeline(const CoreConfig& config, RegisterRoles roles, Hierarchy& hierarchy, TickQueue& events,
             Statistics& statistics, PipelineObserver* observer)
        : config_(config), usual_(!config.in_order && !config.bundles && observer == nullptr),
          events_(events), instruction_port_(hierarchy.instruction_port()),
          data_port_(hierarchy.data_port()), window_(config),
          log_(observer == nullptr ? nullptr
                                   : std::make_unique<StageLog>(config, roles, window_, *observer)),
          stack_(config.narrowest_width(), hierarchy), branches_(config.branch),
          renamer_(config, roles, window_), memory_(config, window_, renamer_, data_port_),
          fetch_(config, window_, instruction_port_, log_.get()), decode_(config, log_.get()),
          execute_(config, window_, memory_, data_port_, stack_, events),
          issue_(config, log_.get()), complete_(config, window_, log_.get()),
          graduate_(config, log_.get()) {
        stack_.report_to(statistics);
        statistics.add("core.forwarded_loads", "loads", "loads served by a queued store",
                       execute_.forwarded_loads());
        branches_.report_to(statistics, &stack_.instructions());
    }

    Tick now() const { return window_.now; }
    TickQueue& events() { return events_; }

    void feed(Records& records, Tick until) {
        while (!records.empty() && window_.now < until) {
            if (runs_short()) {
                prepare(records);
            }
            if (window_.prepared >= lead()) {
                run(window_.prepared - lead(), until);
            }
        }
    }

    bool drain(Tick until) {
        run(never, until);
        return empty();
    }

    [[gnu::flatten, gnu::noinline]] void warm(Records records) {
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
    friend class Core::Runner;

    /// Fetch must always find all that it could take, and the instruction after those.
    std::size_t lead() const { return config_.fetch_width + 1; }
    bool runs_short() const { return window_.prepared - window_.fetched < lead(); }

    bool empty() const {
        return window_.graduated == window_.prepared &&
               memory_.written() == window_.released.stores;
    }

    /// Gives the next chunk of `records` its slots.
    [[gnu::flatten, gnu::noinline]] void prepare(Records& records) {
        const std::span<Slot> slots = window_.next_chunk(records.size());
        const auto instructions = records.instructions.first(slots.size());
        Slot* slot = slots.data();
#pragma GCC unroll 4
        for (const Instruction& instruction : instructions) {
            slot->address = instruction.address;
            slot->dependants = nullptr;
            slot->finished = false;
            slot->cause = Cause::instruction_supply;
            slot->loads = instruction.loads;
            slot->kind = instruction.kind;
            slot->flow = static_cast<Flow>(instruction.taken);
            ++slot;
        }
        for (const auto [index, verdict] : branches_.judge(instructions)) {
            slots[index].flow =
                verdict == Verdict::wrong ? Flow::mended_by_execute : Flow::mended_by_decode;
        }
        renamer_.prepare(instructions, slots.data());
        const std::size_t operands =
            memory_.prepare(instructions, records.references.data(), slots.data());
        records = {records.instructions.subspan(slots.size()),
                   records.references.subspan(operands)};
        if (log_) {
            log_->open(instructions, window_.prepared);
        }
        window_.prepared += slots.size();
        window_.slots[window_.prepared] = {}; // unfinished, so that graduation stops there
    }

    /// Runs cycles until fetch has passed `last`, or nothing is left, or `until` is reached.
    void run(Sequence last, Tick until) {
        usual_ ? run<Loop::usual>(last, until) : run<Loop::general>(last, until);
    }

    template <Loop Kind>
    [[gnu::flatten, gnu::noinline]] void run(Sequence last, Tick until) {
        window_.now = std::max(window_.now, events_.now());
        while (window_.fetched <= last && window_.now < until && !empty()) {
            events_.run_until(window_.now);
            if (run_stages<Kind>()) [[likely]] {
                ++window_.now;
            } else {
                skip_idle_cycles(until);
            }
        }
    }

    /// Returns whether anything moved.
    template <Loop Kind>
    bool run_stages() {
        // Back to front, so that what a stage frees is of use to the one before in this cycle.
        window_.moved = false;
        graduate_.run<Kind>(window_, stack_);
        complete_.run<Kind>(window_, execute_, fetch_);
        issue_.run<Kind>(window_, execute_);
        memory_.write_stores(window_);
        decode_.run<Kind>(window_, memory_.written());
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

    /// After a cycle in which nothing moved, nothing will until something falls due. Most kernel
    /// events are the hierarchy's own business, and run here without waking the stages.
    void skip_idle_cycles(Tick until) {
        const Tick due = next_change();
        const auto had_room = room();
        const bool short_of_room = !had_room.first || !had_room.second;
        window_.answered = false;
        for (Tick uncharged = window_.now + 1;; uncharged = window_.now) {
            const Tick following = window_.now + 1;
            Tick next = std::max(following, std::min(due, events_.next_time()));
            if (short_of_room && has_backlog()) {
                next = following;
            }
            watch(next);
            window_.now = std::min(next, until);
            Graduate::idle(window_, stack_, window_.now - uncharged);
            if (window_.now == due || window_.now == until) {
                return;
            }
            events_.run_until(window_.now);
            if (window_.answered || (short_of_room && room() != had_room)) {
                return;
            }
        }
    }

    /// `next` is the next cycle in which anything can happen.
    void watch(Tick next) const {
        if (window_.graduated < window_.prepared &&
            next - graduate_.last_graduation() > config_.watchdog) [[unlikely]] {
            report_stuck(config_, window_, next == never);
        }
    }

    const CoreConfig config_;
    const bool usual_;
    TickQueue& events_;
    Port& instruction_port_;
    Port& data_port_;
    Window window_;
    std::unique_ptr<StageLog> log_;
    CpiStack stack_;
    BranchUnit branches_;
    Renamer renamer_;
    LoadStoreQueue memory_;

    Fetch fetch_;
    Decode decode_;
    Execute execute_;
    Issue issue_;
    Complete complete_;
    Graduate graduate_;
};

} // namespace strata
