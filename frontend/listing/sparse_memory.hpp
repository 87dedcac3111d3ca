/// The memory of a listing: little-endian, and 0 wherever it was not written.
#pragma once

#include <strata/traces/records.hpp>

#include <unordered_map>

namespace strata::listing {

class SparseMemory {
public:
    std::uint64_t load(Address address, unsigned size) const {
        std::uint64_t value = 0;
        for (Address at = address + size; at-- != address;) {
            const auto word = words_.find(at / 8);
            value = value << 8 | (word == words_.end() ? 0U : word->second[at % 8]);
        }
        return value;
    }

    void store(Address address, unsigned size, std::uint64_t value) {
        for (Address at = address; at != address + size; ++at, value >>= 8) {
            words_[at / 8][at % 8] = static_cast<std::uint8_t>(value);
        }
    }

private:
    std::unordered_map<Address, std::array<std::uint8_t, 8>> words_;
};

} // namespace strata::listing
