/// The screen that a queue or a network ends with.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/queueing/network/simulator.hpp>

namespace strata {

/// "an open network of 3 stations"
std::string network_in_words(const NetworkSpec& spec);

/// `words` say what the model is, in one line or more; `method` is where its exact values come
/// from.
std::string network_summary(const NetworkSimulator& study, const Findings& findings,
                            const std::string& words, const std::string& method,
                            const Result& result);

} // namespace strata
