/// The moves of a GPSS run's transactions in words. The message of a failed run shows them too.
#pragma once

#include <strata/queueing/gpss/engine/run.hpp>

#include <span>

namespace strata::gpss {

/// A number as GPSS reports write it.
std::string fixed(double value, int decimals = 3);

/// "2 QUEUE, 3 SEIZE".
std::string path_of(const Move& move);

std::string trace_text(std::span<const Move> moves);

} // namespace strata::gpss
