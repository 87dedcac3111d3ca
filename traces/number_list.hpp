/// Bare lists of numbers, each of which is a read.
#pragma once

#include <strata/traces/format.hpp>

namespace strata {

enum class NumberList { hex, decimal, blocks };

/// A list of digits alone is taken for decimal addresses, unless leading zeros pad it as they do a
/// dump of addresses. Its reader says so. Block numbers look the same, and have to be asked for.
TraceFormat number_list_format(NumberList list, std::string_view name,
                               std::string_view description);

/// What the numbers in a file's first lines show of their base.
struct BaseEvidence {
    bool letters = false; ///< "0x", or a digit above 9
    bool padded = false;

    void add(std::string_view number) {
        letters |= number.find_first_not_of("0123456789") != std::string_view::npos;
        padded |= number.size() > 1 && number[0] == '0';
    }
    bool says_hex() const { return letters || padded; }
};

} // namespace strata
