#include <strata/kernel/analysis/batches.hpp>
#include <strata/kernel/parallel.hpp>
#include <strata/queueing/gpss/compiler/compiler.hpp>
#include <strata/queueing/gpss/simulator.hpp>

#include <fmt/core.h>

#include <thread>

namespace strata::gpss {
namespace {

using Kind = Figure::Kind;

/// Replications taken together. An entity whose number is worked out in the run may be missing from
/// some, where it counts as unused.
class Replications {
public:
    void add(const std::vector<Measured>& run) {
        for (const Measured& each : run) {
            const auto [entry, is_new] = positions_.try_emplace(each.statistic.name, all_.size());
            if (is_new) {
                all_.push_back({each, each.statistic.number()});
            }
            Values& values = all_[entry->second];
            fill(values, size_);
            if (each.statistic.value.is_undefined()) {
                ++values.undefined;
            } else {
                values.differences.add(each.statistic.number() - values.first);
            }
        }
        ++size_;
    }

    std::uint64_t size() const { return size_; }

    std::vector<Estimate> estimates(double confidence) {
        std::vector<Estimate> made;
        for (Values& values : all_) {
            fill(values, size_);
            Estimate& estimate = made.emplace_back(Estimate{values.measured.statistic});
            const Tally& differences = values.differences;
            const double mean = values.first + differences.mean();
            if (size_ > 1 && differences.count() > 0) {
                estimate.value = mean;
            }
            if (const std::uint64_t count = differences.count(); count > 1) {
                const double half =
                    Spread{differences.deviation() / std::sqrt(count), count}.half_width(
                        confidence);
                const Kind kind = values.measured.kind;
                const bool any_sign = kind == Kind::signed_ || estimate.name.starts_with("table.");
                estimate.interval = {
                    any_sign ? mean - half : std::max(0.0, mean - half),
                    kind == Kind::share ? std::min(std::max(1.0, mean), mean + half) : mean + half};
            }
        }
        return made;
    }

private:
    /// Differences from the first value keep the digits of a small spread.
    struct Values {
        Measured measured;
        double first;
        Tally differences;
        std::uint64_t undefined = 0; // the replications in which the statistic has no value
    };

    static void fill(Values& values, std::uint64_t size) {
        const bool always = values.measured.statistic.name.ends_with(".availability");
        while (values.measured.kind != Kind::mean &&
               values.differences.count() + values.undefined < size) {
            values.differences.add((always ? 1 : 0) - values.first);
        }
    }

