#include <strata/traces/parsers/raw_addresses.hpp>

namespace strata::formats {

TraceFormat raw64be_format() {
    return raw_address_format<std::uint64_t, std::endian::big>(
        "raw64be", "an array of 64-bit big-endian addresses; never detected");
}

} // namespace strata::formats
