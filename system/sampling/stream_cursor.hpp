/// A place in a stream that is skipped, warmed on and timed by turns.
#pragma once

#include <strata/cpu/core_driver.hpp>
#include <strata/frontend/seeking_replay.hpp>
#include <strata/system/machine/run_length.hpp>

namespace strata {

/// A stream that is used piece by piece. As a core's supply, it pauses at a set place.
class StreamCursor final : public InstructionSupply {
public:
    StreamCursor(SeekingFrontEnd& front_end, const OnProgress& on_progress)
        : front_end_(front_end), on_progress_(on_progress) {}

    std::uint64_t position() const { return position_; }
    bool ended() const { return ended_; }

    /// Hands `use` all that comes before `end`.
    template <class Use>
    void use_up_to(std::uint64_t end, Use use) {
        while (position_ < end && fill()) {
            const Records records = batch_.take(end - position_);
            position_ += records.size();
            use(records);
        }
    }

    /// The core is to be given all that comes before `end`. Its pipeline then stays full, unless
    /// `drains`.
    void supply_up_to(std::uint64_t end, bool drains) {
        supply_end_ = end;
        drains_ = drains;
    }

    Records next() override {
        const Records records =
            position_ < supply_end_ && fill() ? batch_.take(supply_end_ - position_) : Records{};
        position_ += records.size();
        on_supply(records);
        return records;
    }

    /// Sees the records that the core is given.
    std::function<void(Records)> on_supply;

    bool pauses() const override { return !drains_; }

    void pass_up_to(std::uint64_t end) {
        if (!ended_ && end > position_ && end - position_ >= shortest_jump) {
            if (const auto reached = front_end_.seek(end)) {
                position_ = *reached;
                batch_ = {};
            }
        }
        use_up_to(end, [](Records /*passed*/) {});
    }

private:
    /// A frame of a native trace is read from its start, so a shorter jump may save nothing.
    static constexpr std::uint64_t shortest_jump = std::uint64_t{1} << 20;

    bool fill() {
        if (batch_.empty() && !ended_) {
            if (on_progress_) {
                on_progress_(position_);
            }
            batch_ = front_end_.next();
            ended_ = batch_.empty();
        }
        return !batch_.empty();
    }

    SeekingFrontEnd& front_end_;
    const OnProgress& on_progress_;
    Records batch_;
    std::uint64_t position_ = 0;
    bool ended_ = false;
    std::uint64_t supply_end_ = 0;
    bool drains_ = false;
};

} // namespace strata
