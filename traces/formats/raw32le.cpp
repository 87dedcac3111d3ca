#include <strata/traces/parsers/raw_addresses.hpp>

namespace strata::formats {

TraceFormat raw32le_format() {
    return raw_address_format<std::uint32_t, std::endian::little>(
        "raw32le", "an array of 32-bit little-endian addresses; never detected");
}

} // namespace strata::formats
