#include <strata/traces/parsers/raw_addresses.hpp>

namespace strata::formats {

TraceFormat raw32be_format() {
    return raw_address_format<std::uint32_t, std::endian::big>(
        "raw32be", "an array of 32-bit big-endian addresses; never detected");
}

} // namespace strata::formats
