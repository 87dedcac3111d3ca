/// The tables of a counted hierarchy: its first accesses, its contents and its miss curve.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/memory/counting/counting_cache.hpp>
#include <strata/memory/counting/miss_curve.hpp>

namespace strata {

/// Makes the table `accesses`: the first 1,000, as the first level saw them.
class AccessTable final : public AccessObserver {
public:
    /// `next`, unless it is null, is told of everything too.
    explicit AccessTable(AccessObserver* next) : next_(next) {}

    void on_begin() override;
    void on_end(const CountingCache& cache, const AccessEvent& event) override;
    void on_removed(const CountingCache& cache, Block block) override;

    ResultTable table{"accesses",
                      {"address", "tag", "set", "offset", "hit", "result", "kind", "victim"}};

private:
    AccessObserver* next_;
    std::size_t depth_ = 0; // an access that a cache sends down lies inside the one that caused it
};

/// A block's tag, in hexadecimal unless `decimal`.
std::string tag_text(const Geometry& geometry, Block block, bool decimal);

/// `CACHE.contents`: a row for each line that the cache holds.
ResultTable contents_table(const CountingCache& cache);

/// `curve`: a row for each size and associativity.
ResultTable curve_table(const MissCurve& curve, const CurveConfig& config);

} // namespace strata
