#include "property.hpp"
#include <strata/system/site/simulator.hpp>
#include <strata/system/site/steady_periods.hpp>

#include <cmath>

namespace strata::test {
namespace {

/// Runs a site once from its empty start, until 1,000 requests have ended.
Findings run_site(std::vector<Setting> settings) {
    settings.insert(settings.end(), {{"run.terminating", "true", ""},
                                     {"run.replications", "1", ""},
                                     {"run.customers", "1000", ""}});
    ModelSource source("", settings);
    const site::SiteSimulator simulator(source);
    return simulator.run(simulator.config.load.level, {});
}

} // namespace

TEST_CASE("a site conserves its requests through refusals, time-outs and retries", "[system]") {
    double refusals = 0;
    double timeouts = 0;
    for_seeds(60, [&](Dice& dice) {
        std::vector<Setting> settings{{"run.seed", std::to_string(dice.below(1000)), ""},
                                      {"load.rate", dice.pick({"20", "150"}), ""},
                                      {"load.timeout", dice.pick({"0", "60ms"}), ""},
                                      {"load.retries", dice.pick({"0", "2"}), ""},
                                      {"load.backoff", "exp(mean=50ms)", ""},
                                      {"router.new_session", "100us", ""},
                                      {"web.accept", "exp(mean=2ms)", ""},
                                      {"web.reply", "1ms", ""},
                                      {"data.lookup", "exp(mean=3ms)", ""},
                                      {"data.hit_rate", dice.pick({"1", "0.8"}), ""},
                                      {"request.page.burst.1.compute", "exp(mean=5ms)", ""},
                                      {"request.page.burst.1.queries", "integers(0, 3)", ""},
                                      {"request.page.burst.2.compute", "1ms", ""}};
        for (const std::string tier : {"web", "app", "data"}) {
            settings.push_back({tier + ".servers", dice.pick({"1", "3"}), ""});
            settings.push_back({tier + ".threads", dice.pick({"2", "50"}), ""});
            settings.push_back({tier + ".backlog", dice.pick({"0", "5", "100"}), ""});
            settings.push_back(
                {tier + ".policy", dice.pick({"FIFO", "PS", "RR", "new_first"}), ""});
        }
        const Findings findings = run_site(settings);
        const auto stat = [&](const std::string& name) { return findings[name].number(); };
        for (const std::string at : {"", "router.", "web.", "app.", "data."}) {
            INFO(at);
            REQUIRE(stat(at + "arrivals") ==
                    stat(at + "completions") + stat(at + "losses") + stat(at + "unfinished"));
        }
        REQUIRE(stat("router.arrivals") == stat("arrivals") + stat("retries"));
        REQUIRE(stat("web.arrivals") == stat("router.completions"));
        double parts = 0;
        for (const Estimate& estimate : findings.estimates) {
            parts += estimate.name.starts_with("time.") ? estimate.number() : 0;
        }
        REQUIRE(parts == Approx(stat("response.mean")).epsilon(1e-9));
        refusals += stat("refusals");
        timeouts += stat("timeouts");
    });
    CHECK((refusals > 100 && timeouts > 100));
}

TEST_CASE("a closed site with constant demands runs at its asymptotic bound", "[system]") {
    for_seeds(40, [](Dice& dice) {
        const std::uint32_t users = dice.between(1, 6);
        const std::array<std::uint32_t, 3> demands{dice.between(1, 9), dice.between(1, 9),
                                                   dice.between(1, 9)};
        const std::uint32_t think = dice.between(1, 30);
        const Findings findings =
            run_site({{"load.users", std::to_string(users), ""},
                      {"load.think", std::to_string(think), ""},
                      {"web.accept", std::to_string(demands[0]), ""},
                      {"request.page.burst.1.compute", std::to_string(demands[1]), ""},
                      {"request.page.burst.1.queries", "1", ""},
                      {"data.lookup", std::to_string(demands[2]), ""}});
        const double cycle = think + demands[0] + demands[1] + demands[2];
        const double bottleneck = std::max({demands[0], demands[1], demands[2]});
        // The empty start costs at most one cycle, of the 160 or more that the run lasts.
        REQUIRE(findings["throughput"].number() ==
                Approx(std::min(users / cycle, 1 / bottleneck)).epsilon(0.01));
    });
}

TEST_CASE("steady periods cover a log, and find the step in its rate", "[system]") {
    int divided_by_chance = 0;
    for_seeds(60, [&](Dice& dice) {
        Random random(dice.below(1'000'000), "arrivals");
        const double quiet = 0.02 * dice.between(1, 100);
        const std::int64_t start = dice.between(100, 3000);
        const std::int64_t end = 4000;
        const auto arrivals = [&](double rate, std::int64_t from, std::int64_t to) {
            std::vector<std::int64_t> seconds;
            for (auto time = static_cast<double>(from);
                 (time -= std::log1p(-random.uniform()) / rate) < static_cast<double>(to);) {
                seconds.push_back(static_cast<std::int64_t>(time));
            }
            return seconds;
        };
        std::vector<std::int64_t> seconds = arrivals(quiet, 0, end);
        divided_by_chance += site::steady_periods(seconds, end).size() > 1 ? 1 : 0;

        std::ranges::copy(arrivals(20, start, start + 60), std::back_inserter(seconds));
        std::ranges::sort(seconds);
        std::int64_t covered = 0;
        double busy = 0;
        for (const site::Period& period : site::steady_periods(seconds, end)) {
            REQUIRE(period.start == covered);
            covered = period.end;
            REQUIRE(std::ssize(seconds) - std::ranges::count_if(seconds,
                                                                [&](std::int64_t second) {
                                                                    return second < period.start ||
                                                                           second >= period.end;
                                                                }) ==
                    static_cast<std::int64_t>(period.count));
            busy += period.rate() > 10 ? period.length() : 0;
        }
        REQUIRE(covered == end);
        REQUIRE(busy == Approx(60).margin(2));
    });
    CHECK(divided_by_chance <= 6);
}

} // namespace strata::test
