#include "property.hpp"
#include <strata/kernel/analysis/experiment.hpp>
#include <strata/system/continuous/hybrid.hpp>

#include <cmath>

namespace strata::test {
namespace {

Findings run_equations(const std::vector<Setting>& settings) {
    ModelSource source("", settings);
    const continuous::Spec spec(source);
    return run_experiment(spec.plan, [&](const Streams& streams, std::uint64_t /*replication*/) {
        return std::make_unique<continuous::Hybrid>(spec, streams);
    });
}

} // namespace

TEST_CASE("a damped oscillator follows its closed form under each accurate method", "[system]") {
    for_seeds(15, [](Dice& dice) {
        const double decay = dice.below(8) / 8.0;
        const double omega = dice.between(1, 4);
        const double exact =
            std::exp(-3 * decay) * (std::cos(3 * omega) + decay / omega * std::sin(3 * omega));
        for (const char* method : {"rk4", "adaptive", "stiff"}) {
            INFO(method);
            const Findings findings =
                run_equations({{"parameters.a", std::to_string(decay), ""},
                               {"parameters.w", std::to_string(omega), ""},
                               {"equations.motion", "x'' + 2*a*x' + (a^2 + w^2)*x = 0", ""},
                               {"initial.x", "1", ""},
                               {"solver.method", method, ""},
                               {"run.until", "3", ""}});
            REQUIRE(findings["x.final"].number() == Approx(exact).epsilon(0).margin(1e-7));
        }
    });
}

TEST_CASE("an event fires where a decay crosses its threshold, whatever the step", "[system]") {
    for_seeds(30, [](Dice& dice) {
        const double rate = dice.between(1, 16) / 4.0;
        const double threshold = dice.between(1, 7) / 8.0;
        const Findings findings =
            run_equations({{"equations.decay", "x' = -x * " + std::to_string(rate), ""},
                           {"initial.x", "1", ""},
                           {"event.low.when", "x < " + std::to_string(threshold), ""},
                           {"event.low.stop", "true", ""},
                           {"solver.step", dice.pick({"0.01", "0.7", "10"}), ""},
                           {"run.until", "10", ""}});
        REQUIRE(findings["run.end"].number() == Approx(-std::log(threshold) / rate).epsilon(1e-8));
    });
}

} // namespace strata::test
