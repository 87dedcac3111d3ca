#include <strata/traces/parsers/raw_addresses.hpp>

namespace strata::formats {

TraceFormat raw64le_format() {
    return raw_address_format<std::uint64_t, std::endian::little>(
        "raw64le", "an array of 64-bit little-endian addresses; never detected");
}

} // namespace strata::formats
