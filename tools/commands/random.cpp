#include <strata/experiments/data/sample.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/kernel/analysis/goodness.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/config/model_source.hpp>
#include <strata/tools/commands/random.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

constexpr std::uint64_t most_kept = 10'000'000;
constexpr double level = 0.01;

template <class Make>
auto from_argument(const std::string& name, const std::string& text, Make make) {
    try {
        return make();
    } catch (const Error& error) {
        throw Error(fmt::format("{}{}: {}", name, quote(text), error.what()));
    }
}

class Battery {
public:
    explicit Battery(Result& result) : result_(result) {}

    std::string run(std::vector<double>& values, const Distribution& distribution,
                    std::optional<std::uint64_t> period) {
        const std::string described = describe_sample(values, result_);
        add("runs_up_down", "runs up and down, z", runs_up_and_down(values));
        add("runs_about_mean", "runs about the mean, z", runs_about_mean(values));
        add("autocorrelation", "autocorrelation at lag 1", autocorrelation_test(values, 1));
        const std::size_t lags = std::min<std::size_t>(20, values.size() / 4);
        add("ljung_box", fmt::format("lags 1 to {} together (Ljung-Box)", lags),
            ljung_box(values, lags));
        const std::optional<std::size_t> seen = repeating_period(values);
        std::sort(values.begin(), values.end());
        if (distribution.cdf) {
            add("kolmogorov_smirnov", "Kolmogorov-Smirnov distance",
                kolmogorov_smirnov(values, distribution));
            add("chi_square", "chi-square", chi_square(values, distribution));
        }
        // A few kinds of value repeat by chance.
        period = period ? period
                 : distribution.kind == Distribution::Kind::discrete && values.size() < 200
                     ? std::nullopt
                     : seen;
        if (period) {
            result_.stats.push_back(
                {"period", "values", "length after which the sequence repeats", *period});
        }
        rows_.push_back({"period", period ? format_count(*period) : "none seen", "",
                         verdict(!period || *period >= Streams::short_period)});
        result_.stats.push_back(
            {"tests_failed", "tests",
             "tests that failed at the 1% level, counting a short period as one", failed_});
        return fmt::format(
            "{}\n\n{}, against {}\n\n{}",
            failed_ == 0
                ? "The values pass every test at the 1% level."
                : fmt::format("The values fail {} of {} tests. Good ones fail each 1% of the time.",
                              failed_, rows_.size() - 1),
            described, distribution.text, aligned(rows_, "lrrl"));
    }

private:
    std::string verdict(bool passed) {
        failed_ += passed ? 0 : 1;
        return passed ? "pass" : "FAIL";
    }

    void add(const std::string& name, const std::string& words,
             const std::optional<TestResult>& test) {
        if (!test) {
            rows_.push_back({words, "", "", "not run: too few different values"});
            return;
        }
        result_.stats.insert(result_.stats.end(),
                             {{name + ".statistic", "", words, test->statistic},
                              {name + ".p", "", "p-value of the test: " + words, test->p}});
        rows_.push_back({name == "chi_square" ? fmt::format("{}, {} degrees of freedom", words,
                                                            test->degrees_of_freedom)
                                              : words,
                         fmt::format("{:.4g}", test->statistic), fmt::format("{:.4f}", test->p),
                         verdict(test->p >= level)});
    }

    Result& result_;
    std::vector<Row> rows_{{"Test", "statistic", "p"}};
    std::uint64_t failed_ = 0;
};

/// Hands `use` each value, until a list runs out.
template <class Use>
void draw(const RandomOptions& options, const Distribution& distribution, const Streams& streams,
          std::uint64_t count, Use use) {
    Stream stream = streams(options.stream);
    if (options.raw) {
        if (stream.generator() == nullptr || options.test ||
            options.distribution != RandomOptions().distribution) {
            throw UsageError("--raw shows the whole numbers of a --generator, and goes with no "
                             "distribution or test");
        }
        for (std::uint64_t i = 0; i < count; ++i) {
            stream.uniform();
            use(stream.generator()->raw());
        }
        return;
    }
    Variate variate(distribution, std::move(stream));
    for (double value = 0; count-- > 0 && (value = variate()) != HUGE_VAL;) {
        use(value);
    }
}

} // namespace

ExitStatus random_command(const RandomOptions& options) {
    ModelSource source({}, {});
    const Distribution distribution = from_argument("", options.distribution, [&] {
        return Distribution::parse(options.distribution, source.column_reader());
    });
    const Streams streams = from_argument("--generator ", options.generator, [&] {
        return Streams(options.seed.value_or(1), options.generator)
            .substream(options.substream.value_or(1) - 1);
    });
    const bool from_file = !options.file.empty();
    const bool test = options.test || from_file;
    std::vector<double> values =
        from_file ? source.column_reader()(options.file, options.column) : std::vector<double>();
    const std::uint64_t count = options.count.value_or(distribution.runs_out() ? most_kept
                                                       : test                  ? 100'000
                                                                               : 10);
    const bool keeps = !options.results.json.empty() || !options.results.csv.empty() ||
                       !options.results.html.empty();
    if ((test || keeps) && count > most_kept) {
        throw UsageError("-n: a test, JSON, CSV or HTML takes at most 10M values");
    }
    Outputs outputs(source.files());
    Report report(options.results, outputs);
    Result result{.input = {from_file ? options.file : options.distribution,
                            from_file ? "table" : "distribution"},
                  .warnings = source.warnings};
    const std::optional<std::uint64_t> period = from_file ? std::nullopt : streams.period();
    if (test) {
        if (!from_file) {
            draw(options, distribution, streams, count,
                 [&](auto value) { values.push_back(static_cast<double>(value)); });
        }
        if (values.size() < 5) {
            throw Error(
                fmt::format("the tests need at least 5 values, and there are {}", values.size()));
        }
        const std::string text = Battery(result).run(values, distribution, period);
        if (!options.results.html.empty()) {
            add_classes(values, distribution, result);
        }
        return report.deliver(result, text);
    }
    ResultTable& table = result.tables.emplace_back(ResultTable{result.main_table = "values"});
    draw(options, distribution, streams, count, [&](auto value) {
        if (keeps) {
            table.cells.emplace_back(value);
        }
        if (report.shows_text()) {
            report.show(fmt::format("{}\n", value));
        }
    });
    if (period) {
        result.stats.push_back(
            {"period", "values", "length after which the generator repeats", *period});
        if (*period < Streams::short_period) {
            result.warnings.push_back(streams.weakness());
        }
    }
    return report.deliver(result, "");
}

} // namespace strata
