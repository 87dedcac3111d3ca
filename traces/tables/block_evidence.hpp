/// Judges whether the first lines of a file are really those of a format of block traces.
#pragma once

#include <strata/traces/tables/block_formats.hpp>

#include <deque>

namespace strata {

/// Many tables of numbers have the right count of columns, so their values must be plausible too.
struct BlockEvidence {
    /// `lines` were parsed by `format`, and there is at least one.
    BlockEvidence(const BlockFormat& format, const std::deque<BlockLine>& lines);

    std::string objection;           ///< why the file is not in this format; empty if it may be
    std::vector<std::string> doubts; ///< what is unusual for the format, though possible
};

/// The name of the format that a line has, if it is a well-known one that Strata does not read.
std::string_view foreign_block_format(const std::vector<std::string_view>& fields);

} // namespace strata
