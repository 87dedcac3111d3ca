#include <strata/kernel/analysis/model.hpp>
#include <strata/kernel/error.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/kernel/variates/call.hpp>

namespace strata {
namespace {

constexpr std::uint64_t longest_run = 1'000'000'000'000;

void read_warm_up(Parameters& parameters, Plan& plan) {
    const std::string text = lower_case(
        parameters.text("run.warmup", "auto",
                        "the customers to run first and leave out, or the time if only run.until "
                        "ends the run; auto finds the warm-up of a steady-state run (--warmup)"));
    if (text == "auto") {
        return;
    }
    const std::optional<std::uint64_t> count = parse_count(text);
    plan.warm_up = count            ? static_cast<double>(*count)
                   : plan.by_time() ? parse_duration(text)
                                    : std::nullopt;
    if (!plan.warm_up || *plan.warm_up < 0 || (!plan.by_time() && *plan.warm_up > longest_run)) {
        parameters.refuse("run.warmup", plan.by_time()
                                            ? "is neither auto nor a time"
                                            : "is neither auto nor a count of customers");
    }
}

} // namespace

bool Plan::read_terminating(Parameters& parameters, bool usual) {
    return parameters.flag(
        "run.terminating", usual,
        "measure the run from its empty start, and not the steady state (--terminating)");
}

Plan Plan::read(Parameters& parameters, Plan usual) {
    Plan plan = std::move(usual);
    plan.until = parameters.duration(
        "run.until", plan.until,
        "the time for which a run lasts, after any given warm-up; 0 for no limit (--until)");
    plan.customers = parameters.count64(
        "run.customers", parameters.has("run.until") && plan.until > 0 ? 0 : plan.customers,
        {0, longest_run},
        "the customers who must leave before a run ends, after any given warm-up; 0 for no limit "
        "(--customers)");
    plan.terminating = read_terminating(parameters, plan.terminating);
    read_warm_up(parameters, plan);
    plan.replications =
        parameters.count64("run.replications", plan.replications, {1, most_replications},
                           "the number of independent runs (--replications)");
    const bool in_percent = parse_real(parameters.peek("run.confidence")).value_or(0) >= 50;
    plan.confidence = parameters.real("run.confidence", plan.confidence, in_percent ? 50 : 0.5,
                                      in_percent ? 99.9999 : 0.999999,
                                      "the confidence level of every interval (--confidence)") /
                      (in_percent ? 100 : 1);
    plan.precision = parameters.real("run.precision", 0, 0, 0.99,
                                     "go on until an interval's half-width is at most this share "
                                     "of its mean; 0 for no such aim (--precision)");
    std::string leads;
    for (const std::string& lead : plan.leads) {
        leads += (leads.empty() ? "" : ",") + lead;
    }
    plan.leads = parameters.parsed("run.precision_of", leads,
                                   "the statistics that must reach run.precision (--precision-of)",
                                   list_items);
    plan.most_customers =
        parameters.count64("run.most_customers", plan.most_customers, {1, longest_run},
                           "the customers after which the search for run.precision gives up");
    if (plan.precision == 0) {
        parameters.note_unused("run.most_customers", "no --precision is asked for");
    }
    const std::uint64_t seed = read_seed(parameters);
    plan.streams = parameters.parsed(
        "run.generator", "fast",
        "the random number generator: fast, mrg32k3a, combined or lcg(a, c, m, x0) (--generator)",
        [&](const std::string& text) { return Streams(seed, text); });
    return plan;
}

} // namespace strata
