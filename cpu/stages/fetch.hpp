/// Fetch: reads instructions through the instruction cache, and stops at misses and mispredictions.
#pragma once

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
        : config_(config), window_(window), port_(port), log_(log), line_bits_(port.line_bits()) {
        if (config.decoded_buffer.sets > 0) {
            decoded_.emplace(config.decoded_buffer);
        }
    }

    /// Works out, in program order, what fetch will have to do for an instruction.
    void prepare(const Instruction& instruction, Verdict verdict, Slot& slot) {
        slot.cause = mispredicted_ ? Cause::branches : Cause::instruction_supply;
        slot.looks_up = needs_look_up(instruction);
        const bool ends_group = instruction.taken && config_.taken_ends_fetch;
        slot.after_fetch = ends_group ? AfterFetch::end_group : AfterFetch::go_on;
        mispredicted_ = verdict != Verdict::right;
        if (mispredicted_) {
            const bool at_decode = verdict == Verdict::wrong_direct_target &&
                                   !(decoded_hit_ && config_.decoded_hit_skips_redirect);
            slot.after_fetch =
                at_decode ? AfterFetch::wait_for_decode : AfterFetch::wait_for_execute;
            line_due_ = true;
        }
    }

    void warm(const Instruction& instruction) {
        if (needs_look_up(instruction)) {
            port_.warm(AccessKind::fetch, instruction.address, instruction.address);
        }
    }

    /// Fetches no further than `limit`, and returns whether it fetched anything.
    bool run(Sequence limit) {
        if (window_.now < resume_) {
            if (!awaits_decode_ || window_.allocated < window_.fetched) {
                return false;
            }
            awaits_decode_ = false;
            restart(window_.now);
            if (window_.now < resume_) {
                return false;
            }
        }
        const Sequence first = window_.fetched;
        limit = std::min({limit, first + config_.fetch_width, window_.prepared, miss_limit_});
        Sequence next = first;
        while (next < limit) {
            Slot& slot = window_.slots[next];
            slot.arrival = window_.now;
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
        window_.fetched = next;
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
    bool needs_look_up(const Instruction& instruction) {
        const Address address = instruction.address;
        const bool due = line_due_ | ((address ^ last_address_) >> line_bits_ != 0);
        if (decoded_ && (address ^ last_address_) >> config_.decoded_buffer.line_bits != 0) {
            Place place = decoded_->find(config_.decoded_buffer.block_of(address));
            decoded_hit_ = place.hit();
            decoded_hit_ ? decoded_->touch(place) : void(decoded_->fill(place));
        } else if (decoded_) {
            // A block is in the buffer by the time that a jump leads back into it.
            decoded_hit_ |= last_taken_;
        }
        last_address_ = address;
        last_taken_ = instruction.taken;
        line_due_ = (due & decoded_hit_) | instruction.taken;
        return due & !decoded_hit_;
    }

    void look_up(Sequence sequence, Slot& slot) {
        slot.arrival = port_.access(AccessKind::fetch, slot.address, slot.address, this,
                                    static_cast<std::uint32_t>(sequence));
        if (slot.arrival == pending) [[unlikely]] {
            slot.cause = Cause::instruction_supply;
            misses_.push_back(sequence);
            limit_to_misses();
        }
    }

    void on_reply(std::uint32_t tag, Tick ready, LevelId /*source*/) override {
        window_.slots[tag].arrival = ready;
        while (!misses_.empty() && window_.slots[misses_.front()].arrival != pending) {
            misses_.pop_front();
        }
        limit_to_misses();
    }

    void limit_to_misses() {
        miss_limit_ = misses_.empty() ? never : misses_.front() + 1 + config_.fetch_ahead;
    }

    const CoreConfig& config_;
    Window& window_;
    Port& port_;
    StageLog* log_;
    Tick resume_ = 0;
    bool awaits_decode_ = false;
    std::deque<Sequence> misses_;
    Sequence miss_limit_ = never;

    // The state of `prepare`.
    unsigned line_bits_;
    std::optional<TagStore> decoded_;
    Address last_address_ = ~Address{0};
    bool line_due_ = true; // the cache has not been asked since the last jump or change of line
    bool last_taken_ = false;
    bool decoded_hit_ = false;
    bool mispredicted_ = false;
};

} // namespace strata
