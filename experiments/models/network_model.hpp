/// A queue or a network, with its exact values where there are any.
#pragma once

#include <strata/experiments/models/prepared_model.hpp>
#include <strata/queueing/network/simulator.hpp>

namespace strata {

class NetworkModel final : public PreparedModel {
public:
    /// `kendall` says in words what a single queue is; it is empty for a network.
    NetworkModel(NetworkSpec spec, Parameters& parameters, bool with_events, std::string kendall);

    void run(const Control& control, const TextSink& path, Result& result) override;
    std::vector<Statistic> statistics() const override;
    bool has_path() const override { return true; }
    bool has_events() const override { return true; }

    NetworkSimulator simulator;
    bool events;
    std::string words;
    // These come from the run.
    Findings findings;
    std::string exact_method; ///< where the exact values come from
    std::uint64_t events_left_out = 0;
};

} // namespace strata
