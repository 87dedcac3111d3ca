/// The header row of a block trace, and whether it names the columns of a format.
#pragma once

#include <strata/traces/tables/block_formats.hpp>

namespace strata {

class BlockHeader {
public:
    /// Looks for the header in `head`, the start of the file, above the line `first_record`. It is
    /// the last row or comment there that has a name for each of the `columns`.
    BlockHeader(std::string_view head, std::uint64_t first_record, std::size_t columns);

    /// Words on the first name that means another quantity or unit than the format's column, or an
    /// empty string.
    std::string conflict(const BlockFormat& format) const;
    /// Words on the first name whose meaning is not known, or an empty string.
    std::string unknown_name(const BlockFormat& format) const;
    /// The unit in the name of the column at `index`, such as "ns" for "time_ns"; empty if none.
    std::string_view unit_of(std::size_t index) const;

    /// The line of the first title that holds a number, and so may be a request; 0 if none does.
    std::uint64_t doubtful_title() const { return doubtful_title_; }

private:
    std::vector<std::string> names_;
    std::uint64_t doubtful_title_ = 0;
};

} // namespace strata
