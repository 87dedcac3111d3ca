#include <strata/kernel/analysis/averaged_run.hpp>
#include <strata/kernel/analysis/estimation.hpp>
#include <strata/kernel/analysis/experiment.hpp>
#include <strata/kernel/analysis/pairing.hpp>
#include <strata/kernel/error.hpp>
#include <strata/kernel/parallel.hpp>

#include <fmt/core.h>

#include <thread>
#include <unordered_set>
#include <utility>

namespace strata {
namespace {

using Kind = Measures::Kind;

/// The search for a precision multiplies the work by at most this factor before it looks again.
constexpr double most_growth = 8;

std::vector<std::string> names_of(const Measures& measures) {
    std::vector<std::string> names(measures.all().size());
    std::ranges::transform(measures.all(), names.begin(), &Label::name);
    return names;
}

class Experiment {
public:
    Experiment(const Plan& plan, const ModelMaker& make, const Control& control)
        : plan_(plan), make_(make), control_(control) {}

    Findings run() {
        std::unique_ptr<Model> first = make_(plan_.streams, 0);
        leads_ = find_leads(plan_, first->measures);
        const auto& all = first->measures.all();
        const auto is_mean = [](const Measures::Measure& each) {
            return each.kind == Kind::mean || each.kind == Kind::share;
        };
        const auto lead = std::find_if(leads_.begin(), leads_.end(),
                                       [&](std::size_t i) { return is_mean(all[i]); });
        const auto mean = lead != leads_.end() ? all.begin() + static_cast<std::ptrdiff_t>(*lead)
                                               : std::find_if(all.begin(), all.end(), is_mean);
        if (mean != all.end()) {
            warm_up_measure_ = *mean;
            watched_.push_back(*mean);
        }
        for (const std::size_t i : leads_) {
            if (is_mean(all[i]) && all[i].name != mean->name) {
                watched_.push_back(all[i]);
            }
        }
        if (plan_.replications > 1 || (plan_.terminating && plan_.precision > 0)) {
            replicate(std::move(first));
        } else {
            run_once(std::move(first));
        }
        findings_.partial = control_.interrupted();
        if (!findings_.overload.empty()) {
            findings_.warnings.insert(findings_.warnings.begin(), findings_.overload);
        }
        if (const std::string weakness = plan_.streams.weakness(); !weakness.empty()) {
            findings_.warnings.push_back(weakness);
        }
        return std::move(findings_);
    }

private:
    bool steady(const std::string& overload) const {
        return !plan_.terminating && overload.empty() && warm_up_measure_;
    }

    /// The factor by which the work so far must grow for every lead to reach the precision.
    double work_factor_needed() const {
        double worst = 0;
        for (const std::size_t lead : leads_) {
            const Estimate& estimate = findings_.estimates[lead];
            if (estimate.half_width() > 0) {
                worst = std::max(worst, estimate.half_width() / std::abs(estimate.number()));
            }
        }
        return std::pow(worst / plan_.precision, 2);
    }

    /// The replications grow by more than seems needed. That makes a further round rare, and with
    /// it a stop on an interval that is narrow by luck.
    static double growth(double needed) { return std::clamp(1.25 * needed, 1.25, most_growth); }

    void give_up() {
        findings_.warnings.push_back(fmt::format(
            "a precision of {:g}% was not reached within the limit of work, and {:.2g}% "
            "was; ask for less, or raise run.most_customers",
            100 * plan_.precision, 100 * plan_.precision * std::sqrt(work_factor_needed())));
    }

    void note_ending(const std::string& ending) {
        if (!ending.empty() && findings_.warnings.empty()) {
            findings_.warnings.push_back(ending);
        }
    }

    void report(std::uint64_t customers, double share) {
        const std::uint64_t total = finished_ += customers;
        if (control_.on_progress && std::this_thread::get_id() == caller_) {
            control_.on_progress(total, share);
        }
    }

