#include <strata/cpu/branch/branch_unit.hpp>

#include <numeric>

namespace strata {
namespace {

/// Returns `none` for a correct prediction, even of a taken branch.
Redirect redirect_for(const Instruction& branch, bool predicted_taken, Address predicted_target) {
    if ((predicted_taken == branch.taken) &
        ((predicted_taken ? predicted_target : 0) == branch.target)) [[likely]] {
        return Redirect::none;
    }
    // A trace that ends on a taken branch does not say where it went.
    if (branch.taken && predicted_taken && branch.target == 0) {
        return Redirect::none;
    }
    const bool direct =
        branch.branch == BranchKind::direct_jump || branch.branch == BranchKind::direct_call ||
        (branch.branch == BranchKind::conditional && predicted_taken == branch.taken);
    return direct ? Redirect::at_decode : Redirect::at_execute;
}

Counter total(const std::array<Counter, branch_kinds>& counts) {
    return std::accumulate(counts.begin(), counts.end(), Counter{0});
}

} // namespace

BranchConfig BranchConfig::read(Parameters& parameters,
                                const std::vector<PredictorPolicy>& policies) {
    BranchConfig config;
    config.predictor = choose_policy(policies, parameters, "branch", "predictor", "tage",
                                     "branch direction predictor");
    config.train_on_all =
        parameters.flag("branch.train_on_all", false,
                        "whether the direction predictor also trains on unconditional branches");
    config.perfect_targets = parameters.flag(
        "branch.perfect_targets", false,
        "whether the BTB and RAS are perfect, so that only directions can be mispredicted");
    const std::size_t first_btb_key = parameters.resolved().size();
    config.btb = BtbConfig::read(parameters);
    if (config.perfect_targets || parameters.chose("branch.predictor", "perfect")) {
        for (const Parameter& key : std::span(parameters.resolved()).subspan(first_btb_key)) {
            parameters.note_unused(key.key, "every branch target is predicted perfectly");
        }
    }
    return config;
}

BranchUnit::BranchUnit(const BranchConfig& config)
    : directions_(config.predictor()), btb_(config.btb), train_on_all_(config.train_on_all),
      perfect_targets_(config.perfect_targets) {}

void BranchUnit::report_to(Statistics& statistics, const Counter* instructions) {
    std::vector<const Counter*> all;
    std::vector<const Counter*> wrong;
    for (std::size_t kind = 1; kind < branch_kinds; ++kind) {
        all.push_back(&branches_[kind]);
        wrong.push_back(&mispredictions_[kind]);
    }
    statistics.add_sum("branch.branches", "branches", "branches of every kind", all);
    statistics.add_sum("branch.mispredictions", "branches",
                       "branches with a mispredicted direction or target", wrong);
    statistics.add_ratio("branch.misprediction_rate", "ratio", "mispredictions over branches",
                         [this] { return Ratio::of(total(mispredictions_), total(branches_)); });
    statistics.add_count(
        "branch.storage_bits", "bits", "storage of the direction predictor",
        [this] { return directions_->storage_bits(); }, merge_as::capacity);
    for (std::size_t kind = 1; kind < branch_kinds; ++kind) {
        statistics.add_unnamed(branches_[kind]);
        statistics.add_unnamed(mispredictions_[kind]);
    }
    if (instructions == nullptr) {
        return;
    }
    statistics.add_ratio(
        "branch.mpki", "per 1000 instructions", "MPKI: mispredictions per 1000 instructions",
        [this, instructions] { return Ratio::of(1000 * total(mispredictions_), *instructions); });
    for (std::size_t kind = 1; kind < branch_kinds; ++kind) {
        const std::string name = "branch." + std::string(name_of(static_cast<BranchKind>(kind)));
        statistics.add(name + ".branches", "branches", "branches of this kind", branches_[kind]);
        statistics.add(name + ".mispredictions", "branches", "mispredicted branches of this kind",
                       mispredictions_[kind]);
    }
}

void BranchUnit::warm(std::span<const Instruction> instructions) {
    predict_and_train(instructions, false);
}

std::span<const BranchUnit::Misprediction>
BranchUnit::predict(std::span<const Instruction> instructions) {
    return predict_and_train(instructions, true);
}

std::span<const BranchUnit::Misprediction>
BranchUnit::predict_and_train(std::span<const Instruction> instructions, bool counts) {
    if (predictions_.size() < instructions.size()) {
        predictions_.resize(instructions.size());
        outcomes_.resize(instructions.size());
        mispredicted_.resize(instructions.size());
    }
    BranchPrediction* end = predictions_.data();
#pragma GCC unroll 4
    for (const Instruction& instruction : instructions) {
        end->branch = &instruction;
        end += instruction.branch == BranchKind::none ? 0 : 1;
    }
    const std::span<BranchPrediction> predictions(predictions_.data(), end);
    if (counts) {
        for (const BranchPrediction& each : predictions) {
            ++branches_[static_cast<std::size_t>(each.branch->branch)];
        }
    }
    totals_.branches += predictions.size();
    if (directions_->is_oracle()) {
        return {};
    }

    BranchOutcome* outcome = outcomes_.data();
    for (BranchPrediction& each : predictions) {
        const Instruction& branch = *each.branch;
        each.btb = perfect_targets_
                       ? TargetPrediction{branch.target,
                                          branch.branch != BranchKind::conditional && branch.taken}
                       : btb_.predict_and_train(branch);
        each.outcome = nullptr;
        if (branch.branch == BranchKind::conditional || train_on_all_) {
            // A trace gives a target only for a taken branch, so passing a perfect target on would
            // tell the predictor the direction.
            const Address btb_target = perfect_targets_ ? 0 : each.btb.target;
            *outcome = {{branch.address, btb_target}, branch.taken};
            each.outcome = outcome++;
        }
    }
    directions_->run({outcomes_.data(), outcome});

    Misprediction* wrong = mispredicted_.data();
    for (const auto& [branch, btb, direction] : predictions) {
        const bool taken = btb.always_taken || (direction != nullptr && direction->predicted_taken);
        if (const Redirect redirect = redirect_for(*branch, taken, btb.target);
            redirect != Redirect::none) {
            mispredictions_[static_cast<std::size_t>(branch->branch)] += counts ? 1 : 0;
            *wrong++ = {static_cast<std::uint32_t>(branch - instructions.data()), redirect};
        }
    }
    totals_.mispredictions += static_cast<Counter>(wrong - mispredicted_.data());
    return {mispredicted_.data(), wrong};
}

} // namespace strata
