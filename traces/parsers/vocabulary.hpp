/// The words that people use in a trace's header and in its cells.
#pragma once

#include <strata/traces/records.hpp>

#include <optional>
#include <string>

namespace strata {

/// What a column of a trace holds. The first `csv_roles` are those that a CSV trace can have.
enum class ColumnRole : std::uint8_t {
    address,
    block, ///< the number of a block or a page, in place of an address
    kind,
    size,
    pc,
    taken,
    count,   ///< of the instructions between two references
    foreign, ///< something that no format holds, such as a time or a thread
    unknown
};
inline constexpr std::size_t csv_roles = 6;

/// The role of the column with this heading. Letter case and a remark in brackets do not count.
ColumnRole role_named(std::string_view heading);

/// The role's key in a column mapping, such as "address".
std::string_view name_of(ColumnRole role);

/// Reads a word, a letter, a type of Dinero's or a SCSI operation code.
std::optional<ReferenceKind> kind_named(std::string_view cell);

/// Whether `cell` is a word for a read or a write that can mean little else, such as "W" or "load".
bool is_read_or_write(std::string_view cell);

std::optional<bool> outcome_named(std::string_view cell);

} // namespace strata
