#include <strata/kernel/special_functions.hpp>
#include <strata/queueing/exact/birth_death.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace strata {
namespace {

constexpr double most_states = 2e7;
constexpr std::size_t most_places_for_quantiles = 1000;

/// The probabilities of the states from 0 to some last one. Beyond it, each state is `ratio` times
/// as likely as the one before.
struct States {
    std::vector<double> chances;
    double ratio = 0;

    double operator()(std::size_t n) const {
        const std::size_t last = chances.size() - 1;
        return n <= last ? chances[n] : chances[last] * std::pow(ratio, n - last);
    }
    double beyond() const { return chances.back() * ratio / (1 - ratio); }
};

double birth_rate(const BirthDeath& queue, std::size_t n) {
    return queue.arrival_rate *
           (queue.population == unlimited ? 1 : static_cast<double>(queue.population - n));
}

States states_of(const BirthDeath& queue, std::size_t last, double ratio) {
    std::vector<double> logs(last + 1);
    for (std::size_t n = 1; n <= last; ++n) {
        const auto busy = static_cast<double>(std::min<std::size_t>(n, queue.servers));
        logs[n] = logs[n - 1] + std::log(birth_rate(queue, n - 1) / (busy * queue.service_rate));
    }
    const double top = *std::max_element(logs.begin(), logs.end());
    States states{std::move(logs), ratio};
    for (double& chance : states.chances) {
        chance = std::exp(chance - top);
    }
    const double sum =
        std::accumulate(states.chances.begin(), states.chances.end(), states.beyond());
    for (double& chance : states.chances) {
        chance /= sum;
    }
    return states;
}

/// `ahead[j]` is the chance that an admitted customer must see more than j others leave, and they
/// leave at `rate`.
double wait_tail(const std::vector<double>& ahead, double rate, double time) {
    double sum = 0;
    double log_poisson = -rate * time;
    for (std::size_t j = 0; j < ahead.size(); ++j) {
        sum += ahead[j] * std::exp(log_poisson);
        log_poisson += std::log(rate * time / static_cast<double>(j + 1));
    }
    return sum;
}

} // namespace

ExactValues BirthDeath::solve() const {
    const double offered = arrival_rate / service_rate;
    const bool endless = std::min(capacity, population) == unlimited;
    const double ratio = endless && servers != unlimited ? offered / servers : 0;
    const double last =
        !endless ? std::min(capacity, population)
                 : std::min<double>(servers,
                                    ratio > 0 ? servers : offered + 12 * std::sqrt(offered) + 40);
    if (!(ratio < 1 && last <= most_states)) {
        return {};
    }
    const States states = states_of(*this, static_cast<std::size_t>(last), ratio);

    double waiting = states.beyond() / (1 - ratio);
    double busy = states.beyond() * servers;
    double refused = 0;
    // At first `ahead[j]` is the rate of the arrivals who find exactly j waiting.
    std::vector<double> ahead;
    for (std::size_t n = 0; n < states.chances.size(); ++n) {
        const std::size_t served = std::min<std::size_t>(n, servers);
        busy += states(n) * static_cast<double>(served);
        waiting += states(n) * static_cast<double>(n - served);
        if (n == capacity) {
            refused = states(n) * birth_rate(*this, n);
        } else if (n >= servers) {
            ahead.push_back((states(n) + states.beyond()) * birth_rate(*this, n));
        }
    }
    const double throughput = busy * service_rate;
    std::partial_sum(ahead.rbegin(), ahead.rend(), ahead.rbegin());
    std::for_each(ahead.begin(), ahead.end(), [&](double& rate) { rate /= throughput; });
    const double delayed = ahead.empty() ? 0 : ahead[0];
    const double response = (waiting + busy) / throughput;

    ExactValues values{{"utilization", servers == unlimited ? 0 : busy / servers},
                       {"throughput", throughput},
                       {"wait.mean", waiting / throughput},
                       {"response.mean", response},
                       {"in_queue.mean", waiting},
                       {"in_system.mean", waiting + busy},
                       {"loss_probability", refused / (refused + throughput)}};
    add_states(listed_states, states, values);
    if (waits_only_if_all_busy) {
        values["wait.probability"] = delayed;
    }
    if (first_come_first_served && ahead.size() <= most_places_for_quantiles) {
        const double drain = servers * service_rate;
        const auto waits = [&](double t) {
            return endless ? delayed * std::exp(-drain * (1 - ratio) * t)
                           : wait_tail(ahead, drain, t);
        };
        const auto stays = [&](double t) {
            const auto after_service = [&](double s) {
                return service_rate * std::exp(-service_rate * s) * waits(t - s);
            };
            return std::exp(-service_rate * t) +
                   (t > 0 && delayed > 0
                        ? integrate(after_service, 0, std::min(t, 40 / service_rate))
                        : 0);
        };
        add_quantiles("wait", waits, response, values);
        add_quantiles("response", stays, response, values);
        if (threshold) {
            values["response.share_over"] = stays(*threshold);
        }
    }
    return values;
}

void add_quantiles(const std::string& name, const std::function<double(double)>& tail, double scale,
                   ExactValues& values) {
    for (const int percent : {50, 90, 95, 99}) {
        const double share =
            // By Markov's inequality, the quantile lies below scale / share.
            1 - percent / 100.0;
        values[name + ".p" + std::to_string(percent)] =
            tail(0) <= share + 1e-14
                ? 0
                : find_root([&](double t) { return tail(t) - share; }, 0, scale / share);
    }
}

void add_states(std::size_t listed, const std::function<double(std::size_t)>& probability,
                ExactValues& values) {
    double rest = 1;
    for (std::size_t n = 0; n < listed; ++n) {
        rest -= values["in_system.probability." + std::to_string(n)] = probability(n);
    }
    if (listed > 0) {
        values["in_system.probability.more"] = rest < 1e-14 ? 0 : rest;
    }
}

} // namespace strata
