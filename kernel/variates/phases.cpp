// Distributions made of exponential phases.
#include <strata/kernel/error.hpp>
#include <strata/kernel/matrix.hpp>
#include <strata/kernel/variates/families.hpp>

#include <algorithm>
#include <numeric>
#include <utility>

namespace strata::families {
namespace {

using Vector = std::vector<double>;

constexpr std::size_t most_phases = 64;

double dot(const Vector& a, const Vector& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Vector running_sum(Vector values) {
    std::partial_sum(values.begin(), values.end(), values.begin());
    return values;
}

/// A Markov chain that ends in one last, absorbing state.
struct PhaseChain {
    Vector start;
    Matrix rates; ///< includes a row and a column for the absorbing state

    std::size_t count() const { return start.size(); }

    /// Computes x (s I - T)^-1, where T holds the rates among the phases.
    Vector discounted(const Vector& x, double s) const {
        Matrix system = zero_matrix(count());
        for (std::size_t i = 0; i < count(); ++i) {
            std::transform(rates[i].begin(), rates[i].end() - 1, system[i].begin(), std::negate());
            system[i][i] += s;
        }
        return solve_left(system, x).value();
    }

    /// The chance of each state, the end included.
    Vector at(double time) const {
        const Matrix moves = transition_after(rates, time);
        Vector chances(count() + 1);
        for (std::size_t from = 0; from < count(); ++from) {
            for (std::size_t to = 0; to <= count(); ++to) {
                chances[to] += start[from] * moves[from][to];
            }
        }
        return chances;
    }
};

PhaseChain read_phases(Call& call) {
    PhaseChain phases{call.numbers("start")};
    check_probabilities(phases.start);
    const std::size_t count = phases.count();
    const Vector given = call.numbers("rates");
    if (count > most_phases || given.size() != count * count) {
        throw Error("the rates need a row and a column for each phase, of at most 64");
    }
    phases.rates = zero_matrix(count + 1);
    for (std::size_t from = 0; from < count; ++from) {
        Vector& row = phases.rates[from];
        std::copy_n(&given[from * count], count, row.begin());
        const double to_end = -std::accumulate(row.begin(), row.end(), 0.0);
        row[count] = std::abs(to_end) < 1e-12 * std::abs(row[from]) ? 0 : to_end;
        if (row[from] >= 0 ||
            std::count_if(row.begin(), row.end(), [](double x) { return x < 0; }) > 1) {
            throw Error(
                "in each row the diagonal holds minus the whole rate of leaving that phase, "
                "and no other rate is negative");
        }
    }
    for (std::size_t from = 0; from < count; ++from) {
        if (!reachable(phases.rates, from)[count]) {
            throw Error("from some phase there is no way to the end");
        }
    }
    return phases;
}

} // namespace

Distribution hyperexponential(Call& call) {
    Vector p;
    Vector rates;
    if (call.has("mean")) { // two branches that each bring half of the mean
        const double mean = call.positive("mean");
        const double scv = call.positive("scv");
        if (scv < 1 || scv > 1e9) {
            throw Error("scv, the squared coefficient of variation, must be from 1 to 1e9");
        }
        const double first = (1 + std::sqrt((scv - 1) / (scv + 1))) / 2;
        p = {first, 1 - first};
        rates = {2 * p[0] / mean, 2 * p[1] / mean};
    } else {
        p = call.numbers("p");
        rates = call.numbers("rates");
        check_probabilities(p);
    }
    if (rates.size() != p.size() || *std::min_element(rates.begin(), rates.end()) <= 0) {
        throw Error("each probability needs its rate, which cannot be zero or negative");
    }
    const auto mixed = [=](auto term) {
        return std::inner_product(p.begin(), p.end(), rates.begin(), 0.0, std::plus(),
                                  [&](double share, double rate) { return share * term(rate); });
    };
    const double mean = mixed([](double rate) { return 1 / rate; });
    return {
        .mean = mean,
        .variance = mixed([](double rate) { return 2 / (rate * rate); }) - mean * mean,
        .sample =
            [=, cumulative = running_sum(p)](Draws& draws) {
                const double rate = rates[invert(cumulative, draws.stream.uniform())];
                return -std::log(1 - draws.stream.uniform()) / rate;
            },
        .cdf =
            [=](double x) {
                return x < 0 ? 0 : mixed([=](double r) { return -std::expm1(-r * x); });
            },
        .density =
            [=](double x) {
                return x < 0 ? 0 : mixed([=](double r) { return r * std::exp(-r * x); });
            },
        .laplace = [=](double s) { return mixed([=](double rate) { return rate / (rate + s); }); }};
}

Distribution phase_type(Call& call) {
    const auto phases = std::make_shared<const PhaseChain>(read_phases(call));
    const std::size_t end = phases->count();
    Vector exits;
    Matrix jumps; // cumulative probabilities of the next phase
    for (std::size_t from = 0; from < end; ++from) {
        Vector row = phases->rates[from];
        exits.push_back(row[end]);
        const double leaving = -std::exchange(row[from], 0);
        std::for_each(row.begin(), row.end(), [=](double& rate) { rate /= leaving; });
        jumps.push_back(running_sum(row));
    }
    const Vector ones(end, 1);
    const Vector stays = phases->discounted(phases->start, 0);
    const double mean = dot(stays, ones);
    return {.mean = mean,
            .variance = 2 * dot(phases->discounted(stays, 0), ones) - mean * mean,
            .sample =
                [=, first = running_sum(phases->start)](Draws& draws) {
                    constexpr int most_steps = 100'000'000;
                    double time = 0;
                    std::size_t phase = invert(first, draws.stream.uniform());
                    for (int steps = 0; phase != end; ++steps) {
                        if (steps == most_steps) {
                            throw Error(
                                "a phase-type variate never ends; raise its rates of ending");
                        }
                        time += std::log(1 - draws.stream.uniform()) / phases->rates[phase][phase];
                        phase = invert(jumps[phase], draws.stream.uniform());
                    }
                    return time;
                },
            .cdf = [=](double x) { return x <= 0 ? 0 : phases->at(x)[end]; },
            .density = [=](double x) { return x < 0 ? 0 : dot(exits, phases->at(x)); },
            .laplace = [=](double s) { return dot(phases->discounted(phases->start, s), exits); }};
}

} // namespace strata::families
