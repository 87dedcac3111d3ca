#include <strata/kernel/random.hpp>
#include <strata/system/sampling/window_estimator.hpp>

#include <catch2/catch.hpp>

#include <cmath>

namespace strata::test {
namespace {

/// Windows of 1,000 instructions whose cycles are 500, 20 for each of 0 to 99 misses, and `noise`
/// times 0 to 99 more. The misses are the first control.
WindowEstimator::Estimate estimate_windows(std::uint64_t seed, Counter noise, bool with_controls) {
    Random dice(seed, "windows");
    WindowEstimator estimator;
    for (int window = 0; window < 300; ++window) {
        const Counter misses = dice.below(100);
        const Counter cycles = 500 + 20 * misses + noise * dice.below(100);
        estimator.add({{"core.instructions", "", "", {Counter{1000}, merge_as::count}},
                       {"core.cycles", "", "", {cycles, merge_as::count}},
                       {"core.cpi", "", "", Ratio::of(cycles, 1000)}},
                      {static_cast<double>(misses)}, 30'000);
    }
    return estimator.finish(with_controls ? std::optional(Controls{49.5}) : std::nullopt);
}

double estimated_cpi(const WindowEstimator::Estimate& estimate) {
    return estimate.statistics.scaled_to("core.instructions", 1000).at(2).number();
}

} // namespace

TEST_CASE("a control that explains every cycle leaves no sampling error", "[system]") {
    const WindowEstimator::Estimate estimate = estimate_windows(1, 0, true);
    CHECK(estimated_cpi(estimate) == Approx(0.5 + 0.02 * 49.5).epsilon(1e-9));
    CHECK(estimate.cpi_spread.half_width(0.95) < 1e-6);
}

TEST_CASE("the interval of sampled windows covers the true CPI, with or without controls",
          "[system]") {
    for (const bool with_controls : {false, true}) {
        // A whole number from 0 to 99 has the variance (100 * 100 - 1) / 12.
        const double deviation = std::sqrt(9999.0 / 12) * std::hypot(5, with_controls ? 0 : 20);
        int covered = 0;
        double half_widths = 0;
        for (std::uint64_t seed = 0; seed < 200; ++seed) {
            const WindowEstimator::Estimate estimate = estimate_windows(seed, 5, with_controls);
            const double half_width = estimate.cpi_spread.half_width(0.95);
            covered +=
                std::abs(estimated_cpi(estimate) - (0.5 + 0.025 * 49.5)) < half_width ? 1 : 0;
            half_widths += half_width;
        }
        CHECK(covered >= 180);
        CHECK(half_widths / 200 == Approx(1.97 * deviation / 1000 / std::sqrt(300)).epsilon(0.03));
    }
}

} // namespace strata::test
