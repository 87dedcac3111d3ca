// Values that are not independent draws: given lists, and arrivals whose rate varies.
#include <strata/kernel/analysis/tally.hpp>
#include <strata/kernel/error.hpp>
#include <strata/kernel/variates/families.hpp>

#include <algorithm>

namespace strata::families {
namespace {

/// A rate that moves in straight lines between points. After the last point the rate stays
/// constant, or, if there is a period, starts again.
struct RateProfile {
    std::vector<double> times;
    std::vector<double> rates;
    double period = 0;

    /// Draws the next arrival by thinning, with each piece's own highest rate as the bound.
    double next_after(double time, Stream& stream) const {
        constexpr int most_tries = 100'000'000;
        double cycle = period == 0 ? 0 : std::floor(time / period) * period;
        double at = std::max(0.0, time - cycle);
        auto piece = static_cast<std::size_t>(std::upper_bound(times.begin(), times.end(), at) -
                                              times.begin());
        for (int tries = 0; tries < most_tries; ++tries) {
            if (piece == times.size()) {
                if (period == 0) {
                    return rates.back() == 0 ? forever
                                             : at - std::log(1 - stream.uniform()) / rates.back();
                }
                cycle += period;
                at = 0;
                piece = 1;
            }
            const double bound = std::max(rates[piece - 1], rates[piece]);
            at = bound == 0 ? forever : at - std::log(1 - stream.uniform()) / bound;
            if (at >= times[piece]) {
                at = times[piece++];
                continue;
            }
            const double along = (at - times[piece - 1]) / (times[piece] - times[piece - 1]);
            if (stream.uniform() * bound < std::lerp(rates[piece - 1], rates[piece], along)) {
                return std::max(time, cycle + at);
            }
        }
        throw Error("a varying rate is too low to give an arrival; raise it");
    }

    double long_run_rate() const {
        double area = 0;
        for (std::size_t i = 1; i < times.size(); ++i) {
            area += (times[i] - times[i - 1]) * (rates[i] + rates[i - 1]) / 2;
        }
        return period == 0 ? rates.back() : area / period;
    }
};

} // namespace

Distribution listed(std::vector<double> values) {
    Tally tally;
    std::for_each(values.begin(), values.end(), [&](double value) { tally.add(value); });
    const double least = *std::min_element(values.begin(), values.end());
    return {.kind = Distribution::Kind::listed,
            .mean = tally.mean(),
            .variance = tally.deviation() * tally.deviation(),
            .least = least,
            .sample = [list = std::make_shared<const std::vector<double>>(std::move(values))](
                          Draws& draws) {
                return draws.position < list->size() ? (*list)[draws.position++] : forever;
            }};
}

Distribution varying(Call& call) {
    RateProfile profile;
    profile.times = call.numbers("times");
    profile.rates = call.numbers("rates");
    auto& [times, rates, period] = profile;
    period = call.has("period") || call.has_unnamed() ? call.positive("period") : 0;
    if (times.size() != rates.size() || times[0] != 0 ||
        !std::is_sorted(times.begin(), times.end())) {
        throw Error("the times must rise from 0, and each needs its rate");
    }
    const auto [lowest, highest] = std::minmax_element(rates.begin(), rates.end());
    if (*lowest < 0 || *highest == 0) {
        throw Error("no rate can be negative, and one must be above 0");
    }
    if (period != 0) {
        if (period < times.back()) {
            throw Error("the period ends before the last time");
        }
        times.push_back(period);
        rates.push_back(rates[0]);
        if (profile.long_run_rate() == 0) {
            throw Error("the rate is above 0 for no time at all");
        }
    }
    const double gap = 1 / profile.long_run_rate();
    return {
        .kind = Distribution::Kind::varying,
        .mean = gap,
        .variance = gap * gap,
        .sample = [shared = std::make_shared<const RateProfile>(std::move(profile))](Draws& draws) {
            const double before = draws.clock;
            draws.clock = before == forever ? before : shared->next_after(before, draws.stream);
            return draws.clock == forever ? forever : draws.clock - before;
        }};
}

} // namespace strata::families