    void run_once(std::unique_ptr<Model> model) {
        Replication run(
            plan_, std::move(model), control_,
            [this](std::uint64_t customers, double share) { report(customers, share); });
        std::string warning;
        // An interval that is narrow by luck tends to lie around a mean that is low by the same
        // luck, so stopping at the first narrow one would miss too often. As in Stein's two-stage
        // procedure, a length is therefore planned beforehand, with a margin. A length that was
        // not planned is accepted only if it has that margin to spare.
        constexpr double margin = 2;
        bool planned = false;
        for (double times = 1;;) {
            const bool going = run.run_to(times);
            findings_.overload = run.model().overload();
            run.truncate_warm_up(steady(findings_.overload),
                                 warm_up_measure_ ? warm_up_measure_->source : 0);
            warning = estimate_from(run, plan_, steady(findings_.overload), leads_, findings_);
            if (plan_.precision == 0 || !going || !steady(findings_.overload) ||
                (work_factor_needed() <= (planned ? 1 : 1 / margin) && warning.empty())) {
                break;
            }
            const double room = static_cast<double>(plan_.most_customers) / findings_.customers;
            if (room < 1.01 || run.model().sim.pending() == 0) {
                if (work_factor_needed() > 1 || !warning.empty()) {
                    give_up();
                }
                break;
            }
            const double wanted = margin * work_factor_needed();
            planned = warning.empty() && wanted <= most_growth;
            times *= std::min(room, warning.empty() ? std::clamp(wanted, 1.25, most_growth) : 4);
        }
        run.model().sim.finish();
        note_ending(run.model().ending);
        if (!warning.empty()) {
            findings_.warnings.push_back("the run is too short for a sound interval: " + warning +
                                         "; run more customers, or give --precision");
        }
        if (warm_up_measure_ && !plan_.terminating) {
            findings_.series.insert(findings_.series.begin(),
                                    {{"time", run.times()}, {warm_up_measure_->name}});
            for (const Slice& slice : run.slices(warm_up_measure_->source, true)) {
                findings_.series[1].totals.push_back(slice.count > 0 ? slice.sum / slice.count : 0);
            }
        }
        const auto& measures = run.model().measures.all();
        keep_batches(measures, [&](std::size_t i) { return groups_of(run, measures[i].source); });
    }

    /// The batches are cut from the whole run, with the warm-up counting as empty, so that a batch
    /// holds the same customers in two runs whose warm-ups differ.
    static std::vector<Slice> groups_of(const Replication& run, std::size_t source) {
        const std::vector<Slice> kept = run.slices(source);
        const std::size_t all = run.times().size();
        std::vector<Slice> groups(pairing::batches);
        for (std::size_t i = 0; i < kept.size(); ++i) {
            Slice& group = groups[(all - kept.size() + i) * groups.size() / all];
            group = {group.sum + kept[i].sum, group.count + kept[i].count};
        }
        return groups;
    }

    /// Keeps the batch values of each mean that has an interval, except the many probabilities of a
    /// queue's states.
    template <class GroupsOf>
    void keep_batches(const std::vector<Measures::Measure>& measures, GroupsOf groups) {
        for (std::size_t i = 0, kept = 0; i < measures.size() && kept < pairing::most_measures;
             ++i) {
            if (findings_.estimates[i].interval && measures[i].kind != Kind::quantile &&
                !measures[i].name.starts_with("in_system.probability.")) {
                const std::vector<Slice> slices = groups(i);
                if (slices.empty()) {
                    return;
                }
                findings_.series.push_back({std::string(pairing::batches_prefix) + measures[i].name,
                                            pairing::batch_values(slices)});
                ++kept;
            }
        }
    }

    /// Warns of a bias that all replications share. More of them would only narrow the interval
    /// around it. Returns whether it warned.
    bool check_replications(const std::string& name, const AveragedRun& average) {
        const std::size_t warned = findings_.warnings.size();
        const double half_width = findings_[name].half_width();
        const double measured = findings_.customers - findings_.warm_up_customers;
        std::string doubt;
        if (!average.doubt().empty()) {
            doubt = fmt::format("{} {}", name, average.doubt());
        } else if (half_width > 0 && measured > 0 &&
                   measured < static_cast<double>(findings_.replications)) {
            // A ratio of two totals over n customers has a bias of the order of 1 / n, and the mean
            // of r such ratios has an error of the order of 1 / sqrt(n r).
            doubt = "there are more replications than each has customers";
        }
        if (!doubt.empty()) {
            findings_.warnings.push_back(
                "the replications are too short to reach the steady state: " + doubt +
                "; make each one longer, or give --terminating to measure from the empty start");
        } else if (const double bias = std::abs(average.initial_bias());
                   plan_.warm_up && half_width > 0 && bias > half_width / 2) {
            findings_.warnings.push_back(
                fmt::format("the warm-up is too short: the start still moves {} by about {:.2g}; "
                            "lengthen it, or give --warmup auto",
                            name, bias));
        }
        return findings_.warnings.size() > warned;
    }

    /// How many replications may wait to be pooled. Those of a large model take much memory.
    std::uint64_t replications_at_once(std::size_t measures) const {
        return thread_count(control_.threads) * std::clamp<std::uint64_t>(4096 / measures, 1, 64);
    }

