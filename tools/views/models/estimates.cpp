#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/models/estimates.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

int magnitude(double value) {
    return static_cast<int>(std::floor(std::log10(std::abs(value))));
}

/// Down to the second digit of `half_width`.
std::string to_suit(double value, double half_width) {
    if (half_width <= 1e-9 * std::abs(value)) {
        return format_real(value);
    }
    const int decimals = 1 - magnitude(half_width);
    if (decimals > 9 || decimals < -9) {
        return fmt::format("{:.{}e}", value,
                           value == 0 ? 0 : std::max(1, magnitude(value) + decimals));
    }
    return fmt::format("{:.{}f}", value, std::max(0, decimals));
}

double half_width_of(const Result& result, const std::string& name) {
    const auto found = result.intervals.find(name);
    if (found == result.intervals.end()) {
        return 0;
    }
    const double value = result.number(name);
    const double half = std::max(value - found->second[0], found->second[1] - value);
    return half <= 1e-9 * std::abs(value) ? 0 : half;
}

std::string whole(double count) {
    return format_count(static_cast<std::uint64_t>(std::llround(count)));
}

} // namespace

std::string format_real(double value, int digits) {
    const bool large = std::isfinite(value) && value != 0 && magnitude(value) >= digits - 1 &&
                       magnitude(value) < 12;
    return large ? fmt::format("{:.0f}", value) : fmt::format("{:.{}g}", value, digits);
}

std::string with_interval(const Result& result, const std::string& name, double scale) {
    const double half = scale * half_width_of(result, name);
    return to_suit(scale * result.number(name), half) +
           (half > 0 ? " +- " + to_suit(half, half) : "");
}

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
