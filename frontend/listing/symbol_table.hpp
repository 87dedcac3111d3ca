/// What the names of a listing stand for, and the data that its directives lay out.
#pragma once

#include <strata/frontend/listing/line.hpp>
#include <strata/frontend/listing/sparse_memory.hpp>

#include <map>

namespace strata::listing {

/// The member functions throw `Error`, which gives the line.
class SymbolTable {
public:
    /// Adds the next line; `code` is the address of the next statement. A reference to a local
    /// label, such as `1b`, is rewritten to that label's unique name.
    void add(Line& line, Address code);
    /// Resolves the data after the last line, and returns the initial memory.
    SparseMemory finish(Address code);

    /// Evaluates a number, a name, a sum of those, or `%hi` or `%lo` of a sum, which split it at
    /// bit `low_bits`. An undefined label is given a fresh address.
    std::uint64_t value_of(std::string_view text, const Line& line, unsigned low_bits = 12);

    bool defines(const std::string& name) const { return values_.contains(name); }
    /// The labels of statements, without those of data.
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
    std::map<std::string, int> local_label_counts_; // how often each numeric label has been defined
    std::vector<std::string> pending_labels_; // labels that wait for the next statement or datum
    std::string list_directive_;              // the directive of the latest list of numbers
    std::vector<Line> data_lines_;
    std::vector<Datum> data_;
    SparseMemory memory_;
    std::uint64_t data_size_ = 0;
    enum class Section { code, data, other } section_ = Section::code;
};

} // namespace strata::listing