    void replicate(std::unique_ptr<Model> first) {
        struct Outcome {
            std::optional<ReplicationSummary> summary;
            std::vector<std::vector<Slice>> courses; // of the watched means
            std::string overload;
            std::string ending;
        };
        const bool finds_warm_up = steady("") && !plan_.warm_up;
        const auto warm_ups = std::span(AveragedRun::warm_up_shares)
                                  .first(finds_warm_up ? AveragedRun::warm_up_shares.size() : 1);
        PooledReplications pooled(first->measures, warm_ups.size());
        std::vector<AveragedRun> averages(steady("") ? watched_.size() : 0);
        std::size_t warm_up = 0;
        constexpr std::uint64_t fewest_to_judge = 10;
        std::uint64_t wanted =
            std::max(plan_.replications, plan_.precision > 0 ? fewest_to_judge : 1);
        std::atomic<double> done = 0;
        const auto run_one = [&](std::uint64_t number) {
            Outcome outcome;
            if (number > 0 && control_.interrupted()) {
                return outcome;
            }
            double counted = 0;
            Replication run(plan_,
                            number == 0 ? std::move(first)
                                        : make_(plan_.streams.substream(number), number),
                            control_, [&](std::uint64_t customers, double share) {
                                report(customers, (done += share - std::exchange(counted, share)) /
                                                      static_cast<double>(wanted));
                            });
            const bool whole = run.run_to(1) || !control_.interrupted();
            done += 1 - counted;
            if (whole || number == 0) {
                outcome = {ReplicationSummary(run, warm_ups),
                           {},
                           run.model().overload(),
                           run.model().ending};
                for (std::size_t i = 0; i < averages.size(); ++i) {
                    outcome.courses.push_back(run.slices(watched_[i].source, true));
                }
            }
            run.model().sim.finish();
            return outcome;
        };
        const auto use = [&](Outcome& outcome) {
            if (outcome.summary) {
                pooled.add(*outcome.summary);
                for (std::size_t i = 0; i < averages.size(); ++i) {
                    averages[i].add(outcome.courses[i]);
                }
                findings_.overload =
                    findings_.overload.empty() ? outcome.overload : findings_.overload;
                note_ending(outcome.ending);
            }
            return outcome.summary.has_value();
        };
        for (;;) {
            do {
                const std::uint64_t end = std::min(
                    wanted, pooled.size() + replications_at_once(pooled.measures().size()));
                in_order<Outcome>(pooled.size(), end, control_.threads, run_one, use);
            } while (pooled.size() < wanted && !control_.interrupted());
            warm_up = 0;
            for (const AveragedRun& average : averages) {
                if (finds_warm_up && findings_.overload.empty()) {
                    warm_up = std::max(warm_up, average.warm_up());
                }
            }
            const bool sound = plan_.terminating || findings_.overload.empty();
            pooled.estimate(warm_up, plan_.confidence, sound, findings_);
            if (plan_.precision == 0 || control_.interrupted() || work_factor_needed() <= 1) {
                break;
            }
            const auto size = static_cast<double>(pooled.size());
            const double room =
                std::min(static_cast<double>(plan_.most_customers) / pooled.customers(),
                         Plan::most_replications / size);
            wanted =
                static_cast<std::uint64_t>(size * std::min(room, growth(work_factor_needed())));
            if (wanted <= pooled.size()) {
                give_up();
                break;
            }
        }
        keep_batches(pooled.measures(), [&](std::size_t i) { return pooled.groups(warm_up, i); });
        for (std::size_t i = 0; i < averages.size() && findings_.overload.empty(); ++i) {
            if (check_replications(watched_[i].name, averages[i])) {
                break;
            }
        }
    }

    const Plan& plan_;
    const ModelMaker& make_;
    const Control& control_;
    const std::thread::id caller_ = std::this_thread::get_id();
    std::vector<std::size_t> leads_;
    std::optional<Measures::Measure> warm_up_measure_; // the mean that decides the warm-up
    std::vector<Measures::Measure> watched_; // that mean, and the other leads that are means
    std::atomic<std::uint64_t> finished_ = 0;
    Findings findings_;
};

} // namespace

const Estimate* Findings::find(std::string_view name) const {
    const auto found = std::find_if(estimates.begin(), estimates.end(),
                                    [&](const Estimate& each) { return each.name == name; });
    return found == estimates.end() ? nullptr : &*found;
}

const Estimate& Findings::operator[](std::string_view name) const {
    const Estimate* const estimate = find(name);
    if (estimate == nullptr) {
        throw Error("there is no statistic " + quote(name));
    }
    return *estimate;
}

std::size_t find_measure(const std::string& name, const Measures& measures) {
    const auto found = std::ranges::find(measures.all(), name, &Label::name);
    if (found == measures.all().end()) {
        throw Error("the model has no statistic " + quote(name) +
                    suggestion(name, names_of(measures)));
    }
    return found - measures.all().begin();
}

std::vector<std::size_t> find_leads(const Plan& plan, const Measures& measures) {
    if (measures.all().empty()) {
        throw Error("the model registers no measure");
    }
    std::vector<std::size_t> leads;
    leads.reserve(plan.leads.size());
    for (const std::string& lead : plan.leads) {
        leads.push_back(find_measure(lead, measures));
    }
    std::unordered_set<std::string_view> names(measures.all().size());
    for (const Measures::Measure& measure : measures.all()) {
        if (!names.insert(measure.name).second) {
            throw Error("two parts of the model report " + quote(measure.name) + "; rename one");
        }
    }
    return leads.empty() ? std::vector<std::size_t>{0} : leads;
}

Findings run_experiment(const Plan& plan, const ModelMaker& make, const Control& control) {
    return Experiment(plan, make, control).run();
}

} // namespace strata
