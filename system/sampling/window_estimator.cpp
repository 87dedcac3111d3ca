#include <strata/kernel/analysis/pairing.hpp>
#include <strata/system/sampling/window_estimator.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace strata {
namespace {

/// A cost that rests on fewer differences between windows would add more error than it removes.
constexpr std::size_t fewest_changes = 50;

double dot(const Controls& a, const Controls& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

} // namespace

WindowEstimator::WindowEstimator() : groups_(pairing::batches) {}

void WindowEstimator::add(std::vector<Statistic> statistics, const Controls& controls,
                          double period) {
    const auto value = [&](std::string_view name) {
        return std::ranges::find(statistics, name, &Statistic::name)->number();
    };
    Values values{};
    std::ranges::copy(controls, values.begin());
    values[cpi_index] = value("core.cpi");

    Group& group = groups_[windows_ % groups_.size()];
    group.cycles.sum += period * value("core.cycles");
    group.cycles.count += period * value("core.instructions");
    group.periods += period;
    periods_ += period;
    for (std::size_t i = 0; i < control_count; ++i) {
        group.controls[i] += period * controls[i];
        controls_[i] += period * controls[i];
    }
    plain_.add(statistics, period);

    Controls factors{};
    if (windows_ > 0) {
        // Half a squared difference estimates one window's variance. The first pair serves for two.
        const double weight =
            (period * period + (windows_ == 1 ? latest_period_ * latest_period_ : 0)) / 2;
        Values change{};
        std::ranges::transform(values, latest_values_, change.begin(), std::minus());
        for (std::size_t i = 0; i < change.size(); ++i) {
            for (std::size_t j = 0; j < change.size(); ++j) {
                products_[i][j] += weight * change[i] * change[j];
            }
        }
        for (std::size_t i = 0; i < control_count; ++i) {
            changes_[i] += change[i] != 0 ? 1 : 0;
            factors[i] = weight * change[i];
            latest_factors_[i] -= factors[i];
        }
        settle_latest();
    }
    latest_ = std::move(statistics);
    latest_values_ = values;
    latest_factors_ = factors;
    latest_period_ = period;
    ++windows_;
}

void WindowEstimator::settle_latest() {
    for (std::size_t i = 0; i < control_count; ++i) {
        if (latest_factors_[i] != 0) {
            with_control_[i].add(latest_, std::exchange(latest_factors_[i], 0));
        }
    }
}

/// Solves the normal equations by Gauss-Jordan elimination. A control that seldom changes, or that
/// the others already explain, is left out, and its answer is 0.
Controls WindowEstimator::solve(const Controls& right) const {
    Products rows = products_;
    for (std::size_t i = 0; i < control_count; ++i) {
        rows[i][cpi_index] = right[i];
    }
    std::array<bool, control_count> used{};
    for (std::size_t pivot = 0; pivot < control_count; ++pivot) {
        used[pivot] = changes_[pivot] >= fewest_changes &&
                      rows[pivot][pivot] > 0.01 * products_[pivot][pivot];
        for (std::size_t row = 0; used[pivot] && row < control_count; ++row) {
            const double factor = row == pivot ? 0 : rows[row][pivot] / rows[pivot][pivot];
            for (std::size_t column = 0; column <= cpi_index; ++column) {
                rows[row][column] -= factor * rows[pivot][column];
            }
        }
    }
    Controls answer{};
    for (std::size_t i = 0; i < control_count; ++i) {
        answer[i] = used[i] ? rows[i][cpi_index] / rows[i][i] : 0;
    }
    return answer;
}

WindowEstimator::Estimate WindowEstimator::finish(const std::optional<Controls>& expected) {
    settle_latest();
    Controls with_cpi{};
    Controls shortfall{}; // of the windows' controls, weighted by period
    Controls costs{};     // in CPI, of one count more in a window
    Estimate estimate{plain_};
    if (expected) {
        for (std::size_t i = 0; i < control_count; ++i) {
            with_cpi[i] = products_[i][cpi_index];
            shortfall[i] = periods_ * (*expected)[i] - controls_[i];
        }
        costs = solve(with_cpi);
        // Every statistic has costs of its own, and this one combination applies them all.
        const Controls weights = solve(shortfall);
        for (std::size_t i = 0; i < control_count; ++i) {
            if (weights[i] != 0) {
                estimate.statistics.add_merged(with_control_[i], weights[i]);
            }
        }
    }

    // Neighbouring differences share a window, so each fitted cost uses up more than one of them.
    const auto windows = static_cast<double>(windows_);
    const double fitted = 1.5 * static_cast<double>(control_count - std::ranges::count(costs, 0.0));
    const double unexplained =
        std::max(0.0, products_[cpi_index][cpi_index] - dot(costs, with_cpi));
    estimate.cpi_spread = {std::sqrt(unexplained) * windows / (windows - fitted) / periods_,
                           windows_};

    std::vector<Slice> slices;
    for (const Group& group : std::span(groups_).first(std::min(groups_.size(), windows_))) {
        const double excess =
            dot(costs, group.controls) / group.periods - dot(costs, expected.value_or(Controls{}));
        slices.push_back({group.cycles.sum - excess * group.cycles.count, group.cycles.count});
    }
    estimate.cpi_batches = pairing::batch_values(slices);
    return estimate;
}

} // namespace strata
