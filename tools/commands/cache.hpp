/// `strata cache`: counts only, of a hierarchy, a miss curve or paging.
#pragma once

#include <strata/tools/commands/study_command.hpp>

namespace strata {

struct CacheOptions : StudyOptions {
    bool explain = false;
    bool contents = false;
};

ExitStatus cache_command(const CacheOptions& options);

} // namespace strata
