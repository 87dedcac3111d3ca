#include <strata/kernel/error.hpp>
#include <strata/kernel/special_functions.hpp>
#include <strata/kernel/variates/families.hpp>

#include <algorithm>
#include <numeric>

namespace strata::families {
namespace {

constexpr std::uint64_t most_values = std::uint64_t{1} << 24;

struct Table {
    std::vector<double> values;
    std::vector<double> cumulative;

    double chance(std::size_t i) const { return cumulative[i] - (i == 0 ? 0 : cumulative[i - 1]); }

    template <class Function>
    double expected(Function f) const {
        double sum = 0;
        for (std::size_t i = 0; i < values.size(); ++i) {
            sum += chance(i) * f(values[i]);
        }
        return sum;
    }

    double up_to(double x) const {
        const auto after = std::upper_bound(values.begin(), values.end(), x) - values.begin();
        return after == 0 ? 0 : cumulative[after - 1];
    }
};

Table table_of(std::vector<double> values, std::vector<double> weights) {
    std::partial_sum(weights.begin(), weights.end(), weights.begin());
    std::for_each(weights.begin(), weights.end(), [sum = weights.back()](double& x) { x /= sum; });
    return {std::move(values), std::move(weights)};
}

std::function<double(Draws&)> sampler(const std::shared_ptr<const Table>& table) {
    if (table->values.size() == 1) {
        return [value = table->values[0]](Draws& /*draws*/) { return value; };
    }
    return [=](Draws& draws) {
        return table->values[invert(table->cumulative, draws.stream.uniform())];
    };
}

/// A discrete distribution from a table. `values` must be in rising order.
Distribution tabled(std::vector<double> values, std::vector<double> weights) {
    const auto table =
        std::make_shared<const Table>(table_of(std::move(values), std::move(weights)));
    const double least = table->values[0];
    const double mean = least + table->expected([=](double x) { return x - least; });
    return {
        .kind = Distribution::Kind::discrete,
        .mean = mean,
        .variance = table->expected([=](double x) { return (x - mean) * (x - mean); }),
        .least = least,
        .sample = sampler(table),
        .cdf = [=](double x) { return table->up_to(x); },
        .density =
            [=](double x) { return table->up_to(x) - table->up_to(std::nextafter(x, -HUGE_VAL)); },
        .laplace =
            [=](double s) { return table->expected([=](double x) { return std::exp(-s * x); }); }};
}

template <class Weight>
Distribution whole_numbers(double first, double last, Weight weight) {
    std::vector<double> values(static_cast<std::size_t>(last - first) + 1);
    std::iota(values.begin(), values.end(), first);
    std::vector<double> weights(values.size());
    std::transform(values.begin(), values.end(), weights.begin(), weight);
    return tabled(std::move(values), std::move(weights));
}

} // namespace

std::size_t invert(const std::vector<double>& cumulative, double u) {
    // Random digits from a textbook often fall exactly on a boundary, which a rounded sum must not
    // miss.
    const double reached = std::max(u - 1e-12, std::numeric_limits<double>::min());
    return std::lower_bound(cumulative.begin(), cumulative.end() - 1, reached) - cumulative.begin();
}

Distribution constant(Call& call) {
    return tabled({call.number("value")}, {1});
}

Distribution integers(Call& call) {
    const double low = call.number("low");
    const double high = call.number("high");
    if (low != std::floor(low) || high != std::floor(high) || low > high ||
        high - low >= most_values) {
        throw Error("low and high must be whole numbers in order, less than 2^24 apart");
    }
    return whole_numbers(low, high, [](double /*value*/) { return 1; });
}

Distribution poisson(Call& call) {
    const double mean = call.positive("mean");
    if (mean > 1e9) {
        throw Error("the mean must be at most 1e9");
    }
    const double reach = 10 * std::sqrt(mean) + 25; // what lies beyond is below 1e-20
    return whole_numbers(std::max(0.0, std::floor(mean - reach)), mean + reach, [=](double k) {
        return std::exp(k * std::log(mean) - mean - log_gamma(k + 1));
    });
}

Distribution zipf(Call& call) {
    const auto count = static_cast<double>(call.whole("n", 1, most_values));
    const double skew = call.number("skew", 1);
    if (skew < 0) {
        throw Error("the skew cannot be negative");
    }
    return whole_numbers(1, count, [=](double rank) { return std::pow(rank, -skew); });
}

Distribution discrete(Call& call) {
    const std::vector<double> values = call.numbers("values");
    std::vector<double> chances = call.numbers("p");
    if (values.size() != chances.size()) {
        throw Error("each value needs its probability");
    }
    check_probabilities(chances);
    std::vector<std::size_t> order(values.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return values[a] < values[b]; });
    std::vector<double> sorted;
    std::vector<double> weights;
    for (const std::size_t i : order) {
        sorted.push_back(values[i]);
        weights.push_back(chances[i]);
    }
    Distribution distribution = tabled(sorted, weights);
    // Digits are assigned in the order in which the table was written.
    distribution.sample = sampler(std::make_shared<const Table>(table_of(values, chances)));
    return distribution;
}

Distribution resampled(std::vector<double> values) {
    std::sort(values.begin(), values.end());
    std::vector<double> weights(values.size(), 1);
    return tabled(std::move(values), std::move(weights));
}

} // namespace strata::families
