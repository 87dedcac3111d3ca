#include <strata/kernel/snapshots.hpp>

#include <cassert>

namespace strata {

Snapshots::Snapshots(const std::vector<std::string>& names, std::uint64_t spacing,
                     std::size_t capacity)
    : spacing_(spacing), capacity_(capacity) {
    assert(spacing > 0 && capacity > 0 && capacity % 2 == 0);
    for (const std::string& name : names) {
        series_.push_back({name, {}});
    }
}

void Snapshots::take(const Statistics& statistics) {
    for (Series& series : series_) {
        series.totals.push_back(statistics.value(series.name));
    }
    if (++taken_ < capacity_) {
        return;
    }
    taken_ /= 2;
    spacing_ *= 2;
    for (Series& series : series_) {
        for (std::size_t i = 0; i < taken_; ++i) {
            series.totals[i] = series.totals[2 * i + 1];
        }
        series.totals.resize(taken_);
    }
}

} // namespace strata
