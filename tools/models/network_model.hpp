/// A queue or a network under `strata sim` and `strata queue`.
#pragma once

#include <strata/queueing/network/simulator.hpp>
#include <strata/tools/models/model_study.hpp>

namespace strata {

class NetworkModel final : public ModelStudy {
public:
    /// `words` say what the model is.
    NetworkModel(NetworkSpec spec, Parameters& parameters, bool events, std::string words);

    std::string run(const Control& control, OutputFile* path, Result& result) override;
    std::vector<Statistic> statistics() const override;
    bool has_path() const override { return true; }
    bool has_events() const override { return true; }

private:
    NetworkSimulator study_;
    bool events_;
    std::string words_;
};

} // namespace strata
