#include <strata/traces/parsers/csv_trace.hpp>

namespace strata::formats {

TraceFormat csv_format() {
    return {"csv",
            "a table whose header names an address; csv:address=COLUMN,kind=COLUMN maps any other",
            fit_csv, [](Input input) { return open_csv(std::move(input), {}); }};
}

} // namespace strata::formats
