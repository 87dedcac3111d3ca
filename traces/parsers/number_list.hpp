/// Bare lists of numbers, each of which is a read.
#pragma once

#include <strata/traces/format.hpp>

namespace strata {

enum class NumberList { hex, decimal, blocks, binary };

/// A list of digits alone is taken for decimal addresses. Leading zeros make it hexadecimal,
/// equally long runs of 0 and 1 binary, and a long dense list is taken for block numbers. The
/// reader reports this as its assumption.
TraceFormat number_list_format(NumberList list, std::string_view name,
                               std::string_view description);

/// The largest of the decimal numbers at the start of a list.
std::uint64_t largest_listed(Bytes head);

} // namespace strata
