/// The screen that a web site's run ends with.
#pragma once

#include <strata/experiments/models/kinds/website.hpp>

namespace strata {

std::string summarize_site(const models::SiteDetails& model, const Result& result);

} // namespace strata
