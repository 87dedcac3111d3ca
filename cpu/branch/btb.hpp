/// The BTB (branch target buffer), with the indirect target predictor and the RAS that it consults.
#pragma once

#include <strata/cpu/branch/return_address_stack.hpp>
#include <strata/memory/tags/tag_store.hpp>

namespace strata {

struct BtbConfig {
    Geometry geometry{1024, 8, 0}; ///< `line_bits` is the number of low PC bits that are ignored
    std::uint32_t indirect_entries = 4096;
    std::uint32_t indirect_history = 12;
    std::uint32_t ras_entries = 32;

    static BtbConfig read(Parameters& parameters);
};

struct TargetPrediction {
    Address target = 0;        ///< 0 if no target is predicted
    bool always_taken = false; ///< the branch is known to be unconditional
};

/// Fetch knows nothing of a branch but its PC, so a BTB entry also records the kind of branch. A
/// branch enters the BTB when it is taken.
class Btb {
public:
    explicit Btb(const BtbConfig& config);

    /// Predicts the target of `branch`, and then trains on what the branch did.
    TargetPrediction predict_and_train(const Instruction& branch) {
        Place place = tags_.find_and_touch(tags_.geometry().block_of(branch.address));
        TargetPrediction result;
        if (place.hit()) {
            const Entry& entry = entries_[place.line];
            result = entry.kind == BranchKind::conditional
                         ? TargetPrediction{entry.target}
                         : predict_unconditional(entry, branch.address);
        } else if (branch.taken) {
            tags_.fill(place);
        }
        if (branch.taken) {
            entries_[place.line] = {branch.target, branch.branch};
        }
        if (branch.branch == BranchKind::conditional) {
            history_ = history_ << 1 | unsigned{branch.taken};
        } else {
            train_unconditional(branch);
        }
        return result;
    }

private:
    struct Entry {
        Address target = 0;
        BranchKind kind = BranchKind::none;
    };

    TargetPrediction predict_unconditional(const Entry& entry, Address pc);
    void train_unconditional(const Instruction& branch);
    Address& indirect_target(Address pc);

    BtbConfig config_;
    TagStore tags_;
    std::vector<Entry> entries_;
    std::vector<Address> indirect_;
    std::uint64_t history_ = 0; // the outcomes of the latest conditional branches
    ReturnAddressStack ras_;
};

} // namespace strata
