/// How equations, conditions and analog blocks are written, above the level of a formula.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace strata::continuous {

/// A name as a formula has it: `x`, `x''` or `x[n-1]`.
struct Reference {
    /// Throws `Error` for an index that is not n, k or t and a whole number.
    explicit Reference(std::string_view written);

    /// The canonical spelling: `x[k + 1]` becomes `x[n+1]`, and `x[n]` becomes `x`.
    std::string name() const;

    std::string stem;
    std::size_t primes = 0;
    std::optional<int> shift;
};

std::string shifted(const std::string& stem, int shift);

struct Sides {
    std::string left;
    std::string right;
};

/// The equations or assignments in `text`, between semicolons, commas or line ends. The list is
/// empty if the text has no `=`.
std::vector<Sides> statements(std::string_view text);

/// Converts a formula from the notation of books: `F(t)` becomes `F`, and typeset signs become
/// ASCII.
std::string plain_formula(std::string_view written);

/// A formula that rises through 0 where `condition` becomes true.
struct ZeroCrossingFunction {
    explicit ZeroCrossingFunction(std::string_view condition);

    std::string formula;
    /// The parts of the condition that are not inequalities, and so give no measure of how near
    /// they are to changing.
    std::vector<std::string> exact;

private:
    std::string of(std::string_view condition, int depth);
};

/// An analog computer's block. Throws `Error`.
struct Block {
    explicit Block(std::string_view text);

    std::string formula; ///< the block's output, or an integrator's rate
    bool integrates = false;
    std::string initial = "0";
};

} // namespace strata::continuous
