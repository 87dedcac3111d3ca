#include <strata/system/machine/cache_run.hpp>
#include <strata/system/plugins/loader.hpp>
#include <strata/traces/reference_view.hpp>

#include <algorithm>
#include <unordered_map>

namespace strata {
namespace {

std::vector<std::uint64_t> next_uses(const std::vector<Block>& blocks) {
    std::vector<std::uint64_t> next(blocks.size());
    std::unordered_map<Block, std::uint64_t> coming;
    for (std::size_t i = blocks.size(); i-- > 0;) {
        next[i] = std::exchange(coming.try_emplace(blocks[i], ~std::uint64_t{0}).first->second, i);
    }
    return next;
}

CountingConfig with_own_plugins(CountingConfig config) {
    PluginCopies().give_to(config.caches);
    return config;
}

} // namespace

CacheRunConfig CacheRunConfig::read(Parameters& parameters, const Policies& policies) {
    CacheRunConfig config{RunLength::read(parameters),
                          CountingConfig::read(parameters, policies.caches)};
    config.draws_curve = parameters.flag(
        "curve.enabled", false, "whether the misses of every LRU cache are counted too (--curve)");
    config.curve = CurveConfig::read(parameters, config.counting);
    if (!config.draws_curve) {
        for (const char* key : {"curve.lines", "curve.ways", "curve.references"}) {
            parameters.note_unused(key, "no miss curve is drawn without --curve");
        }
    }
    return config;
}

CacheRun::CacheRun(const CacheRunConfig& config, AccessObserver* observer)
    : config_(config), hierarchy_(with_own_plugins(config.counting), observer),
      next_uses_(config.counting.caches.size()) {
    hierarchy_.report_to(statistics_);
    if (config.draws_curve) {
        curve_.emplace(config.curve).report_to(statistics_);
    }
}

void CacheRun::feed(Records references) {
    hierarchy_.feed(references);
    if (curve_) {
        curve_->feed(references);
    }
}

void CacheRun::end_warm_up() {
    for (const auto& cache : hierarchy_.caches()) {
        cache->end_warm_up();
    }
}

Extent CacheRun::run(FrontEnd& front_end, const OnProgress& on_progress) {
    ReferenceView view(front_end.traits(), config_.counting.line_bits());
    const auto& caches = hierarchy_.caches();
    if (std::none_of(caches.begin(), caches.end(),
                     [](const auto& cache) { return cache->sees_future(); })) {
        const auto warm = [&](Records records) {
            feed(view.of(records));
            statistics_.reset();
        };
        bool warming = config_.length.warmup > 0;
        const auto measure = [&](Records records) {
            if (!records.empty() && std::exchange(warming, false)) {
                end_warm_up();
            }
            feed(view.of(records));
        };
        return config_.length.run(front_end, warm, measure, on_progress);
    }

    std::vector<Reference> references;
    std::vector<Address> origins;
    std::size_t warming = 0;
    const auto keep = [&](Records records) {
        records = view.of(records);
        references.insert(references.end(), records.references.begin(), records.references.end());
        origins.insert(origins.end(), records.origins.begin(), records.origins.end());
    };
    const auto keep_warming = [&](Records records) {
        keep(records);
        warming = references.size();
    };
    const Extent extent = config_.length.run(front_end, keep_warming, keep, on_progress);
    Records all{{}, references, origins};
    find_next_uses(all);
    give_next_uses(hierarchy_);
    feed(all.take(warming));
    statistics_.reset();
    end_warm_up();
    feed(all);
    return extent;
}

/// A level's accesses depend on the levels above it, so each pass finds the future of one more
/// level.
void CacheRun::find_next_uses(Records references) {
    std::size_t passes = 0;
    for (const auto* path : {&config_.counting.instruction_path, &config_.counting.data_path}) {
        const auto optimal_levels =
            std::count_if(path->begin(), path->end(), [&](std::size_t index) {
                return hierarchy_.caches()[index]->sees_future();
            });
        passes = std::max(passes, static_cast<std::size_t>(optimal_levels));
    }
    for (; passes > 0; --passes) {
        CountingHierarchy trial(with_own_plugins(config_.counting));
        std::vector<std::vector<Block>> asked(next_uses_.size());
        give_next_uses(trial);
        for (std::size_t index = 0; index < asked.size(); ++index) {
            if (trial.caches()[index]->sees_future()) {
                trial.caches()[index]->record_into(asked[index]);
            }
        }
        trial.feed(references);
        trial.finish();
        std::transform(asked.begin(), asked.end(), next_uses_.begin(), next_uses);
    }
}

void CacheRun::give_next_uses(const CountingHierarchy& hierarchy) const {
    for (std::size_t index = 0; index < next_uses_.size(); ++index) {
        hierarchy.caches()[index]->set_next_uses(next_uses_[index]);
    }
}

} // namespace strata
