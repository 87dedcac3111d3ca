/// Opens a run's input as its keys say, and checks that the run had something to measure.
#pragma once

#include <strata/frontend/program.hpp>
#include <strata/system/machine/run_length.hpp>

namespace strata {

/// `resolved` is the run's configuration. The skip, the page size, the seed and a program's
/// limit come from it and from `length`. Throws as `open_input` does.
Trace open_run_input(const std::string& path, TraceOptions reading, ProgramOptions& program,
                     const RunLength& length, const std::vector<Parameter>& resolved);

/// The warm-up used all of the input.
class NothingMeasured : public Error {
public:
    using Error::Error;
};

/// Throws `Error` if `extent` has no measured record, with the program's fault if it had one.
void require_measured(const Trace& trace, const Extent& extent);

} // namespace strata
