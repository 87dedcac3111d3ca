/// What the summary of a GPSS model needs.
#pragma once

#include <strata/experiments/models/prepared_model.hpp>
#include <strata/queueing/gpss/simulator.hpp>

namespace strata::models {

struct GpssDetails {
    gpss::Simulator simulator;
    bool events = false;
    gpss::Results results;
    std::vector<gpss::Move> moves; ///< of the first replication, with `events`
};

bool has_several_reports(const gpss::Output& output);

} // namespace strata::models
