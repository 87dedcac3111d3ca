#include <strata/kernel/quantity.hpp>
#include <strata/queueing/network/reading.hpp>
#include <strata/system/os/random_load.hpp>

#include <fmt/core.h>

namespace strata::os {

Distribution read_distribution(ModelSource& source, const std::string& key,
                               const std::string& fallback, const std::string& description,
                               double least, double most) {
    Parameters& parameters = source.parameters;
    const std::optional<Distribution> read =
        read_time(parameters, key, description, source.column_reader(), fallback);
    if (!read) {
        const std::string section = key.substr(0, key.find('.'));
        throw Error(fmt::format("{}{} is missing; give {}, such as \"exponential(mean=4)\"",
                                parameters.place_of(section), key, description));
    }
    if (!read->is_renewal()) {
        parameters.refuse(key, "is not a distribution of independent values; given values go in a "
                               "table");
    }
    if (std::isnan(read->mean) || read->mean < least || read->mean > most) {
        parameters.refuse(key, fmt::format("has a mean of {:g}; it must be from {:g} to {:g}",
                                           read->mean, least, most));
    }
    if (read->clipped > 1e-4) {
        source.warnings.push_back(
            fmt::format("{} is negative {:.2g}% of the time, and then counts as 0",
                        quote(read->text), 100 * read->clipped));
    }
    return *read;
}

bool RandomLoad::is_given(const Parameters& parameters, const std::string& section) {
    return !parameters.peek(section + ".arrivals").empty() ||
           !parameters.peek(section + ".arrival_rate").empty();
}

RandomLoad::RandomLoad(ModelSource& source, const std::string& section, std::uint64_t usual_jobs) {
    Parameters& parameters = source.parameters;
    const std::string key = section + ".arrivals";
    const std::string rate_key = section + ".arrival_rate";
    const double rate = parameters.parsed(
        rate_key, "", "the rate of Poisson arrivals, in jobs per unit of time",
        [](const std::string& text) { return text.empty() ? 0 : parse_rate(text); });
    const std::string description = "the distribution of times between arrivals";
    if (rate == 0) {
        gaps = read_distribution(source, key, "", description, shortest_time, longest_time);
    } else if (!parameters.text(key, "", description).empty()) {
        parameters.refuse(rate_key, "and " + key + " are both set; keep one", {key});
    } else if (1 / rate < shortest_time || 1 / rate > longest_time) {
        parameters.refuse(rate_key, "must be from 1e-12 to 1e9; choose another unit of time");
    } else {
        gaps = Distribution::parse(fmt::format("exponential(rate={})", rate));
    }
    most_present = parameters.count64("run.most_present", 1'000'000, {1, 20'000'000},
                                      "the number of jobs present at which a run is stopped");
    Plan usual;
    usual.terminating = Plan::read_terminating(parameters, false);
    usual.replications = usual.terminating ? 30 : 1;
    usual.customers = usual.terminating ? 1000 : usual_jobs;
    usual.leads = {"turnaround.mean"};
    plan = Plan::read(parameters, usual);
    if (plan.customers == 0 && plan.until == 0) {
        parameters.refuse("run.customers",
                          "leaves the run with no end; give a count, or run.until");
    }
}

void RandomLoad::guard(Model& model, double present) const {
    if (present >= static_cast<double>(most_present)) {
        model.end(fmt::format("the run was stopped at time {:.6g}, when the jobs present had grown "
                              "to the limit of {} (run.most_present)",
                              model.sim.now(), format_count(most_present)));
    }
}

} // namespace strata::os
