/// What every statistic consists of: a label, a value, and the rules by which values merge.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>

namespace strata {

/// A model owns its counters as plain integers, so counting costs one addition.
using Counter = std::uint64_t;

struct Label {
    std::string name; ///< dotted, as in "l1d.misses"
    std::string unit;
    std::string description;
};

/// How the value for a whole run follows from the values for its parts.
struct Merging {
    enum class Rule : std::uint8_t {
        none, ///< the parts do not determine the whole, as with a quantile
        sum,
        maximum,
        constant, ///< every part has the same value
        ratio,    ///< the merged numerators over the merged denominators
    };

    Rule concurrent = Rule::none; ///< for parts that run side by side, such as cores
    Rule sequential = Rule::none; ///< for parts that follow each other, such as sample windows

    bool operator==(const Merging&) const = default;
};

namespace merge_as {

inline constexpr Merging unmergeable{};
inline constexpr Merging count{Merging::Rule::sum, Merging::Rule::sum};
inline constexpr Merging peak{Merging::Rule::maximum, Merging::Rule::maximum};
/// Elapsed time: parts that run side by side take as long as the slowest of them.
inline constexpr Merging duration{Merging::Rule::maximum, Merging::Rule::sum};
/// An amount of hardware: each core has its own, and it does not change with time.
inline constexpr Merging capacity{Merging::Rule::sum, Merging::Rule::constant};

} // namespace merge_as

/// A statistic that is one total over another: a rate, a share or a mean.
struct Ratio {
    struct Total {
        double amount = 0;
        /// If `amount` measures some or all of a run's time, this is the length of that run, and
        /// otherwise 0. Concurrent runs overlap, so their amounts are added and then scaled from
        /// the sum of their lengths to the longest. Parts of a CPI thus still add up to the CPI.
        double elapsed = 0;
    };

    Total numerator;
    Total denominator;
    double offset = 0; ///< a constant that is added to the quotient, such as the hit time in AMAT

    static Ratio of(Counter part, Counter whole) {
        return {{static_cast<double>(part)}, {static_cast<double>(whole)}};
    }

    /// There is no value while the denominator is 0.
    std::optional<double> value() const;
};

/// An integer or a real number that knows how it merges. Assigning a bare number to it makes it
/// unmergeable, so it never keeps a numerator and a denominator that no longer apply.
class StatisticValue : public std::variant<std::uint64_t, double> {
public:
    using Number = std::variant<std::uint64_t, double>;

    using Number::Number;
    StatisticValue() = default;
    StatisticValue(Number number, Merging merging = merge_as::unmergeable);
    /// With a denominator of 0, the quotient counts as 0: results hold no NaN.
    StatisticValue(const Ratio& ratio);

    double number() const;
    Merging merging() const { return merging_; }

    /// Null unless the value was declared as a ratio.
    const Ratio* ratio() const {
        return merging_.sequential == Merging::Rule::ratio ? &ratio_ : nullptr;
    }

    /// Whether this is a ratio whose denominator is 0, such as the hit rate of an unused cache.
    bool is_undefined() const { return ratio() != nullptr && !ratio_.value(); }

private:
    Merging merging_;
    Ratio ratio_;
};

/// Users' programs initialise and unpack these four members in order, so none may be added.
struct Statistic {
    std::string name;
    std::string unit;
    std::string description;
    StatisticValue value;

    double number() const { return value.number(); }
};

/// `part / whole`, or 0 when there is no whole: results hold no NaN.
double ratio(std::uint64_t part, std::uint64_t whole);

} // namespace strata
