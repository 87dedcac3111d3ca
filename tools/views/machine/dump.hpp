/// A trace's records, one to a line.
#pragma once

#include <strata/experiments/results/output_file.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/traces/code_map.hpp>

namespace strata {

class Dump {
public:
    /// Either the first, or any of the others.
    struct Files {
        OutputFile* text;
        OutputFile* csv;
        OutputFile* json;
    };

    /// `first` is the number of the first record.
    Dump(const StreamTraits& traits, const CodeMap& code, std::uint64_t first, Files files);

    void write(Records records);
    void finish();

private:
    void put(const Row& row);

    const CodeMap& code_;
    std::string function_; // that the text is in
    const Row& columns_;
    std::uint64_t first_;
    std::uint64_t number_;
    Files files_;
};

} // namespace strata
