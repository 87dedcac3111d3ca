#include "property.hpp"
#include <strata/kernel/parallel.hpp>
#include <strata/queueing/network/reading.hpp>
#include <strata/queueing/network/simulator.hpp>

#include <fmt/core.h>

namespace strata::test {
namespace {

/// Of the runs that did not warn, how many had an interval that held the true mean wait.
struct Coverage {
    int claims = 0;
    int held = 0;
};

Coverage coverage_of(const std::vector<Setting>& settings, double wait, std::size_t seeds) {
    std::atomic<int> claims = 0;
    std::atomic<int> held = 0;
    in_parallel(seeds, 0, [&](std::size_t number) {
        Parameters parameters;
        for (const Setting& setting : settings) {
            parameters.set(setting.key, setting.value, "");
        }
        parameters.set("run.seed", std::to_string(number + 1), "");
        std::string words;
        const Findings findings =
            NetworkSimulator(read_queue(parameters, {}, words), parameters).run({.threads = 1});
        if (findings.warnings.empty()) {
            const auto [low, high] = findings["wait.mean"].interval.value();
            ++claims;
            held += low <= wait && wait <= high ? 1 : 0;
        }
    });
    return {claims, held};
}

} // namespace

TEST_CASE("many short replications cover the mean wait", "[queueing]") {
    const auto [servers, wait] = GENERATE(std::pair{1, 1.0}, std::pair{2, 1.0 / 3});
    const Coverage coverage = coverage_of({{"queue.kendall", fmt::format("M/M/{}", servers)},
                                           {"queue.arrival_rate", fmt::format("{}/2", servers)},
                                           {"queue.service_rate", "1"},
                                           {"run.customers", "500"},
                                           {"run.replications", "100"}},
                                          wait, 100);
    CHECK(coverage.claims >= 90);
    CHECK(100 * coverage.held >= 88 * coverage.claims); // three binomial deviations below 95%
}

TEST_CASE("a run to a precision covers the mean wait", "[queueing]") {
    const Coverage coverage = coverage_of({{"queue.arrival_rate", "0.8"},
                                           {"queue.service_rate", "1"},
                                           {"run.customers", "10K"},
                                           {"run.precision", "10%"}},
                                          4, 100);
    CHECK(coverage.claims >= 90);
    CHECK(100 * coverage.held >= 88 * coverage.claims);
}

TEST_CASE("lognormal service is covered if its tail is light, and warned of if not", "[queueing]") {
    const auto with_deviation = [](double deviation) {
        return coverage_of({{"queue.kendall", "M/G/1"},
                            {"queue.arrival_rate", "0.7"},
                            {"queue.service", fmt::format("lognormal(mean=1, sd={})", deviation)},
                            {"run.customers", "100K"}},
                           0.7 * (1 + deviation * deviation) / (2 * 0.3), 50);
    };
    const Coverage light = with_deviation(0.5);
    CHECK(light.claims >= 45);
    CHECK(100 * light.held >= 85 * light.claims);
    const Coverage heavy = with_deviation(4);
    CHECK(heavy.claims - heavy.held <= 2);
}

TEST_CASE("the default interval covers M/M/1's means for 93 to 97% of seeds", "[queueing]") {
    constexpr std::array<std::pair<const char*, double>, 4> exact{
        {{"wait.mean", 4}, {"response.mean", 5}, {"in_system.mean", 4}, {"utilization", 0.8}}};
    std::array<std::atomic<int>, exact.size()> covered{};
    std::atomic<int> warned = 0;
    in_parallel(1000, 0, [&](std::size_t number) {
        Parameters parameters;
        parameters.set("queue.arrival_rate", "0.8", "");
        parameters.set("queue.service_rate", "1", "");
        parameters.set("run.customers", "200K", "");
        parameters.set("run.seed", std::to_string(number + 1), "");
        std::string words;
        const Findings findings =
            NetworkSimulator(read_queue(parameters, {}, words), parameters).run();
        for (std::size_t i = 0; i < exact.size(); ++i) {
            const auto [low, high] = findings[exact[i].first].interval.value();
            covered[i] += low <= exact[i].second && exact[i].second <= high ? 1 : 0;
        }
        warned += findings.warnings.empty() ? 0 : 1;
    });
    for (std::size_t i = 0; i < exact.size(); ++i) {
        INFO(exact[i].first);
        CHECK(covered[i] == Approx(950).margin(20));
    }
    CHECK(warned < 20);
}

} // namespace strata::test
