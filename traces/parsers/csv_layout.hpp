/// Finds which column of a table holds what, from its header or from the user's mapping.
#pragma once

#include <strata/traces/parsers/text_probe.hpp>

namespace strata {

/// The settings in a format's name, as in "csv:address=lbn,kind=op".
struct CsvMapping {
    std::string name; ///< the whole of the format's name, if it has settings
    /// For each role, a heading or a column's number from 1. If all are empty, the header decides.
    std::array<std::string, csv_roles> columns;
    std::string read;  ///< a further word for a read
    std::string write; ///< a further word for a write
    unsigned base = 0; ///< of the addresses; 0 to judge by their digits

    /// Returns nothing unless `name` starts with "csv:" or "csv-hex:". Throws `UsageError`.
    static std::optional<CsvMapping> parse(const std::string& name);
};

struct CsvLayout {
    static constexpr std::size_t absent = ~std::size_t{0};

    char delimiter = ','; ///< a space stands for any run of separators
    std::size_t width = 0;
    std::uint64_t last_skipped_line = 0; ///< the rows of data start below it
    std::array<std::size_t, csv_roles> columns{absent, absent, absent, absent, absent, absent};
    unsigned base = 10;
    Review review;

    /// Returns nothing if no row among the first has the columns that are needed.
    static std::optional<CsvLayout> find(const Head& head, const CsvMapping& mapping);

    std::size_t& operator[](ColumnRole role) { return columns[static_cast<std::size_t>(role)]; }
    std::size_t operator[](ColumnRole role) const {
        return columns[static_cast<std::size_t>(role)];
    }
    bool has(ColumnRole role) const { return (*this)[role] != absent; }

    /// The column that gives each record its address: for a branch, that is the PC.
    std::size_t address_column() const;
};

/// Drops a final ".0", which some tools add to whole numbers in a column that has a gap. A column
/// past the last one is empty.
std::string_view cell_at(const std::vector<std::string_view>& cells, std::size_t column);

} // namespace strata
