// Several cores on one clock. Each runs its stages only in the cycles in which it would alone.
#include <strata/cpu/fast/pipeline.hpp>
#include <strata/kernel/error.hpp>

namespace strata {

/// Drives one pipeline a cycle at a time. While that sleeps, its `now` is the first cycle that has
/// not been charged to its CPI stack.
class Core::Runner {
public:
    Runner(Pipeline& pipeline, InstructionSupply& supply, std::string name)
        : pipeline_(pipeline), window_(pipeline.window_), supply_(supply), name_(std::move(name)),
          wake_(window_.now) {}

    bool ended() const { return state_ == State::ended; }

    /// Comes before a cycle's events, which may read the core's clock and settle its stack.
    void catch_up(Tick now) {
        if (window_.now < now) {
            Graduate::idle(window_, pipeline_.stack_, now - window_.now);
            window_.now = now;
        }
    }

    /// Comes after them. Returns the next cycle that the core needs if no event wakes it.
    Tick take_turn(Tick now) {
        if (now >= wake_ || is_woken()) {
            catch_up(now);
            pipeline_.usual_ ? run_cycle<Loop::usual>() : run_cycle<Loop::general>();
        }
        return short_of_room_ && pipeline_.has_backlog() ? now + 1 : wake_;
    }

    /// `next` is the next cycle in which anything can happen, on any core.
    void watch(Tick next) const {
        try {
            pipeline_.watch(next);
        } catch (const Error& error) {
            throw Error(name_ + error.what());
        }
    }

    /// Takes instructions in as fetch needs them, and notes when all have left.
    [[gnu::noinline]] void refill() {
        while (state_ == State::fed && pipeline_.runs_short()) {
            records_ = records_.empty() ? supply_.next() : records_;
            if (records_.empty()) {
                state_ = State::draining;
            } else {
                pipeline_.prepare(records_);
            }
        }
        if (state_ == State::draining && pipeline_.empty()) {
            wake_ = never;
            state_ = supply_.trap(call<&Runner::resume>(*this)) ? State::trapped : State::ended;
            stopped_ = window_.now;
        }
    }

private:
    enum class State { fed, draining, trapped, ended };

    bool is_woken() const {
        return (window_.answered && state_ < State::trapped) ||
               (short_of_room_ && pipeline_.room() != had_room_);
    }

    template <Loop Kind>
    [[gnu::flatten, gnu::noinline]] void run_cycle() {
        if (pipeline_.run_stages<Kind>()) [[likely]] {
            wake_ = ++window_.now;
            short_of_room_ = false;
            if (pipeline_.runs_short()) [[unlikely]] {
                refill();
            }
        } else {
            wake_ = pipeline_.next_change();
            had_room_ = pipeline_.room();
            short_of_room_ = !had_room_.first || !had_room_.second;
            window_.answered = false;
            ++window_.now;
        }
    }

    /// The cycles in which the last stores left count after all, now that more is to come.
    void resume() {
        CpiStack& stack = pipeline_.stack_;
        stack.charge(stopped_ - pipeline_.config_.first_cycle - stack.cycles(), 0,
                     Cause::store_queue);
        stack.charge(window_.now - stopped_, 0, Cause::disk);
        pipeline_.graduate_.excuse_until(window_.now);
        state_ = State::fed;
        wake_ = window_.now;
        refill();
    }

    Pipeline& pipeline_;
    Window& window_;
    InstructionSupply& supply_;
    std::string name_; // comes before a message
    Records records_;
    State state_ = State::fed;
    Tick wake_;
    Tick stopped_ = 0;
    std::pair<bool, bool> had_room_;
    bool short_of_room_ = false;
};

void Core::run_in_lockstep(std::span<Core* const> cores,
                           std::span<InstructionSupply* const> supplies) {
    assert(!cores.empty() && cores.size() == supplies.size());
    TickQueue& events = cores[0]->pipeline_->events();
    std::vector<Runner> runners;
    runners.reserve(cores.size());
    for (std::size_t i = 0; i < cores.size(); ++i) {
        runners.emplace_back(*cores[i]->pipeline_, *supplies[i],
                             cores.size() == 1 ? "" : "core " + std::to_string(i) + ": ");
    }
    Tick now = cores[0]->now();
    events.run_until(now);
    for (Runner& runner : runners) {
        runner.refill();
    }
    // The watchdog's patience is far longer, so it need not be asked in every cycle.
    constexpr Tick between_watches = 32;
    for (Tick watch_due = now;;) {
        if (events.next_time() <= now) {
            for (Runner& runner : runners) {
                runner.catch_up(now);
            }
        }
        events.run_until(now);
        Tick next = never;
        for (Runner& runner : runners) {
            next = std::min(next, runner.take_turn(now));
        }
        if (next == never && std::ranges::all_of(runners, &Runner::ended)) {
            return;
        }
        now = std::max(now + 1, std::min(next, events.next_time()));
        if (now >= watch_due) {
            for (const Runner& runner : runners) {
                runner.watch(now);
            }
            watch_due = now + between_watches;
        }
    }
}

} // namespace strata
