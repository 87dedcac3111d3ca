#include <strata/cpu/branch/branch_unit.hpp>

#include <numeric>

namespace strata {
namespace {

Verdict verdict_on(const Instruction& branch, bool predicted_taken, Address predicted_target) {
    if (predicted_taken == branch.taken && (!branch.taken || predicted_target == branch.target)) {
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

BranchConfig BranchConfig::read(Parameters& parameters) {
    BranchConfig config;
    config.predictor = choose_policy(predictor_policies(), parameters, "branch", "predictor",
                                     "tage", "predictor of directions");
    config.train_on_all = parameters.flag("branch.train_on_all", false,
                                          "whether it also learns from unconditional branches");
    config.targets = TargetConfig::read(parameters);
    return config;
}

BranchUnit::BranchUnit(const BranchConfig& config)
    : directions_(config.predictor()), targets_(config.targets),
      train_on_all_(config.train_on_all) {}

void BranchUnit::report_to(Statistics& statistics, const Counter& instructions) {
    std::vector<const Counter*> all;
    std::vector<const Counter*> wrong;
    for (std::size_t kind = 1; kind < branch_kinds; ++kind) {
        all.push_back(&branches_[kind]);
        wrong.push_back(&mispredictions_[kind]);
    }
    statistics.add_sum("branch.branches", "branches", "branches of every kind", all);
    statistics.add_sum("branch.mispredictions", "branches", "wrong directions or targets", wrong);
    statistics.add(
        "branch.mpki", "per 1000 instructions", "mispredictions for their number",
        [this, &instructions] { return ratio(1000 * total(mispredictions_), instructions); });
    statistics.add("branch.misprediction_rate", "ratio", "mispredictions over branches",
                   [this] { return ratio(total(mispredictions_), total(branches_)); });
    for (std::size_t kind = 1; kind < branch_kinds; ++kind) {
        const std::string name = "branch." + std::string(name_of(static_cast<BranchKind>(kind)));
        statistics.add(name + ".branches", "branches", "branches of this kind", branches_[kind]);
        statistics.add(name + ".mispredictions", "branches", "those that were mispredicted",
                       mispredictions_[kind]);
    }
}

std::span<const BranchUnit::Judged> BranchUnit::judge(std::span<const Instruction> instructions) {
    const std::span<const Judged> judged = predict(instructions);
    std::size_t wrong = 0;
    for (const Judged each : judged) {
        const auto kind = static_cast<std::size_t>(instructions[each.index].branch);
        const std::size_t missed = each.verdict == Verdict::right ? 0 : 1;
        ++branches_[kind];
        mispredictions_[kind] += missed;
        judged_[wrong] = each;
        wrong += missed;
    }
    return judged.first(wrong);
}

bool BranchUnit::asks_direction(const Instruction& branch) const {
    return train_on_all_ || branch.branch == BranchKind::conditional;
}

std::span<const BranchUnit::Judged> BranchUnit::predict(std::span<const Instruction> instructions) {
    if (judged_.size() < instructions.size()) {
        judged_.resize(instructions.size());
        guesses_.resize(instructions.size());
        outcomes_.resize(instructions.size());
    }
    std::size_t count = 0;
    for (std::uint32_t index = 0; index < instructions.size(); ++index) {
        judged_[count] = {index, Verdict::right};
        count += instructions[index].branch == BranchKind::none ? 0 : 1;
    }
    const std::span<Judged> judged(judged_.data(), count);
    if (directions_->is_oracle()) {
        return judged;
    }

    std::size_t asked = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const Instruction& branch = instructions[judged[i].index];
        guesses_[i] = targets_.run(branch);
        outcomes_[asked] = {{branch.address, guesses_[i].target}, branch.taken};
        asked += asks_direction(branch) ? 1 : 0;
    }
    directions_->run({outcomes_.data(), asked});

    asked = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const Instruction& branch = instructions[judged[i].index];
        const bool direction = asks_direction(branch) && outcomes_[asked++].predicted_taken;
        judged[i].verdict =
            verdict_on(branch, direction || guesses_[i].always_taken, guesses_[i].target);
    }
    return judged;
}

} // namespace strata
