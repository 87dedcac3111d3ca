#include <strata/kernel/analysis/batches.hpp>
#include <strata/kernel/special_functions.hpp>

#include <cmath>
#include <numeric>

namespace strata {
namespace {

/// Differences below this share of a value come from rounding the clock, not from chance.
constexpr double rounding = 1e-9;

/// How far each batch's sum lies from what the overall mean would give it. Such residuals do not
/// need batches of equal size.
std::vector<double> residuals(std::span<const Slice> slices, std::size_t batches) {
    const Slice total = total_of(slices);
    const double mean = total.count > 0 ? total.sum / total.count : 0;
    std::vector<double> all(std::min(batches, slices.size()));
    for (std::size_t i = 0; i < slices.size(); ++i) {
        all[i * all.size() / slices.size()] += slices[i].sum - mean * slices[i].count;
    }
    for (double& residual : all) {
        const double usual = std::abs(total.sum) / static_cast<double>(all.size());
        residual = std::abs(residual) < rounding * usual ? 0 : residual;
    }
    return all;
}

} // namespace

Slice total_of(std::span<const Slice> slices) {
    Slice total;
    for (const Slice& slice : slices) {
        total.sum += slice.sum;
        total.count += slice.count;
    }
    return total;
}

double Spread::half_width(double confidence) const {
    return error == 0
               ? 0
               : error * student_quantile((1 + confidence) / 2, static_cast<double>(values - 1));
}

Spread spread_of(std::span<const Slice> slices, std::size_t batches) {
    const std::vector<double> all = residuals(slices, batches);
    const auto count = static_cast<double>(all.size());
    const double squares = std::inner_product(all.begin(), all.end(), all.begin(), 0.0);
    return {squares == 0 ? 0 : std::sqrt(squares * count / (count - 1)) / total_of(slices).count,
            all.size()};
}

double batch_correlation(std::span<const Slice> slices, std::size_t batches) {
    return autocorrelation(residuals(slices, batches), 1);
}

std::optional<BatchMeans> batch_means(std::span<const Slice> slices) {
    // Correlation falls about in proportion as batches grow. So correlation is judged on batches a
    // quarter as long, where it is both larger and better measured.
    constexpr std::size_t parts = 4;
    constexpr std::size_t fewest = 10;
    if (slices.size() < fewest) {
        return std::nullopt;
    }
    BatchMeans means;
    for (const auto& [batches, tolerated] : {std::pair{2 * fewest, 0.25}, {fewest, 0.4}}) {
        means = {spread_of(slices, batches), batch_correlation(slices, parts * batches)};
        means.sound = slices.size() >= parts * batches && means.correlation <= tolerated;
        if (means.sound) {
            break;
        }
    }
    return means;
}

std::size_t warm_up_length(std::span<const Slice> slices) {
    const Slice total = total_of(slices);
    const double centre = total.count > 0 ? total.sum / total.count : 0;
    // These are sums over the slices that are kept, of x = sum - centre * count and of n = count.
    double x = 0;
    double n = 0;
    double xx = 0;
    double xn = 0;
    double nn = 0;
    std::size_t best = 0;
    double lowest = HUGE_VAL;
    for (std::size_t dropped = slices.size(); dropped-- > 0;) {
        const double count = slices[dropped].count;
        const double sum = slices[dropped].sum - centre * count;
        x += sum;
        n += count;
        xx += sum * sum;
        xn += sum * count;
        nn += count * count;
        if (2 * dropped <= slices.size() && n > 0) {
            const double mean = x / n;
            const double error = std::max(std::pow(rounding * centre, 2),
                                          (xx - 2 * mean * xn + mean * mean * nn) / (n * n));
            if (error <= lowest) {
                lowest = error;
                best = dropped;
            }
        }
    }
    return best;
}

bool is_still_drifting(std::size_t dropped, std::size_t slices) {
    return 100 * dropped > 45 * slices;
}

std::size_t slices_in_share(double share, std::size_t slices) {
    return std::min(static_cast<std::size_t>(std::ceil(share * static_cast<double>(slices))),
                    slices / 2);
}

double autocorrelation(std::span<const double> values, std::size_t lag) {
    const double mean =
        std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
    double products = 0;
    double squares = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        squares += (values[i] - mean) * (values[i] - mean);
        products += i < lag ? 0 : (values[i] - mean) * (values[i - lag] - mean);
    }
    return squares > 0 ? products / squares : 0;
}

} // namespace strata
