/// Models beside measurements of the real system, as text.
#pragma once

#include <strata/experiments/compare/validation.hpp>

namespace strata {

std::string summarize_validation(const experiments::Validation& validation);

} // namespace strata
