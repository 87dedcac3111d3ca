#include "property.hpp"
#include <strata/queueing/gpss/simulator.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace strata::test {
namespace {

Findings run_gpss(const std::string& source, const char* dialect) {
    Parameters keys;
    keys.set("gpss.source", source, "");
    keys.set("gpss.dialect", dialect, "");
    return gpss::Simulator(keys, "test.gps").run({}, nullptr).findings;
}

} // namespace

TEST_CASE("a GPSS storage serves as a plain first-come multi-server queue does", "[queueing]") {
    for_seeds(100, [](Dice& dice) {
        constexpr int customers = 25;
        const std::uint32_t gap = dice.between(1, 4);
        std::vector<double> free_at(dice.between(1, 3));
        std::string points;
        double waits = 0;
        double work = 0;
        for (int customer = 1; customer <= customers; ++customer) {
            const std::uint32_t service = dice.between(1, 12);
            points += fmt::format("{}{},{}", customer == 1 ? "" : "/", customer, service);
            const double arrival = 1.0 * customer * gap;
            double& server = *std::min_element(free_at.begin(), free_at.end());
            waits += std::max(0.0, server - arrival);
            server = std::max(server, arrival) + service;
            work += service;
        }
        const std::string source = fmt::format(R"(
DESKS STORAGE {0}
WORK FUNCTION XN1,L{1}
{2}
 GENERATE {3},,,{1}
 QUEUE HALL
 ENTER DESKS
 DEPART HALL
 ADVANCE FN$WORK
 LEAVE DESKS
 TERMINATE 1
 START {1}
)",
                                               free_at.size(), customers, points, gap);
        const double end = *std::max_element(free_at.begin(), free_at.end());
        for (const char* dialect : {"h", "world"}) {
            INFO(dialect << source);
            const Findings findings = run_gpss(source, dialect);
            REQUIRE(findings["clock"].number() == end);
            REQUIRE(findings["queue.hall.avg_time"].number() == Approx(waits / customers));
            REQUIRE(findings["storage.desks.utilization"].number() ==
                    Approx(work / end / static_cast<double>(free_at.size())));
        }
    });
}

TEST_CASE("GPSS preemption neither loses nor adds work", "[queueing]") {
    for_seeds(100, [](Dice& dice) {
        // All the arrivals come while the first job still has work, so the CPU is never idle.
        const std::uint32_t long_job = dice.between(50, 90);
        const std::uint32_t short_job = dice.between(1, 9);
        const std::uint32_t count = dice.between(1, 8);
        const std::string source = fmt::format(R"(
 GENERATE ,,1,1
 SEIZE CPU
 ADVANCE {}
 RELEASE CPU
 TERMINATE 1
 GENERATE {},,,{},1
 PREEMPT CPU,PR
 ADVANCE {}
 RETURN CPU
 TERMINATE
 START 1
)",
                                               long_job, dice.between(2, 6), count, short_job);
        for (const char* dialect : {"h", "world"}) {
            INFO(dialect << source);
            const Findings findings = run_gpss(source, dialect);
            REQUIRE(findings["clock"].number() == 1 + long_job + count * short_job);
            REQUIRE(findings["facility.cpu.entries"].number() == 1 + count);
        }
    });
}

} // namespace strata::test
