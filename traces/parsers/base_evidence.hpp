/// What the numbers in a file's first lines show of their base.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace strata {

/// Parses up to 64 binary digits, with or without "0b". Underscores may group them.
std::optional<std::uint64_t> parse_binary(std::string_view field);

/// Whether `field` is a number of up to 64 bits in base 2, 10 or 16.
bool is_whole_number(std::string_view field);

class BaseEvidence {
public:
    void add(std::string_view number);

    /// Whether some number has "0x" or a digit above 9.
    bool has_letters() const { return letters_; }
    /// Whether some number has letters or leading zeros.
    bool says_hex() const { return letters_ || padded_; }
    /// Whether every number has "0b" before binary digits.
    bool says_binary() const { return longest_ > 0 && all_prefixed_; }
    /// Whether the numbers differ, and have no digits but 0 and 1.
    bool may_be_binary() const { return varied_ && all_binary_; }
    /// Whether they also all have the same number of digits, and at least a byte's worth.
    bool looks_binary() const { return may_be_binary() && shortest_ == longest_ && longest_ >= 8; }
    /// Whether the base can change the distance between two of the numbers.
    bool base_matters() const { return varied_ && longest_ > 1; }

private:
    std::string first_;
    std::size_t shortest_ = std::string::npos;
    std::size_t longest_ = 0;
    bool letters_ = false;
    bool padded_ = false;
    bool varied_ = false;
    bool all_binary_ = true;
    bool all_prefixed_ = true;
};

} // namespace strata
