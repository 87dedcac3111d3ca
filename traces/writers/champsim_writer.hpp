/// Writes any stream as ChampSim's standard records.
#pragma once

#include <strata/traces/writers/writer.hpp>

namespace strata {

std::unique_ptr<TraceWriter> make_champsim_writer(const StreamTraits& traits,
                                                  TraceWriter::Sink sink);

} // namespace strata
