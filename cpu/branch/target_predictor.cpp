#include <strata/cpu/branch/target_predictor.hpp>

#include <algorithm>

namespace strata {
namespace {

constexpr std::uint8_t usual_call_length = 4;
constexpr Address longest_call = 10;

bool is_indirect(BranchKind kind) {
    return kind == BranchKind::indirect_jump || kind == BranchKind::indirect_call;
}

} // namespace

TargetConfig TargetConfig::read(Parameters& parameters) {
    TargetConfig config;
    config.buffer = read_table_geometry(parameters, "btb", config.buffer, "the target buffer");
    config.buffer.line_bits = parameters.count("btb.ignored_bits", 0, {0, 6},
                                               "low address bits that do not tell branches apart");
    config.indirect_entries = parameters.count("btb.indirect_entries", config.indirect_entries,
                                               {1, 1U << 20, false, true},
                                               "entries for the targets of indirect branches");
    config.indirect_history =
        parameters.count("btb.indirect_history", config.indirect_history, {0, 20},
                         "conditional outcomes in the index of those entries");
    config.return_stack = parameters.count("btb.return_stack", config.return_stack, {0, 65536},
                                           "entries in the return stack");
    return config;
}

TargetPredictor::TargetPredictor(const TargetConfig& config)
    : config_(config), tags_(config.buffer), entries_(config.buffer.lines()),
      indirect_(config.indirect_entries), calls_(config.return_stack) {
    call_lengths_.fill(usual_call_length);
}

TargetGuess TargetPredictor::guess_unconditional(const Entry& entry, Address address) {
    if (entry.kind == BranchKind::function_return) {
        const Address call = calls_[top_];
        return {depth_ == 0 ? 0 : call + call_length(call), true};
    }
    return {is_indirect(entry.kind) ? indirect_target(address) : entry.target, true};
}

void TargetPredictor::learn_unconditional(const Instruction& branch) {
    if (is_indirect(branch.branch)) {
        indirect_target(branch.address) = branch.target;
    }
    if (branch.is_call()) {
        calls_[++top_] = branch.address;
        depth_ = std::min(depth_ + 1, config_.return_stack);
        if (branch.length != 0) {
            call_length(branch.address) = branch.length;
        }
    } else if (branch.branch == BranchKind::function_return && depth_ > 0) {
        const Address call = calls_[top_--];
        --depth_;
        if (branch.target - call <= longest_call) {
            call_length(call) = static_cast<std::uint8_t>(branch.target - call);
        }
    }
}

Address& TargetPredictor::indirect_target(Address address) {
    const std::uint64_t recent = history_ & ((1U << config_.indirect_history) - 1);
    return indirect_[(address >> config_.buffer.line_bits ^ recent) & (indirect_.size() - 1)];
}

} // namespace strata
