#include <strata/traces/parsers/csv_trace.hpp>

namespace strata::formats {

TraceFormat csv_format() {
    return {"csv", "CSV whose header names an address, and any of type, size, pc or taken", fit_csv,
            [](Input input) { return open_csv(std::move(input), false); }};
}

} // namespace strata::formats
