/// The RAS (return address stack), which predicts the targets of function returns.
#pragma once

#include <strata/kernel/ring.hpp>
#include <strata/traces/records.hpp>

#include <algorithm>
#include <array>

namespace strata {

/// The stack holds the PCs of calls, and loses its oldest entry when it overflows.
class ReturnAddressStack {
public:
    explicit ReturnAddressStack(std::uint32_t entries) : entries_(entries), calls_(entries) {
        call_lengths_.fill(usual_call_length);
    }

    /// The address after the latest call, or 0 if the stack is empty.
    Address predict() const {
        const Address call = calls_[top_];
        return depth_ == 0 ? 0 : call + call_lengths_[call % length_entries];
    }

    void push(const Instruction& call) {
        calls_[++top_] = call.address;
        depth_ = std::min(depth_ + 1, entries_);
        if (call.length != 0) {
            call_lengths_[call.address % length_entries] = call.length;
        }
    }

    /// `target` is where the return really went.
    void pop(Address target) {
        if (depth_ == 0) {
            return;
        }
        const Address call = calls_[top_--];
        --depth_;
        if (target - call <= longest_call) {
            call_lengths_[call % length_entries] = static_cast<std::uint8_t>(target - call);
        }
    }

private:
    static constexpr std::uint8_t usual_call_length = 4;
    static constexpr Address longest_call = 10;
    static constexpr std::size_t length_entries = 1024;

    std::uint32_t entries_;
    Ring<Address> calls_;
    std::uint64_t top_ = 0;
    std::uint32_t depth_ = 0;
    /// Many traces give no instruction lengths, so a call's length in bytes is learnt from where
    /// its return went.
    std::array<std::uint8_t, length_entries> call_lengths_{};
};

} // namespace strata
