/// Marks the keys of a web site that its other settings leave without effect.
#pragma once

#include <strata/system/site/config.hpp>

namespace strata::site {

/// `site` must have been read from `parameters`.
void note_unused_site_keys(const SiteConfig& site, Parameters& parameters);

} // namespace strata::site
