/// Emulates a static RISC-V program, and yields its instructions as records.
#pragma once

#include <strata/frontend/elf/executable.hpp>
#include <strata/frontend/program.hpp>

namespace strata::riscv {

/// `code` may be null. Throws `Error`.
std::unique_ptr<RecordReader> execute(const Executable& executable, const ProgramOptions& options,
                                      CodeMap* code, const FileState& state);

} // namespace strata::riscv
