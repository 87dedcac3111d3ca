/// A branch predictor alone, run over instructions or branches.
#pragma once

#include <strata/cpu/branch/branch_unit.hpp>
#include <strata/system/machine/run_length.hpp>

#include <unordered_map>

namespace strata {

struct BranchRunConfig {
    static constexpr std::string_view command = "branch";

    RunLength length;
    BranchConfig branch;

    static BranchRunConfig read(Parameters& parameters, const Policies& policies);
};

/// Over a stream of instructions, the counts equal those of a core. A stream of branches has no
/// targets, so there only directions can be mispredicted.
class BranchRun {
public:
    struct Site {
        Address address = 0;
        Counter executions = 0;
        Counter taken = 0;
        Counter mispredictions = 0;
    };

    BranchRun(const BranchRunConfig& config, StreamKind kind);

    Extent run(FrontEnd& front_end, const OnProgress& on_progress = {});

    const Statistics& statistics() const { return statistics_; }
    const Predictor& predictor() const { return unit_.directions(); }

    /// The branches with the most mispredictions, the worst first.
    std::vector<Site> worst(std::uint64_t count) const;

private:
    void measure(Records records);

    RunLength length_;
    Statistics statistics_;
    BranchUnit unit_;
    Counter instructions_ = 0;
    std::unordered_map<Address, Site> sites_;
};

} // namespace strata
