/// Fetch: reads instructions through the instruction cache, and stops at misses and mispredictions.
#pragma once

#include <strata/cpu/fast/decoded_buffer.hpp>
#include <strata/cpu/fast/stage_log.hpp>
#include <strata/memory/hierarchy/port.hpp>

#include <deque>
#include <optional>

namespace strata {

/// The instruction cache is accessed once for each line that fetch enters, and again after each
/// taken branch or redirect. Accesses are pipelined: their latency deepens the front end, but does
/// not narrow it.
class Fetch final : private PortClient {
public:
    Fetch(const CoreConfig& config, Window& window, Port& port, StageLog* log)
        : config_(config), window_(window), port_(port), log_(log), line_bits_(port.line_bits()),
          block_bits_(line_bits_) {
        if (config.decoded_buffer.sets > 0) {
            decoded_.emplace(config.decoded_buffer);
            block_bits_ = std::min(line_bits_, config.decoded_buffer.line_bits);
        }
    }

    /// Fetches no further than `limit`.
    template <Loop Kind>
    void run(Window& window, Sequence limit) {
        const Sequence first = window.fetched;
        if (awaits_decode_ && window.allocated == first) [[unlikely]] {
            awaits_decode_ = false;
            redirect(window.now);
        }
        if (window.now < resume_) {
            return;
        }
        limit = std::min(limit, miss_limit_);
        if (first >= limit) {
            return;
        }
        limit = std::min({limit, first + config_.fetch_width, window.prepared});
        const auto slots = window.slots.view();
        const Tick now = window.now;
        Sequence next = first;
        while (next < limit) {
            Slot& slot = slots[next];
            slot.arrival = now;
            if (slot.pc >> block_bits_ != block_) {
                if (!enter_block(next, slot)) [[unlikely]] {
                    break;
                }
                limit = std::min(limit, miss_limit_);
            }
            ++next;
            if (slot.redirect != Redirect::none && follow_branch(slot, slots[next])) {
                break;
            }
        }
        window.fetched = next;
        if (unusual<Kind>(log_ != nullptr)) {
            log_->note(&StageTimes::fetch, first, next);
        }
        window.moved |= next != first;
    }

    /// Redirects fetch after a mispredicted branch. Fetch resumes in `cycle` plus the misprediction
    /// penalty.
    void redirect(Tick cycle) { resume_ = cycle + config_.mispredict_penalty; }

    /// The cycle in which a pending redirect takes effect, or `never`.
    Tick next_change() const { return resume_ > window_.now ? resume_ : never; }

    void warm(const Instruction& instruction) {
        const Address pc = instruction.address;
        if (pc >> block_bits_ != block_) {
            if (needs_cache(pc)) {
                port_.warm(AccessKind::fetch, pc, pc);
            }
            block_ = pc >> block_bits_;
        }
        block_ = instruction.taken ? nowhere : block_;
    }

private:
    static constexpr Address nowhere = ~Address{0};

    /// Whether the first instruction of a block needs a cache access. `block_` must still be the
    /// previous block.
    bool needs_cache(Address pc) {
        if (!decoded_) {
            return true;
        }
        return decoded_->needs_cache(
            pc, block_ == nowhere || block_ >> (line_bits_ - block_bits_) != pc >> line_bits_);
    }

    /// Returns false if the instruction cache has to be accessed and its queue is full.
    [[gnu::noinline, gnu::flatten]] bool enter_block(Sequence sequence, Slot& slot) {
        if (cache_full_ || needs_cache(slot.pc)) {
            cache_full_ = !port_.has_room();
            if (cache_full_) [[unlikely]] {
                return false;
            }
            slot.arrival = port_.access(AccessKind::fetch, slot.pc, slot.pc, this,
                                        static_cast<std::uint32_t>(sequence));
            if (slot.arrival == pending) [[unlikely]] {
                slot.cause = Cause::instruction_supply;
                note_miss(sequence);
            }
        }
        block_ = slot.pc >> block_bits_;
        return true;
    }

    /// Follows a taken or mispredicted branch, and returns whether that ends this cycle's fetch.
    bool follow_branch(Slot& branch, Slot& following) {
        block_ = nowhere;
        if (branch.redirect == Redirect::at_fetch) {
            return config_.taken_ends_fetch;
        }
        if (decoded_ && decoded_->hit() && config_.decoded_hit_skips_redirect) {
            branch.redirect = Redirect::at_execute;
        }
        awaits_decode_ = branch.redirect == Redirect::at_decode;
        resume_ = never;
        following.cause = Cause::branches;
        return true;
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
    std::optional<DecodedBuffer> decoded_;
    unsigned line_bits_;
    unsigned block_bits_; // a block is a line, or the decoded buffer's part of one
    Address block_ = nowhere;
    bool cache_full_ = false; // the next instruction is waiting for room in the cache's queue
    bool awaits_decode_ = false;
    Tick resume_ = 0;
    std::deque<Sequence> misses_;
    Sequence miss_limit_ = never;
};

} // namespace strata
