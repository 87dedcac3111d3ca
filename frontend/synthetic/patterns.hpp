/// Seeded streams that follow a pattern, for studies that need no program.
#pragma once

#include <strata/frontend/front_end.hpp>
#include <strata/kernel/parameters.hpp>

namespace strata {

struct Pattern {
    std::string_view name;
    std::string_view description;
    /// Makes the stream from the keys that the pattern uses, which include `count` and `run.seed`.
    std::unique_ptr<FrontEnd> (*make)(Parameters& parameters);
};

std::span<const Pattern> patterns();

} // namespace strata
