/// A program for this machine as a stream of records, by way of Valgrind.
#pragma once

#include <strata/frontend/elf/executable.hpp>
#include <strata/frontend/program.hpp>

namespace strata {

/// Starts the program. `code` may be null. Throws `Error`.
std::unique_ptr<RecordReader> record_natively(const Executable& executable,
                                              const ProgramOptions& options, CodeMap* code,
                                              const FileState& state);

} // namespace strata