    std::vector<Values> all_;
    std::map<std::string, std::size_t> positions_;
    std::uint64_t size_ = 0;
};

/// The statistics that must reach the precision. Unless the user names some, they are every queue's
/// mean time; failing those, every table's mean, or every utilization, or the clock.
std::vector<const Estimate*> leads_of(const Plan& plan, const Findings& findings) {
    std::vector<const Estimate*> leads;
    std::vector<std::string> names(findings.estimates.size());
    std::ranges::transform(findings.estimates, names.begin(), &Estimate::name);
    for (const std::string& name : plan.leads) {
        if (leads.emplace_back(findings.find(name)) == nullptr) {
            throw Error("the model has no statistic " + quote(name) + suggestion(name, names));
        }
    }
    constexpr std::array<std::array<std::string_view, 2>, 4> usual{
        {{"queue.", ".avg_time"}, {"table.", ".mean"}, {"", ".utilization"}, {"clock", ""}}};
    for (std::size_t i = 0; i < usual.size() && leads.empty(); ++i) {
        for (const Estimate& each : findings.estimates) {
            if (each.name.starts_with(usual[i][0]) && each.name.ends_with(usual[i][1])) {
                leads.push_back(&each);
            }
        }
    }
    return leads;
}

/// The widest of the leads' half-widths, as a share of its mean.
double precision_of(const Plan& plan, const Findings& findings) {
    double worst = 0;
    for (const Estimate* lead : leads_of(plan, findings)) {
        if (lead->half_width() > 0) {
            worst = std::max(worst, lead->half_width() / std::abs(lead->number()));
        }
    }
    return worst;
}

} // namespace

Simulator::Simulator(Parameters& parameters, const std::string& file, const FileReader& read)
    : program(compile(parameters, file, read)),
      plan(Plan::read(parameters, {.terminating = true})) {
    if (!plan.terminating) {
        parameters.refuse("run.terminating", "is not for GPSS; give a warm-up with --warmup");
    }
    constexpr std::uint64_t most = 1'000'000'000'000'000;
    options.count = plan.customers;
    options.until = plan.until;
    options.warm_up = plan.warm_up.value_or(0);
    const bool usual_generator = parameters.peek("run.generator").empty();
    const bool own = parameters.flag(
        "gpss.h_generator", program.dialect == Dialect::h && usual_generator,
        "whether the first run with seed 1 draws from GPSS/H's generator instead of run.generator");
    options.own_generator = own && read_seed(parameters) == 1;
    if (read_seed(parameters) != 1) {
        parameters.note_unused("gpss.h_generator", "GPSS/H's generator is used only with seed 1");
    }
    options.random_ties =
        parameters.choice("gpss.ties", "scheduled", {"scheduled", "random"},
                          "the order of events that are due together") == "random";
    options.most_present = static_cast<double>(parameters.count64(
        "run.most_present", static_cast<std::uint64_t>(options.most_present), {1, 20'000'000},
        "the number of transactions present at which a run is stopped"));
    options.most_at_one_instant = parameters.count64(
        "gpss.most_at_one_instant", options.most_at_one_instant, {1, most},
        "the number of tries to enter a block at one instant after which a run is stopped");
    options.patience = parameters.count64("gpss.patience", options.patience, {1, most},
                                          "the number of tries to enter a block after which a run "
                                          "is stopped, if the termination count "
                                          "has not fallen and no timer is due");
    options.trace_from =
        parameters.duration("gpss.trace_from", 0, "the time from which --events shows moves");
    options.most_moves = parameters.count64("gpss.trace_moves", options.most_moves, {1, 100'000},
                                            "the number of moves that --events shows");
}

Results Simulator::run(const Control& control, std::vector<Move>* trace) const {
    constexpr std::uint64_t fewest_to_judge = 10;
    std::uint64_t wanted = std::max(plan.replications, plan.precision > 0 ? fewest_to_judge : 1);
    std::atomic<std::uint64_t> made = 0;
    std::atomic<std::uint64_t> finished = 0;
    const std::thread::id caller = std::this_thread::get_id();
    const auto run_one = [&](std::uint64_t number) {
        RunOptions its = options;
        its.streams = plan.streams.substream(number);
        its.own_generator &= number == 0;
        its.interrupt = control.interrupt;
        its.with_output = number == 0;
        its.trace = number == 0 ? trace : nullptr;
        its.on_progress = [&](std::uint64_t transactions, double share) {
            made += transactions;
            if (control.on_progress && std::this_thread::get_id() == caller) {
                control.on_progress(made, (static_cast<double>(finished) + share) /
                                              static_cast<double>(wanted));
            }
            return !control.interrupted();
        };
        try {
            RunResult result = run_program(program, its);
            if (number > 0) {
                result.last = {};
                result.output = {};
            }
            ++finished;
            return result;
        } catch (const Error& error) {
            throw Error(error.what() +
                        (number > 0 ? fmt::format(" (in replication {})", number + 1) : ""));
        }
    };
    Results results;
    Findings& findings = results.findings;
    Replications all;
    double transactions = 0;
    const auto use = [&](RunResult& result) {
        if (!result.partial || all.size() == 0) {
            all.add(result.measured);
            transactions += static_cast<double>(result.transactions);
            findings.warnings = findings.warnings.empty() ? result.warnings : findings.warnings;
        }
        findings.partial = result.partial;
        if (results.first.measured.empty()) {
            results.first = std::move(result);
        }
        return !findings.partial;
    };
    for (;;) {
        in_order<RunResult>(all.size(), wanted, control.threads, run_one, use);
        findings.estimates = all.estimates(plan.confidence);
        const double reached = precision_of(plan, findings);
        if (plan.precision == 0 || findings.partial || reached <= plan.precision) {
            break;
        }
        const auto size = static_cast<double>(all.size());
        const double room = std::min(static_cast<double>(plan.most_customers) / transactions,
                                     Plan::most_replications / size);
        const double growth = std::clamp(1.25 * std::pow(reached / plan.precision, 2), 1.25, 8.0);
        wanted = static_cast<std::uint64_t>(size * std::min(room, growth));
        if (wanted <= all.size()) {
            findings.warnings.push_back(
                fmt::format("a precision of {:g}% was not reached within the limit of work, and "
                            "{:.2g}% was; ask for less, or raise run.most_customers",
                            100 * plan.precision, 100 * reached));
            break;
        }
    }
    findings.replications = all.size();
    findings.warnings.insert(findings.warnings.begin(), program.warnings.begin(),
                             program.warnings.end());
    if (const std::string weakness = plan.streams.weakness(); !weakness.empty()) {
        findings.warnings.push_back(weakness);
    }
    return results;
}

std::vector<Statistic> Simulator::statistics() const {
    RunOptions declaring = options;
    declaring.only_declare = true;
    std::vector<Statistic> all;
    for (const Measured& each : run_program(program, declaring).measured) {
        all.push_back(each.statistic);
    }
    return all;
}

} // namespace strata::gpss
