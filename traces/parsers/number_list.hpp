/// Bare lists of numbers, each of which is a read.
#pragma once

#include <strata/traces/format.hpp>

namespace strata {

enum class NumberList { hex, decimal, blocks };

/// A list of digits alone is taken for decimal addresses. Leading zeros make it hexadecimal, and a
/// long dense list is taken for block numbers. The reader reports this as its assumption.
TraceFormat number_list_format(NumberList list, std::string_view name,
                               std::string_view description);

/// The largest of the decimal numbers at the start of a list.
std::uint64_t largest_listed(Bytes head);

/// What the numbers in a file's first lines show of their base.
struct BaseEvidence {
    static constexpr std::size_t reach = std::size_t{64} << 10; ///< bytes that are looked at

    bool letters = false; ///< "0x", or a digit above 9
    bool padded = false;

    void add(std::string_view number) {
        letters |= number.find_first_not_of("0123456789") != std::string_view::npos;
        padded |= number.size() > 1 && number[0] == '0';
    }
    bool says_hex() const { return letters || padded; }
};

} // namespace strata
