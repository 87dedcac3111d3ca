/// Writers of references as Dinero's text, and of references or branches as CSV.
#pragma once

#include <strata/traces/writers/writer.hpp>

namespace strata {

std::unique_ptr<TraceWriter> make_din_writer(const StreamTraits& traits, TraceWriter::Sink sink,
                                             bool extended);
std::unique_ptr<TraceWriter> make_csv_writer(const StreamTraits& traits, TraceWriter::Sink sink);

} // namespace strata
