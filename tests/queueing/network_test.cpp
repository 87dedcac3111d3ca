#include "property.hpp"
#include <strata/queueing/network/reading.hpp>
#include <strata/queueing/network/simulator.hpp>

namespace strata::test {
namespace {

/// Runs a network once, from empty until its last customer has left.
Findings run_until_empty(Parameters& keys) {
    keys.set("run.replications", "1", "");
    return NetworkSimulator(read_network(keys), keys).run();
}

} // namespace

TEST_CASE("a network that empties conserves its customers, and obeys Little's law exactly",
          "[queueing]") {
    int with_losses = 0;
    for_seeds(100, [&](Dice& dice) {
        Parameters keys;
        keys.set("run.seed", std::to_string(dice.below(1000)), "");
        keys.set("class.jobs.arrival_rate", dice.pick({"0.5", "2"}), "");
        keys.set("class.jobs.count", "200", "");
        keys.set("class.jobs.to", "a, b, c", "");
        for (const std::string name : {"a", "b", "c"}) {
            const std::string key = "station." + name;
            keys.set(key + ".service", dice.pick({"exp(mean=1)", "uniform(0, 3)", "0.5"}), "");
            keys.set(key + ".servers", dice.pick({"1", "2"}), "");
            keys.set(key + ".discipline",
                     dice.pick({"FIFO", "LIFO", "SIRO", "PS", "RR", "SJF", "SRPT"}), "");
            keys.set(key + ".to", dice.pick({"exit", "a, exit", "b, c, exit"}), "");
            if (dice.chance(30)) {
                keys.set(key + ".capacity", "3", "");
            }
        }
        const Findings findings = run_until_empty(keys);
        const auto stat = [&](const std::string& name) { return findings[name].number(); };
        double losses = 0;
        for (const std::string at : {"a.", "b.", "c."}) {
            INFO(at);
            REQUIRE(stat(at + "arrivals") == stat(at + "completions") + stat(at + "losses"));
            REQUIRE(stat(at + "in_system.mean") ==
                    Approx(stat(at + "throughput") * stat(at + "response.mean")).epsilon(1e-9));
            losses += stat(at + "losses");
        }
        REQUIRE(stat("losses") == losses);
        REQUIRE(stat("completions") + losses == 200);
        with_losses += losses > 0 ? 1 : 0;
    });
    CHECK(with_losses > 10);
}

TEST_CASE("queues in tandem follow Lindley's recursion, even when events tie", "[queueing]") {
    for_seeds(100, [](Dice& dice) {
        constexpr int customers = 30;
        std::string gaps;
        std::array<std::string, 3> services;
        std::array<double, 3> free_at{};
        double arrival = 0;
        double responses = 0;
        for (int customer = 0; customer < customers; ++customer) {
            const std::uint32_t gap = dice.between(1, 6);
            gaps += std::to_string(gap) + " ";
            arrival += gap;
            double time = arrival;
            for (std::size_t station = 0; station < services.size(); ++station) {
                const std::uint32_t service = dice.between(1, 5);
                services[station] += std::to_string(service) + " ";
                time = free_at[station] = std::max(time, free_at[station]) + service;
            }
            responses += time - arrival;
        }
        Parameters keys;
        keys.set("class.jobs.arrivals", "list(" + gaps + ")", "");
        keys.set("class.jobs.to", "s0", "");
        for (std::size_t station = 0; station < services.size(); ++station) {
            const std::string key = "station.s" + std::to_string(station);
            keys.set(key + ".service", "list(" + services[station] + ")", "");
            keys.set(key + ".to", station == 2 ? "exit" : "s" + std::to_string(station + 1), "");
        }
        const Findings findings = run_until_empty(keys);
        REQUIRE(findings["response.mean"].number() == Approx(responses / customers).epsilon(1e-12));
        REQUIRE(findings["clock"].number() == free_at.back());
    });
}

} // namespace strata::test
