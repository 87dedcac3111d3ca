/// What timed, cache and branch runs share: the policies to choose from, and the part of it to use.
#pragma once

#include <strata/cpu/branch/predictor.hpp>
#include <strata/frontend/front_end.hpp>
#include <strata/memory/cache/cache_config.hpp>

namespace strata {

struct Policies {
    CachePolicies caches;
    std::vector<PredictorPolicy> predictors = predictor_policies();
    std::set<std::string> plugin_keys; ///< the endings of the keys that plug-ins declare
};

/// How much of a stream a run used.
struct Extent {
    std::uint64_t warmed = 0;
    std::uint64_t measured = 0;
    bool stream_ended = false;
};

/// Is told after each batch how many records have been used. It may be empty.
using OnProgress = std::function<void(std::uint64_t)>;

struct RunLength {
    using Use = std::function<void(Records)>;

    std::uint64_t skip = 0; ///< for the front end to pass over
    std::uint64_t warmup = 0;
    std::uint64_t measured = 0; ///< 0: all that there are
    std::uint64_t seed = 1;

    static RunLength read(Parameters& parameters);

    /// The records that a run is to use, or 0 for all.
    std::uint64_t goal() const {
        return measured == 0 ? 0 : warmup + std::min(measured, Range{}.most - warmup);
    }

    /// Hands on the warm-up, and then what is to be measured.
    Extent run(FrontEnd& front_end, const Use& warm, const Use& measure,
               const OnProgress& on_progress) const;
};

} // namespace strata
