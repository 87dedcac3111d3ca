/// Predicts where branches go: a target buffer, a table of indirect targets and a return stack.
#pragma once

#include <strata/kernel/ring.hpp>
#include <strata/memory/tags/tag_store.hpp>

namespace strata {

struct TargetConfig {
    Geometry buffer{1024, 8, 0}; ///< its "lines" are the address bits that it ignores
    std::uint32_t indirect_entries = 4096;
    std::uint32_t indirect_history = 12;
    std::uint32_t return_stack = 32;

    static TargetConfig read(Parameters& parameters);
};

struct TargetGuess {
    Address target = 0;        ///< 0 if there is none
    bool always_taken = false; ///< known not to be conditional
};

/// Fetch knows nothing of a branch but its address, so the buffer also says what kind it is. A
/// branch enters the buffer when it is taken.
class TargetPredictor {
public:
    explicit TargetPredictor(const TargetConfig& config);

    /// Predicts `branch`, and then learns what it did.
    TargetGuess run(const Instruction& branch) {
        Place place = tags_.find_and_touch(tags_.geometry().block_of(branch.address));
        TargetGuess result;
        if (place.hit()) {
            const Entry& entry = entries_[place.line];
            result = entry.kind == BranchKind::conditional
                         ? TargetGuess{entry.target}
                         : guess_unconditional(entry, branch.address);
        } else if (branch.taken) {
            tags_.fill(place);
        }
        if (branch.taken) {
            entries_[place.line] = {branch.target, branch.branch};
        }
        if (branch.branch == BranchKind::conditional) {
            history_ = history_ << 1 | unsigned{branch.taken};
        } else {
            learn_unconditional(branch);
        }
        return result;
    }

private:
    struct Entry {
        Address target = 0;
        BranchKind kind = BranchKind::none;
    };

    TargetGuess guess_unconditional(const Entry& entry, Address address);
    void learn_unconditional(const Instruction& branch);
    Address& indirect_target(Address address);
    std::uint8_t& call_length(Address call) { return call_lengths_[call % call_lengths_.size()]; }

    TargetConfig config_;
    TagStore tags_;
    std::vector<Entry> entries_;
    std::vector<Address> indirect_;
    std::uint64_t history_ = 0; // of conditional branches
    Ring<Address> calls_;       // the return stack, which loses its oldest calls when full
    std::uint64_t top_ = 0;
    std::uint32_t depth_ = 0;
    /// Many traces give no lengths, so a call's is learnt from where its return went.
    std::array<std::uint8_t, 1024> call_lengths_{};
};

} // namespace strata
