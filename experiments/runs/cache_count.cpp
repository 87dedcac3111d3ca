#include <strata/experiments/runs/cache_count.hpp>

namespace strata::experiments {
namespace {

/// Adds the tables and the statistics of a run that has come to the end of its stream.
void add_counts(CacheRun& caches, const CacheRunConfig& config, bool with_contents,
                Result& result) {
    if (const std::optional<MissCurve>& curve = caches.curve()) {
        result.tables.push_back(curve_table(*curve, config.curve));
        result.main_table = result.tables.back().name;
    }
    if (with_contents) {
        for (const auto& cache : caches.hierarchy().caches()) {
            result.tables.push_back(contents_table(*cache));
        }
    }
    caches.finish();
    result.stats = caches.statistics().read();
}

} // namespace

Extent count_stream(const CacheRunConfig& config, FrontEnd& front_end,
                    const OnProgress& on_progress, Result& result) {
    CacheRun caches(config);
    const Extent extent = caches.run(front_end, on_progress);
    add_counts(caches, config, false, result);
    return extent;
}

CacheCount::CacheCount(const CacheJob& job)
    : job_(job), inputs_(TraceJob::of(job)), config_(inputs_.set_up<CacheRunConfig>()) {
    inputs_.require_stream(StreamKind::references);
}

Result CacheCount::run(const Control& control, const Observers& /*observers*/) {
    AccessTable accesses(observer);
    // The caches are built once the input is being read ahead, so that the two overlap.
    std::optional<CacheRun> caches;
    Result result = inputs_.replay(
        [&](FrontEnd& front_end, const OnProgress& on_progress) {
            return caches.emplace(config_, job_.explain ? &accesses : nullptr)
                .run(front_end, on_progress);
        },
        control);
    if (job_.explain) {
        result.tables.push_back(accesses.table);
    }
    if (at_end) {
        at_end(*caches);
    }
    add_counts(*caches, config_, job_.contents, result);
    if (result.number("counting.accesses") == 0 && !result.partial) {
        result.warnings.emplace_back("no reference of the trace was counted; see counting.fetches");
    }
    return result;
}

} // namespace strata::experiments
