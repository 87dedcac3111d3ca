#include "property.hpp"
#include <strata/kernel/parallel.hpp>
#include <strata/queueing/network/reading.hpp>
#include <strata/queueing/network/simulator.hpp>

namespace strata::test {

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
