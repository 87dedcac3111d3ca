#include "property.hpp"
#include <strata/kernel/analysis/batches.hpp>
#include <strata/kernel/analysis/experiment.hpp>
#include <strata/kernel/analysis/goodness.hpp>
#include <strata/kernel/variates/tails.hpp>

namespace strata::test {
namespace {

using Catch::Contains;

/// x <- phi x + noise, about a mean of 100, from far above it. One observation in each unit of
/// time.
struct Autoregressive : Model {
    Autoregressive(const Streams& streams, double weight, double start)
        : phi(weight), x(start), noise(Distribution::parse("normal(0, 1)"), streams("noise")) {
        measures.mean({"x.mean"}, tally);
        measures.quantiles({"x"}, shape);
        sim.at(1, call<&Autoregressive::step>(*this));
    }

    void step() {
        x = phi * x + noise();
        tally.add(100 + x);
        shape.add(100 + x);
        ++finished;
        sim.at(sim.now() + 1, call<&Autoregressive::step>(*this));
    }

    double phi;
    double x;
    Variate noise;
    Tally tally;
    Quantiles shape;
};

Findings run(const Plan& plan, double phi, double start = 0, unsigned threads = 1) {
    return run_experiment(plan,
                          [=](const Streams& streams, std::uint64_t /*replication*/) {
                              return std::make_unique<Autoregressive>(streams, phi, start);
                          },
                          {threads});
}

bool covers(const Estimate& estimate, double value) {
    return estimate.interval.value()[0] <= value && value <= estimate.interval.value()[1];
}

} // namespace

TEST_CASE("quantiles lie within a bucket of the sorted values'", "[kernel]") {
    for_seeds(40, [](Dice& dice) {
        Quantiles histogram;
        std::vector<double> values(dice.between(1, 3000));
        for (double& value : values) {
            value = dice.chance(10) ? 0
                                    : std::ldexp(dice.between(1, 1'000'000),
                                                 static_cast<int>(dice.below(30)) - 40);
            histogram.add(value);
        }
        std::sort(values.begin(), values.end());
        for (const std::size_t percent : {1, 50, 90, 99, 100}) {
            const double exact = values[(percent * values.size() + 99) / 100 - 1];
            REQUIRE(histogram.quantile(static_cast<double>(percent) / 100) ==
                    Approx(exact).epsilon(1.0 / 128));
        }
    });
}

TEST_CASE("the warm-up is where the plain MSER statistic is least", "[kernel]") {
    for_seeds(100, [](Dice& dice) {
        std::vector<Slice> slices(dice.between(4, 120));
        double bias = dice.below(5000);
        for (Slice& slice : slices) {
            slice = {dice.below(1000) + (bias *= 0.8), 5};
        }
        std::vector<double> scores;
        for (std::size_t dropped = 0; 2 * dropped <= slices.size(); ++dropped) {
            const auto kept = static_cast<double>(slices.size() - dropped);
            double mean = 0;
            double squares = 0;
            for (std::size_t i = dropped; i < slices.size(); ++i) {
                mean += slices[i].sum / 5 / kept;
            }
            for (std::size_t i = dropped; i < slices.size(); ++i) {
                squares += std::pow(slices[i].sum / 5 - mean, 2);
            }
            scores.push_back(squares / (kept * kept));
        }
        REQUIRE(scores[warm_up_length(slices)] ==
                Approx(*std::min_element(scores.begin(), scores.end())));
    });
}

TEST_CASE("an interval of independent values is Student's", "[kernel]") {
    const std::vector<Slice> values{{2, 1}, {4, 1}, {4, 1}, {6, 1}, {9, 1}}; // variance 7
    CHECK(spread_of(values, 5).half_width(0.95) == Approx(2.776445 * std::sqrt(7.0 / 5)));
    CHECK(spread_of(values, 5).half_width(0.99) == Approx(4.604095 * std::sqrt(7.0 / 5)));
}

TEST_CASE("intervals cover a correlated mean and quantile once the warm-up is removed",
          "[kernel]") {
    constexpr double phi = 0.9;
    const double p90 = 100 + 1.2815516 / std::sqrt(1 - phi * phi);
    const std::uint64_t replications = GENERATE(1, 5);
    int means = 0;
    int quantiles = 0;
    for (std::uint64_t seed = 1; seed <= 200; ++seed) {
        const Findings findings = run({.customers = 10'000 / replications,
                                       .replications = replications,
                                       .streams = Streams(seed)},
                                      phi, 5000);
        REQUIRE(findings.warm_up_customers >= 50);
        means += covers(findings["x.mean"], 100) ? 1 : 0;
        quantiles += covers(findings["x.p90"], p90) ? 1 : 0;
    }
    CHECK(means == Approx(190).margin(9)); // three deviations of the binomial
    CHECK(quantiles == Approx(190).margin(9));
}

TEST_CASE("a terminating run keeps its start, and a fixed warm-up is taken as given", "[kernel]") {
    const Findings whole =
        run({.customers = 10, .terminating = true, .replications = 400}, 0.5, 1024);
    // A mean of ten such values has a deviation of 0.58, and so a standard error of 0.029 here.
    constexpr double error = 0.029;
    CHECK(whole["x.mean"].number() == Approx(100 + 102.3).margin(4 * error));
    CHECK(whole["x.mean"].half_width() == Approx(1.97 * error).epsilon(0.15));
    const Findings cut =
        run({.until = 10, .terminating = true, .warm_up = 5, .replications = 400}, 0.5, 1024);
    CHECK(cut["x.mean"].number() == Approx(100 + 3.197).margin(4 * error));
    CHECK(cut["x.mean"].half_width() == Approx(1.97 * error).epsilon(0.15));
    CHECK((cut.customers == 15 && cut.warm_up_time == 5));
}

TEST_CASE("a run that is too short says so, and one with a precision goes on", "[kernel]") {
    CHECK_THAT(run({.customers = 2000}, 0.999).warnings.at(0), Contains("too short"));
    CHECK_THAT(run({.customers = 20}, 0).warnings.at(0), Contains("too short"));
    for (const bool terminating : {false, true}) {
        const Findings precise =
            run({.customers = 200, .terminating = terminating, .precision = 2e-4}, 0.5);
        CHECK(precise.warnings.empty());
        CHECK(precise["x.mean"].half_width() <= 0.02);
        CHECK(precise.customers * static_cast<double>(precise.replications) ==
              Approx(60'000).margin(45'000)); // theory: 38,400
    }
    CHECK_THAT(run({.customers = 200, .precision = 1e-6, .most_customers = 5000}, 0).warnings.at(0),
               Contains("not reached"));
}

TEST_CASE("more replications reveal a longer warm-up, and a bias that is left is named",
          "[kernel]") {
    const Findings few = run({.customers = 1000, .replications = 2}, 0.9, 3);
    const Findings many = run({.customers = 1000, .replications = 500}, 0.9, 3);
    CHECK(many.warm_up_customers > few.warm_up_customers);
    CHECK(many.warnings.empty());
    // Taken whole, the mean would be 6 * 9 / 1000 too high.
    const Findings whole = run({.customers = 1000, .warm_up = 0, .replications = 500}, 0.9, 6);
    CHECK_THAT(whole.warnings.at(0), Contains("warm-up is too short"));
    CHECK_THAT(run({.customers = 1000, .replications = 50}, 0.998, 50).warnings.at(0),
               Contains("too short to reach the steady state"));
}

TEST_CASE("a statistic with no observations is undefined", "[kernel]") {
    const Findings findings =
        run({.until = 0.5, .terminating = true, .replications = GENERATE(1U, 3U)}, 0);
    for (const Estimate& estimate : findings.estimates) {
        CHECK((estimate.value.is_undefined() && !estimate.interval));
    }
}

TEST_CASE("the tail of a Pareto distribution follows its closed form", "[kernel]") {
    for_seeds(50, [](Dice& dice) {
        const double shape = 1.05 + dice.below(50) / 10.0;
        const auto time = Distribution::parse("pareto(" + std::to_string(shape) + ", 3)");
        for (const double order : {1.0, 1.2, 1.5, 2.0}) {
            REQUIRE(has_infinite_moment(time, order) == (shape <= order));
            if (shape > order + 1.5) {
                const double beyond = 3 * std::pow(1000, 1 / shape);
                REQUIRE(
                    unseen_moment(time, order, 1000) ==
                    Approx(shape / (shape - order) * std::pow(beyond, order) / 1000).epsilon(0.06));
            }
        }
    });
    CHECK(unseen_moment(Distribution::parse("integers(1, 6)"), 2, 1000) == 0);
}

TEST_CASE("the number of threads changes nothing", "[kernel]") {
    const Plan plan{.customers = 250, .terminating = GENERATE(false, true), .replications = 301};
    const Findings one = run(plan, 0.5, 9, 1);
    for (const Estimate& estimate : run(plan, 0.5, 9, 3).estimates) {
        CHECK((estimate.value == one[estimate.name].value &&
               estimate.interval == one[estimate.name].interval));
    }
}

TEST_CASE("tests of randomness give the figures worked by hand", "[kernel]") {
    const std::vector<double> five{0.05, 0.14, 0.44, 0.81, 0.93};
    CHECK(kolmogorov_smirnov(five, Distribution::parse("uniform(0, 1)")).statistic == Approx(0.26));
    std::vector<double> rolls;
    for (const auto& [face, times] : {std::pair{1, 30}, {2, 20}, {3, 25}, {4, 25}}) {
        rolls.insert(rolls.end(), times, face);
    }
    const TestResult die = chi_square(rolls, Distribution::parse("integers(1, 4)")).value();
    CHECK((die.statistic == Approx(2) && die.degrees_of_freedom == 3 && die.p == Approx(0.572407)));
    const std::vector<double> zigzag{1, 9, 2, 8, 3, 7, 4, 6};
    CHECK(runs_up_and_down(zigzag).value().statistic == Approx((7 - 5) / std::sqrt(1.1)));
    CHECK(runs_about_mean(zigzag).value().statistic == Approx((8 - 5) / std::sqrt(12.0 / 7)));
    CHECK(repeating_period(std::vector<double>{9, 8, 1, 2, 3, 1, 2, 3, 1}) == 3);
    CHECK_FALSE(repeating_period(zigzag));
}

} // namespace strata::test
