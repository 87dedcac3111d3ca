/// The optional chunks of a native trace that hold disassembly, functions and source lines.
#pragma once

#include <strata/traces/code_map.hpp>
#include <strata/traces/native/layout.hpp>

namespace strata::native {

/// Appends the register names and the notes of `addresses`, each of which must have a note. It
/// stops early rather than overfill a chunk, and returns the addresses that are left.
std::span<const Address> put_notes(Buffer& out, const CodeMap& code,
                                   std::span<const Address> addresses);

/// Throws `Malformed`.
void read_notes(Cursor content, CodeMap& code);

} // namespace strata::native
