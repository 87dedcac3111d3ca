/// Turns the text of a GPSS operand into an expression.
#pragma once

#include <strata/queueing/gpss/compiler/symbols.hpp>

namespace strata::gpss {

/// Empty text gives an absent expression. Methods throw `Error` with the cause alone.
class Parser {
public:
    /// How GPSS/H reads arithmetic: by the operands' types, all in reals, or with * and + as "and"
    /// and "or".
    enum class Arithmetic { typed, real, boolean };

    /// `block` is the number for which * stands.
    explicit Parser(Symbols& symbols, std::uint32_t block = 0) : symbols_(symbols), block_(block) {}

    Expression value(std::string_view text, Arithmetic arithmetic = Arithmetic::typed) const;

    /// Parses the number or name of an entity of `family`.
    Expression entity(std::string_view text, Family family, Width width = Width::real) const;

    /// Completes `kind`, which comes from `find_attribute`, with the entity that `text` names.
    Expression attribute(Expression kind, std::string_view text) const;

    /// The parameter that "2", "SIZE", "2PL" or "(SIZE)PL" names; `type` may give the PL instead.
    Expression parameter(std::string_view text, std::string_view type = {}) const;

    /// Parses a destination that LET, BLET or INITIAL can set.
    Expression target(std::string_view text) const;

    Symbols& symbols() const { return symbols_; }
    bool world() const { return symbols_.dialect == Dialect::world; }

private:
    Symbols& symbols_;
    std::uint32_t block_;
};

} // namespace strata::gpss
