/// Reads all of a trace that is given as bytes.
#pragma once

#include "program.hpp"
#include "scratch_file.hpp"
#include <strata/traces/trace.hpp>

namespace strata::test {

inline Program read_trace(std::string_view bytes, const TraceOptions& options = {}) {
    const ScratchFile file(bytes);
    Trace trace(file.path(), options);
    Program program;
    Batch batch;
    for (Records records = trace.read(batch); !records.empty(); records = trace.read(batch)) {
        program.instructions.insert(program.instructions.end(), records.instructions.begin(),
                                    records.instructions.end());
        program.references.insert(program.references.end(), records.references.begin(),
                                  records.references.end());
    }
    return program;
}

} // namespace strata::test
