/// The generators that can stand in for the fast one.
#pragma once

#include <strata/kernel/variates/call.hpp>
#include <strata/kernel/variates/stream.hpp>

namespace strata {

/// L'Ecuyer's MRG32k3a, with all six seeds 12345. Streams lie 2^127 steps apart, and substreams
/// 2^76.
Streams::Maker mrg32k3a();

/// A linear congruential generator: x <- (a x + c) mod m, and u = x / m. Streams lie 100,000 steps
/// apart, and substreams 10^7.
Streams::Maker congruential(Call& call);

/// L'Ecuyer's combined generator of 1988, with the seeds 12345 and 67890. Streams lie 2^50 steps
/// apart, and substreams 2^30.
Streams::Maker combined_congruential();

} // namespace strata
