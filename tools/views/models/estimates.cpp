#include <strata/kernel/quantity.hpp>
#include <strata/kernel/special_functions.hpp>
#include <strata/tools/views/models/estimates.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

std::string whole(double count) {
    return format_count(static_cast<std::uint64_t>(std::llround(count)));
}

/// The exact values of a table that lie outside their intervals.
class Misses {
public:
    explicit Misses(double confidence) : confidence_(confidence) {}

    /// Counts one value, and returns whether its interval misses it.
    bool add(double exact, const std::array<double, 2>& interval, double half_width) {
        const double gap = std::max(interval[0] - exact, exact - interval[1]);
        ++values_;
        misses_ += gap > 0 ? 1 : 0;
        farthest_ = std::max(farthest_, 1 + gap / half_width);
        return gap > 0;
    }

    /// Chance is blamed only if it would often give so many misses, and one so far out.
    std::string footnote(bool warned) const {
        if (misses_ == 0) {
            return "";
        }
        const double rare = (1 - confidence_) / 50;
        const bool far =
            farthest_ * normal_quantile((1 + confidence_) / 2) > normal_quantile(1 - rare / 2);
        const std::string finding =
            far ? fmt::format(
                      ", by more than chance explains: up to {} half-widths from the estimate",
                      format_real(farthest_, 2))
            : chance_of_so_many() < (1 - confidence_) / 5
                ? fmt::format(": {} of {} values, which is more than chance readily explains",
                              misses_, values_)
                : "";
        return "* outside the interval" + finding +
               (warned ? "; see the warning\n"
                : finding.empty()
                    ? fmt::format(", as by chance {:g}% of values are\n", 100 - 100 * confidence_)
                    : ";\n  related values miss together, so check them with a longer run or "
                      "another --seed\n");
    }

private:
    /// The binomial chance of at least as many misses.
    double chance_of_so_many() const {
        double chance = 0;
        for (int k = misses_; k <= values_; ++k) {
            chance +=
                std::exp(log_gamma(values_ + 1) - log_gamma(k + 1) - log_gamma(values_ - k + 1) +
                         k * std::log(1 - confidence_) + (values_ - k) * std::log(confidence_));
        }
        return chance;
    }

    double confidence_;
    int values_ = 0;
    int misses_ = 0;
    double farthest_ = 0; // the greatest distance from an estimate, in half-widths
};

} // namespace

std::string estimate_table(const Result& result, const std::vector<std::string>& names,
                           double confidence) {
    std::vector<Row> rows{{"", "simulated", "", ""}};
    Misses misses(confidence);
    bool some_unseen = false;
    for (const std::string& name : names) {
        const Statistic* const statistic = result.find(name);
        if (statistic == nullptr) {
            continue;
        }
        const double half = half_width_of(result, name);
        Row row{name, statistic->value.is_undefined() ? "-" : to_suit(statistic->number(), half),
                "", ""};
        const auto interval = result.intervals.find(name);
        if (interval != result.intervals.end()) {
            row[2] =
                to_suit(interval->second[0], half) + " to " + to_suit(interval->second[1], half);
            rows[0][2] = fmt::format("{:g}% interval", 100 * confidence);
        }
        if (const auto exact = result.exact.find(name); exact != result.exact.end()) {
            const bool missed = half > 0 && misses.add(exact->second, interval->second, half);
            const bool unseen = interval != result.intervals.end() && interval->second[1] == 0 &&
                                statistic->number() == 0 && exact->second > 1e-12;
            row[3] = format_real(exact->second) + (missed ? " *" : unseen ? " +" : "");
            rows[0][3] = "exact";
            some_unseen |= unseen;
        }
        rows.push_back(std::move(row));
    }
    return aligned(rows, "lrll") + misses.footnote(!result.warnings.empty()) +
           (some_unseen ? "+ too rare to be seen in this run, so its interval means nothing\n"
                        : "");
}

void describe_run(const Plan& plan, const Findings& findings, std::string_view noun,
                  std::vector<Row>& rows) {
    const bool several = findings.replications > 1;
    std::string text = several ? format_count(findings.replications) + " replications of " : "";
    text += plan.by_time() && !findings.partial && several
                ? fmt::format("{} time units", format_real(plan.until + plan.warm_up.value_or(0)))
                : fmt::format("{} {}", whole(findings.customers), noun);
    if (findings.warm_up_time > 0) {
        text += fmt::format("; the first {} were warm-up{}", whole(findings.warm_up_customers),
                            plan.warm_up ? ""
                            : several    ? " by MSER-5 on their average"
                                         : " by MSER-5");
    } else {
        text += plan.terminating || plan.warm_up || !findings.overload.empty()
                    ? ", taken whole"
                    : "; MSER-5 found no warm-up";
    }
    text += findings.batches > 0 ? fmt::format("; {} batch means", findings.batches) : "";
    rows.push_back({"Run", text + (findings.partial ? "; interrupted, so partial" : "")});
}

} // namespace strata
