#include <strata/cpu/branch/btb.hpp>

#include <algorithm>

namespace strata {
namespace {

bool is_indirect(BranchKind kind) {
    return kind == BranchKind::indirect_jump || kind == BranchKind::indirect_call;
}

} // namespace

BtbConfig BtbConfig::read(Parameters& parameters) {
    BtbConfig config;
    config.geometry =
        read_table_geometry(parameters, "btb", config.geometry, "the BTB (branch target buffer)");
    config.geometry.line_bits =
        parameters.count("btb.ignored_bits", 0, {0, 6}, "low PC bits that the BTB ignores");
    config.indirect_entries =
        parameters.count("btb.indirect_entries", config.indirect_entries,
                         {1, 1U << 20, false, true}, "entries in the indirect target predictor");
    config.indirect_history =
        parameters.count("btb.indirect_history", config.indirect_history, {0, 20},
                         "bits of global history in the indirect target predictor's index");
    config.ras_entries = parameters.count("btb.return_stack", config.ras_entries, {0, 65536},
                                          "entries in the RAS (return address stack)");
    return config;
}

Btb::Btb(const BtbConfig& config)
    : config_(config), tags_(config.geometry), entries_(config.geometry.lines()),
      indirect_(config.indirect_entries), ras_(config.ras_entries) {}

TargetPrediction Btb::predict_unconditional(const Entry& entry, Address pc) {
    if (entry.kind == BranchKind::function_return) {
        return {ras_.predict(), true};
    }
    return {is_indirect(entry.kind) ? indirect_target(pc) : entry.target, true};
}

void Btb::train_unconditional(const Instruction& branch) {
    if (is_indirect(branch.branch)) {
        indirect_target(branch.address) = branch.target;
    }
    if (branch.is_call()) {
        ras_.push(branch);
    } else if (branch.branch == BranchKind::function_return) {
        ras_.pop(branch.target);
    }
}

Address& Btb::indirect_target(Address pc) {
    const std::uint64_t recent = history_ & ((1U << config_.indirect_history) - 1);
    return indirect_[(pc >> config_.geometry.line_bits ^ recent) & (indirect_.size() - 1)];
}

} // namespace strata
