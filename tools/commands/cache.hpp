/// `strata cache`: counts only, of a hierarchy, a miss curve or paging.
#pragma once

#include <strata/tools/commands/options.hpp>

namespace strata {

struct CacheOptions : ReplayOptions {
    bool explain = false;
    bool contents = false;
};

ExitStatus cache_command(const CacheOptions& options);

} // namespace strata
