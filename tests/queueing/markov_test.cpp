#include "property.hpp"
#include <strata/queueing/markov.hpp>

#include <cmath>
#include <numeric>

namespace strata::test {
namespace {

/// Most entries are 0, so that many of these chains have transient states or several closed
/// classes. No diagonal entry is 0, so that no chain is periodic.
MarkovChain random_chain(Dice& dice) {
    const std::size_t size = dice.between(1, 7);
    MarkovChain chain{.states = std::vector<std::string>(size),
                      .moves = zero_matrix(size),
                      .start = std::vector<double>(size)};
    for (std::size_t from = 0; from < size; ++from) {
        std::vector<double>& row = chain.moves[from];
        for (std::size_t to = 0; to < size; ++to) {
            row[to] = from == to || dice.chance(25) ? dice.between(1, 3) : 0;
        }
        const double sum = std::accumulate(row.begin(), row.end(), 0.0);
        for (double& entry : row) {
            entry /= sum;
        }
    }
    chain.start[dice.below(size)] = 1;
    return chain;
}

std::vector<double> step_by_step(const MarkovChain& chain, std::uint32_t steps) {
    std::vector<double> now = chain.start;
    for (; steps > 0; --steps) {
        std::vector<double> next(now.size());
        for (std::size_t from = 0; from < now.size(); ++from) {
            for (std::size_t to = 0; to < now.size(); ++to) {
                next[to] += now[from] * chain.moves[from][to];
            }
        }
        now = next;
    }
    return now;
}

} // namespace

TEST_CASE("a chain's transient and long run equal plain steps, whatever its classes",
          "[queueing]") {
    int reducible = 0;
    for_seeds(200, [&](Dice& dice) {
        MarkovChain chain = random_chain(dice);
        const std::uint32_t steps = dice.between(1, 40);
        chain.horizon = steps;
        REQUIRE_THAT(chain.transient(), Catch::Approx(step_by_step(chain, steps)).margin(1e-12));
        const MarkovChain::LongRun long_run = chain.long_run();
        REQUIRE_THAT(long_run.shares, Catch::Approx(step_by_step(chain, 5000)).margin(1e-9));
        reducible += long_run.closed_classes > 1 ? 1 : 0;
    });
    CHECK(reducible > 5);
}

TEST_CASE("a machine that fails and is repaired has its closed-form availability", "[queueing]") {
    for_seeds(50, [](Dice& dice) {
        const double failure = dice.between(1, 1000) / 100.0;
        const double repair = dice.between(1, 1000) / 100.0;
        const MarkovChain chain{.continuous = true,
                                .states = {"up", "down"},
                                .moves = {{-failure, failure}, {repair, -repair}},
                                .start = {1, 0},
                                .horizon = dice.between(1, 100) / 100.0};
        const double steady = repair / (failure + repair);
        const double fading = (1 - steady) * std::exp(-(failure + repair) * chain.horizon);
        REQUIRE(chain.transient()[0] == Approx(steady + fading).epsilon(1e-12));
        REQUIRE(chain.long_run().shares[0] == Approx(steady).epsilon(1e-12));
    });
}

} // namespace strata::test
