#include <strata/cpu/branch/branch_unit.hpp>

#include <numeric>

namespace strata {
namespace {

Verdict verdict_on(const Instruction& branch, bool predicted_taken, Address predicted_target) {
    if ((predicted_taken == branch.taken) &
        ((predicted_taken ? predicted_target : 0) == branch.target)) [[likely]] {
        return Verdict::right;
    }
    // A trace that ends on a taken branch does not say where it went.
    if (branch.taken && predicted_taken && branch.target == 0) {
        return Verdict::right;
    }
    const bool direct =
        branch.branch == BranchKind::direct_jump || branch.branch == BranchKind::direct_call ||
        (branch.branch == BranchKind::conditional && predicted_taken == branch.taken);
    return direct ? Verdict::wrong_direct_target : Verdict::wrong;
}

Counter total(const std::array<Counter, branch_kinds>& counts) {
    return std::accumulate(counts.begin(), counts.end(), Counter{0});
}

} // namespace

BranchConfig BranchConfig::read(Parameters& parameters,
                                const std::vector<PredictorPolicy>& policies) {
    BranchConfig config;
    config.predictor = choose_policy(policies, parameters, "branch", "predictor", "tage",
                                     "predictor of directions");
    config.train_on_all = parameters.flag("branch.train_on_all", false,
                                          "whether it also learns from unconditional branches");
    config.perfect_targets =
        parameters.flag("branch.perfect_targets", false, "whether only directions can be wrong");
    config.targets = TargetConfig::read(parameters);
    return config;
}

BranchUnit::BranchUnit(const BranchConfig& config)
    : directions_(config.predictor()), targets_(config.targets), train_on_all_(config.train_on_all),
      perfect_targets_(config.perfect_targets) {}

void BranchUnit::report_to(Statistics& statistics, const Counter* instructions) {
    std::vector<const Counter*> all;
    std::vector<const Counter*> wrong;
    for (std::size_t kind = 1; kind < branch_kinds; ++kind) {
        all.push_back(&branches_[kind]);
        wrong.push_back(&mispredictions_[kind]);
    }
    statistics.add_sum("branch.branches", "branches", "branches of every kind", all);
    statistics.add_sum("branch.mispredictions", "branches", "wrong directions or targets", wrong);
    statistics.add("branch.misprediction_rate", "ratio", "mispredictions over branches",
                   [this] { return ratio(total(mispredictions_), total(branches_)); });
    statistics.add_count("branch.storage_bits", "bits", "size of the predictor of directions",
                         [this] { return directions_->storage_bits(); });
    for (std::size_t kind = 1; kind < branch_kinds; ++kind) {
        statistics.add_unnamed(branches_[kind]);
        statistics.add_unnamed(mispredictions_[kind]);
    }
    if (instructions == nullptr) {
        return;
    }
    statistics.add(
        "branch.mpki", "per 1000 instructions", "mispredictions for their number",
        [this, instructions] { return ratio(1000 * total(mispredictions_), *instructions); });
    for (std::size_t kind = 1; kind < branch_kinds; ++kind) {
        const std::string name = "branch." + std::string(name_of(static_cast<BranchKind>(kind)));
        statistics.add(name + ".branches", "branches", "branches of this kind", branches_[kind]);
        statistics.add(name + ".mispredictions", "branches", "those that were mispredicted",
                       mispredictions_[kind]);
    }
}

void BranchUnit::warm(std::span<const Instruction> instructions) {
    const auto counts = std::pair(branches_, mispredictions_);
    judge(instructions);
    std::tie(branches_, mispredictions_) = counts;
}

std::span<const BranchUnit::Judged> BranchUnit::judge(std::span<const Instruction> instructions) {
    if (found_.size() < instructions.size()) {
        found_.resize(instructions.size());
        outcomes_.resize(instructions.size());
        wrong_.resize(instructions.size());
    }
    Found* end = found_.data();
#pragma GCC unroll 4
    for (const Instruction& instruction : instructions) {
        end->branch = &instruction;
        end += instruction.branch == BranchKind::none ? 0 : 1;
    }
    const std::span<Found> found(found_.data(), end);
    for (const Found& each : found) {
        ++branches_[static_cast<std::size_t>(each.branch->branch)];
    }
    if (directions_->is_oracle()) {
        return {};
    }

    BranchOutcome* outcome = outcomes_.data();
    for (Found& each : found) {
        const Instruction& branch = *each.branch;
        each.guess = perfect_targets_
                         ? TargetGuess{branch.target,
                                       branch.branch != BranchKind::conditional && branch.taken}
                         : targets_.run(branch);
        each.outcome = nullptr;
        if (branch.branch == BranchKind::conditional || train_on_all_) {
            // A trace gives a target only where the branch was taken, which would give that away.
            const Address likely_target = perfect_targets_ ? 0 : each.guess.target;
            *outcome = {{branch.address, likely_target}, branch.taken};
            each.outcome = outcome++;
        }
    }
    directions_->run({outcomes_.data(), outcome});

    Judged* wrong = wrong_.data();
    for (const auto& [branch, guess, asked] : found) {
        const bool taken = guess.always_taken || (asked != nullptr && asked->predicted_taken);
        if (const Verdict verdict = verdict_on(*branch, taken, guess.target);
            verdict != Verdict::right) {
            ++mispredictions_[static_cast<std::size_t>(branch->branch)];
            *wrong++ = {static_cast<std::uint32_t>(branch - instructions.data()), verdict};
        }
    }
    return {wrong_.data(), wrong};
}

} // namespace strata
