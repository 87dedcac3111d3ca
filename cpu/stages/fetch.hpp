/// Fetch: reads instructions through the instruction cache, and stops at misses and mispredictions.
#pragma once

#include <strata/cpu/decoded_buffer.hpp>
#include <strata/cpu/stage_log.hpp>
#include <strata/memory/port.hpp>

#include <deque>
#include <optional>

namespace strata {

/// The cache is asked once for each line that fetch enters, and again after each jump or restart.
/// Look-ups are pipelined: their latency deepens the front end, but does not narrow it.
class Fetch final : private PortClient {
public:
    Fetch(const CoreConfig& config, Window& window, Port& port, StageLog* log)
        : config_(config), window_(window), port_(port), log_(log), position_{port.line_bits()} {
        if (config.decoded_buffer.sets > 0) {
            decoded_.emplace(config.decoded_buffer);
        }
    }

    /// Works out what fetch will have to do for a chunk, if no branch in it is mispredicted.
    void prepare(std::span<const Instruction> instructions) {
        const auto slots = window_.slots.view();
        const AfterFetch after_taken =
            config_.taken_ends_fetch ? AfterFetch::end_group : AfterFetch::go_on;
        Sequence sequence = window_.prepared;
        Position position = position_;
        for (const Instruction& instruction : instructions) {
            Slot& slot = slots[sequence++];
            slot.looks_up = position.advance(instruction);
            slot.after_fetch = instruction.taken ? after_taken : AfterFetch::go_on;
        }
        position_ = position;
        if (std::exchange(restarts_next_chunk_, false)) {
            mark_restart(window_.prepared);
        }
    }

    /// Then, for each branch that is: `end` is that of the chunk.
    void prepare_misprediction(Sequence branch, Verdict verdict, Sequence end) {
        window_.slots[branch].after_fetch = verdict == Verdict::wrong_direct_target
                                                ? AfterFetch::wait_for_decode
                                                : AfterFetch::wait_for_execute;
        if (branch + 1 < end) {
            mark_restart(branch + 1);
        } else {
            restarts_next_chunk_ = true;
        }
    }

    /// And last: drops the look-ups that the buffer of decoded blocks spares, if there is one.
    void prepare_decoded(Sequence end) {
        if (!decoded_) {
            return;
        }
        const auto slots = window_.slots.view();
        for (Sequence sequence = window_.prepared; sequence < end; ++sequence) {
            Slot& slot = slots[sequence];
            slot.looks_up = decoded_->needs_cache(slot.address, slot.looks_up);
            if (slot.after_fetch == AfterFetch::wait_for_decode && decoded_->hit() &&
                config_.decoded_hit_skips_redirect) [[unlikely]] {
                slot.after_fetch = AfterFetch::wait_for_execute;
            }
        }
    }

    void warm(const Instruction& instruction) {
        const bool due = position_.advance(instruction);
        if (decoded_ ? decoded_->needs_cache(instruction.address, due) : due) {
            port_.warm(AccessKind::fetch, instruction.address, instruction.address);
        }
    }

    /// Fetches no further than `limit`, and returns whether it fetched anything.
    bool run(Window& window, Sequence limit) {
        if (window.now < resume_) {
            if (!awaits_decode_ || window.allocated < window.fetched) {
                return false;
            }
            awaits_decode_ = false;
            restart(window.now);
            if (window.now < resume_) {
                return false;
            }
        }
        const Sequence first = window.fetched;
        limit = std::min({limit, first + config_.fetch_width, window.prepared, miss_limit_});
        if (first >= limit) {
            return false;
        }
        const auto slots = window.slots.view();
        const Tick now = window.now;
        Sequence next = first;
        while (next < limit) {
            Slot& slot = slots[next];
            slot.arrival = now;
            if (slot.looks_up) {
                if (!port_.has_room()) [[unlikely]] {
                    break;
                }
                look_up(next, slot);
                limit = std::min(limit, miss_limit_);
            }
            ++next;
            if (slot.after_fetch != AfterFetch::go_on) {
                resume_ = slot.after_fetch == AfterFetch::end_group ? resume_ : never;
                awaits_decode_ = slot.after_fetch == AfterFetch::wait_for_decode;
                break;
            }
        }
        window.fetched = next;
        if (log_ != nullptr) [[unlikely]] {
            log_->note(&StageTimes::fetch, first, next);
        }
        return next != first;
    }

    /// A mispredicted branch is resolved, in time for fetch in `cycle`.
    void restart(Tick cycle) { resume_ = cycle + config_.mispredict_penalty; }

    /// The cycle to come in which a restart takes effect, if any.
    Tick next_change() const { return resume_ > window_.now ? resume_ : never; }

private:
    /// Follows the stream from line to line.
    struct Position {
        unsigned line_bits;
        Address line = 0;
        bool jumped = true;

        /// Whether the cache has to be asked for `instruction`.
        bool advance(const Instruction& instruction) {
            const Address before = std::exchange(line, instruction.address >> line_bits);
            return std::exchange(jumped, bool{instruction.taken}) | (line != before);
        }
    };

    void mark_restart(Sequence sequence) {
        window_.slots[sequence].looks_up = true;
        window_.slots[sequence].cause = Cause::branches;
    }

    [[gnu::noinline, gnu::flatten]] void look_up(Sequence sequence, Slot& slot) {
        slot.arrival = port_.access(AccessKind::fetch, slot.address, slot.address, this,
                                    static_cast<std::uint32_t>(sequence));
        if (slot.arrival == pending) [[unlikely]] {
            slot.cause = Cause::instruction_supply;
            note_miss(sequence);
        }
    }

    [[gnu::noinline]] void note_miss(Sequence sequence) {
        misses_.push_back(sequence);
        limit_to_misses();
    }

    void on_reply(std::uint32_t tag, Tick ready, LevelId /*source*/) override {
        window_.slots[tag].arrival = ready;
        while (!misses_.empty() && window_.slots[misses_.front()].arrival != pending) {
            misses_.pop_front();
        }
        limit_to_misses();
        window_.answered = true;
    }

    void limit_to_misses() {
        miss_limit_ = misses_.empty() ? never : misses_.front() + 1 + config_.fetch_ahead;
    }

    CoreConfig config_;
    Window& window_;
    Port& port_;
    StageLog* log_;
    Tick resume_ = 0;
    bool awaits_decode_ = false;
    std::deque<Sequence> misses_;
    Sequence miss_limit_ = never;

    // The state of `prepare`.
    Position position_;
    bool restarts_next_chunk_ = false;
    std::optional<DecodedBuffer> decoded_;
};

} // namespace strata
