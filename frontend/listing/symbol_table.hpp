/// What the names of a listing stand for, and the data that its directives lay out.
#pragma once

#include <strata/frontend/listing/line.hpp>
#include <strata/frontend/listing/sparse_memory.hpp>

#include <map>

namespace strata::listing {

/// Its functions throw `Error`, which gives the line.
class SymbolTable {
public:
    /// Takes each line in turn, with the address of the next statement. Operands such as `1b` get
    /// the name of the label that they mean.
    void add(Line& line, Address code);
    /// After the last line. Returns what memory holds at the start.
    SparseMemory finish(Address code);

    /// Of a number, a name, a sum of those, or `%hi` or `%lo` of one, which part at `low_bits`. A
    /// name that no line defines gets room for data.
    std::uint64_t value_of(std::string_view text, const Line& line, unsigned low_bits = 12);

    bool defines(const std::string& name) const { return values_.contains(name); }
    /// Those of statements.
    const std::map<std::string, Address>& labels() const { return labels_; }

private:
    struct Datum {
        Address address;
        unsigned size;
        std::string text;
        std::size_t line; ///< in `data_lines_`
    };

    void define(const std::string& name, std::uint64_t value, const Line& line);
    void place_labels(Address address, bool of_code);
    void add_directive(const Line& line, Address code);
    void add_numbers(const Line& line, unsigned size);
    void add_strings(const Line& line);
    Address reserve(std::uint64_t bytes, std::uint64_t alignment, const Line& line);

    std::map<std::string, std::uint64_t> values_;
    std::map<std::string, Address> labels_;
    std::map<std::string, Address> undefined_;
    std::map<std::string, int> uses_;  // of each label that is a number
    std::vector<std::string> waiting_; // labels of whatever comes next
    std::string list_;                 // the directive of the numbers that came last
    std::vector<Line> data_lines_;
    std::vector<Datum> data_;
    SparseMemory memory_;
    std::uint64_t data_size_ = 0;
    enum class Section { code, data, other } section_ = Section::code;
};

} // namespace strata::listing
