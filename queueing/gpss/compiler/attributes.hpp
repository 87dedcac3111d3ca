/// The names of the standard numerical attributes and of the relations.
#pragma once

#include <strata/queueing/gpss/language/expression.hpp>
#include <strata/queueing/gpss/language/keywords.hpp>

#include <optional>

namespace strata::gpss {

/// Finds an attribute such as "QA" or "AC1", as an expression that lacks only its operands. Its
/// family is `none` if it needs no entity.
std::optional<Expression> find_attribute(std::string_view name, Dialect dialect);

/// Finds a condition of GATE, SELECT or COUNT, such as "NU" or "SNF", in the same form.
std::optional<Expression> find_condition(std::string_view name);

/// Finds a relation such as "GE" or ">=".
std::optional<Op> find_relation(std::string_view name);

/// Whether the word is an attribute that ends in a number, such as "P1" or "AC1".
bool is_numbered_attribute(std::string_view word);

/// Finds the type in a name such as "PH", "XL" or "MX", whose first letter must be `initial`, or in
/// a single letter such as "H".
std::optional<Width> find_width(std::string_view name, char initial);

} // namespace strata::gpss
