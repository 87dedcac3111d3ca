/// Runs a native program under Valgrind, and yields its instructions as records.
#pragma once

#include <strata/frontend/elf/executable.hpp>
#include <strata/frontend/program.hpp>

namespace strata {

/// The program starts at the first read. `code` may be null. Throws `Error`.
std::unique_ptr<RecordReader> record_natively(const Executable& executable,
                                              const ProgramOptions& options, CodeMap* code,
                                              const FileState& state);

} // namespace strata
