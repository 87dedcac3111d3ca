/// The notation `name(a, key=b, list=[c, d])`, in which distributions and generators are written.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace strata {

/// The items of "[1, 2, 3]" or "1 2 3", with any inner brackets dropped. Throws `Error`.
std::vector<std::string> list_items(std::string_view text);

/// The numbers of a list. Each may be a fraction, a percentage or a time with its unit. Throws
/// `Error`.
std::vector<double> list_numbers(std::string_view text);

/// Throws `Error` unless the probabilities lie from 0 to 1 and sum to 1. They are then scaled to
/// remove any rounding error in their sum.
void check_probabilities(std::vector<double>& probabilities);

/// An argument is asked for by its name. If no argument has that name, the next unnamed argument
/// stands for it. Every method throws `Error` with the cause; the caller adds the place.
class Call {
public:
    explicit Call(std::string_view text);

    /// The name before the bracket, in lower case.
    const std::string& name() const { return name_; }
    /// Whether an argument was given with this name.
    bool has(std::string_view key) const;
    bool has_unnamed() const;

    std::string text(std::string_view key);
    double number(std::string_view key);
    double number(std::string_view key, double fallback);
    double positive(std::string_view key);
    std::uint64_t whole(std::string_view key, std::uint64_t least, std::uint64_t most);
    std::vector<double> numbers(std::string_view key);
    /// The list `key`, or else all the unnamed arguments.
    std::vector<double> all_numbers(std::string_view key);

    /// Refuses an argument that nobody asked for.
    void finish() const;

private:
    struct Argument {
        std::string key;
        std::string value;
    };

    void add(std::string_view argument);

    std::string name_;
    std::vector<Argument> arguments_;
};

} // namespace strata
