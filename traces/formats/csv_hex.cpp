#include <strata/traces/parsers/csv_trace.hpp>

namespace strata::formats {

TraceFormat csv_hex_format() {
    return {"csv-hex", "like csv, with addresses that are hexadecimal even where they look decimal",
            [](Bytes, bool) { return Fit::none; },
            [](Input input) { return open_csv(std::move(input), {.base = 16}); }};
}

} // namespace strata::formats
