/// Arithmetic that a user writes as text, compiled once by muparser and evaluated many times.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace strata {

/// A formula has + - * / and ^ (or **), the comparisons, && and || (or `and` and `or`), `c ? a :
/// b`, `pi` and `e` unless variables have those names, and the functions that `functions()` lists.
/// A name is a letter or _, then letters, digits, _ and dots, then any primes or an index:
/// `l1d.size`, `x''`, `x[n-1]`.
///
/// Errors quote the formula; the caller adds the place. One thread at a time may evaluate it.
class Formula {
public:
    /// The address from which each name's value is read at every evaluation.
    using Variables = std::map<std::string, const double*, std::less<>>;

    /// Throws `Error` for bad syntax or an unknown name.
    Formula(std::string_view text, const Variables& variables);

    /// As in C, a division by zero or the root of a negative number is infinite or not a number.
    double operator()() const { return evaluate_(parser_.get()); }

    /// The value of a formula that is needed once.
    static double value(std::string_view text, const std::map<std::string, double>& variables);
    /// The names in `text` other than those of functions, each once and in order. `pi` and `e`
    /// are among them, since they may be variables.
    static std::vector<std::string> names(std::string_view text);
    static bool is_name(std::string_view text);
    static std::vector<std::string> functions();

private:
    std::vector<double> numbers_;
    std::unique_ptr<void, void (*)(void*)> parser_;
    double (*evaluate_)(void*);
};

} // namespace strata
