/// The screen that a GPSS run ends with.
#pragma once

#include <strata/experiments/models/kinds/gpss.hpp>

namespace strata {

std::string summarize_gpss(const models::GpssDetails& model, const Result& result);

} // namespace strata
