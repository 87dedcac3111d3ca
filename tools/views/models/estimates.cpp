#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/models/estimates.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

std::string whole(double count) {
    return format_count(static_cast<std::uint64_t>(std::llround(count)));
}

} // namespace

std::string estimate_table(const Result& result, const std::vector<std::string>& names,
                           double confidence) {
    std::vector<Row> rows{{"", "simulated", "", ""}};
    bool strays = false;
    for (const std::string& name : names) {
        if (result.find(name) == nullptr) {
            continue;
        }
        const double half = half_width_of(result, name);
        Row row{name, to_suit(result.number(name), half), "", ""};
        const auto interval = result.intervals.find(name);
        if (interval != result.intervals.end()) {
            row[2] =
                to_suit(interval->second[0], half) + " to " + to_suit(interval->second[1], half);
            rows[0][2] = fmt::format("{:g}% interval", 100 * confidence);
        }
        if (const auto exact = result.exact.find(name); exact != result.exact.end()) {
            const bool missed = half > 0 && (exact->second < interval->second[0] ||
                                             exact->second > interval->second[1]);
            row[3] = format_real(exact->second) + (missed ? " *" : "");
            rows[0][3] = "exact";
            strays |= missed;
        }
        rows.push_back(std::move(row));
    }
    const std::string excuse =
        result.warnings.empty()
            ? fmt::format(", as by chance {:g}% of values are", 100 - 100 * confidence)
            : "; see the warning";
    return aligned(rows, "lrll") + (strays ? "* outside the interval" + excuse + "\n" : "");
}

void describe_run(const Plan& plan, const Findings& findings, std::string_view noun,
                  std::vector<Row>& rows) {
    const bool several = findings.replications > 1;
    std::string text = several ? format_count(findings.replications) + " replications of " : "";
    text += plan.by_time() && !findings.partial && several
                ? fmt::format("{} time units", format_real(plan.until))
                : fmt::format("{} {}", whole(findings.customers), noun);
    if (findings.warm_up_time > 0) {
        text += fmt::format("; the first {} {}were warm-up{}", whole(findings.warm_up_customers),
                            several && !plan.warm_up ? "(on average) " : "",
                            plan.warm_up ? "" : " by MSER-5");
    } else {
        text += plan.terminating || plan.warm_up || !findings.overload.empty()
                    ? ", taken whole"
                    : "; MSER-5 found no warm-up";
    }
    text += findings.batches > 0 ? fmt::format("; {} batch means", findings.batches) : "";
    rows.push_back({"Run", text + (findings.partial ? "; interrupted, so partial" : "")});
}

} // namespace strata
