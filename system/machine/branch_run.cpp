#include <strata/system/machine/branch_run.hpp>

#include <algorithm>

namespace strata {
namespace {

BranchConfig for_stream(BranchConfig config, StreamKind kind) {
    config.perfect_targets |= kind == StreamKind::branches;
    return config;
}

} // namespace

BranchRunConfig BranchRunConfig::read(Parameters& parameters, const Policies& policies) {
    return {RunLength::read(parameters), BranchConfig::read(parameters, policies.predictors)};
}

BranchRun::BranchRun(const BranchRunConfig& config, StreamKind kind)
    : length_(config.length), unit_(for_stream(config.branch, kind)) {
    unit_.report_to(statistics_, kind == StreamKind::instructions ? &instructions_ : nullptr);
    statistics_.add_count(
        "branch.sites", "addresses", "static branches: distinct branch PCs",
        [this] { return sites_.size(); }, merge_as::unmergeable);
}

Extent BranchRun::run(FrontEnd& front_end, const OnProgress& on_progress) {
    return length_.run(
        front_end, [this](Records records) { unit_.warm(records.instructions); },
        [this](Records records) { measure(records); }, on_progress);
}

void BranchRun::measure(Records records) {
    instructions_ += records.size();
    for (const Instruction& instruction : records.instructions) {
        if (instruction.branch != BranchKind::none) {
            Site& site = sites_[instruction.address];
            site.address = instruction.address;
            ++site.executions;
            site.taken += instruction.taken ? 1 : 0;
        }
    }
    for (const BranchUnit::Misprediction& wrong : unit_.predict(records.instructions)) {
        ++sites_[records.instructions[wrong.index].address].mispredictions;
    }
}

std::vector<BranchRun::Site> BranchRun::worst(std::uint64_t count) const {
    std::vector<Site> all;
    for (const auto& [address, site] : sites_) {
        if (site.mispredictions > 0) {
            all.push_back(site);
        }
    }
    std::sort(all.begin(), all.end(), [](const Site& a, const Site& b) {
        return std::pair(b.mispredictions, a.address) < std::pair(a.mispredictions, b.address);
    });
    all.resize(std::min<std::size_t>(count, all.size()));
    return all;
}

} // namespace strata
