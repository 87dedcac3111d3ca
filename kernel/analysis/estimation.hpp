/// From finished runs to estimates with intervals: by batch means, or across replications.
#pragma once

#include <strata/kernel/analysis/findings.hpp>
#include <strata/kernel/analysis/replication.hpp>

namespace strata {

/// Fills in the estimates from one run whose warm-up has been truncated. With `steady` the
/// estimates get intervals by batch means. `leads` are the positions of the leading measures; the
/// result says why their intervals cannot be trusted, and is empty if they can.
std::string estimate_from(const Replication& run, const Plan& plan, bool steady,
                          const std::vector<std::size_t>& leads, Findings& findings);

/// What is kept of a replication once its model is gone.
struct ReplicationSummary {
    explicit ReplicationSummary(const Replication& run);

    std::vector<std::optional<double>> values;
    std::vector<Quantiles> histograms;
    std::vector<Quantiles::Counts> counts;
    double customers;
    double warm_up_customers;
    double warm_up_time;
};

/// Replications taken together, in memory that does not grow with their number. The result depends
/// on the order in which they are added, in its last digits.
class PooledReplications {
public:
    explicit PooledReplications(const Measures& measures);

    void add(const ReplicationSummary& replication);
    std::uint64_t size() const { return customers_.count(); }
    double customers() const { return customers_.sum(); }

    void estimate(double confidence, bool with_intervals, Findings& findings) const;

private:
    /// A measure is tallied as differences from its first value, which keeps the digits of a small
    /// variance.
    struct Values {
        double first = 0;
        Tally differences;
    };

    std::vector<Measures::Measure> measures_;
    std::vector<Values> values_;
    std::vector<Quantiles> ranges_;
    std::vector<std::vector<Quantiles::Counts>> groups_; // for each histogram
    Tally customers_;
    Tally warm_up_customers_;
    Tally warm_up_time_;
};

} // namespace strata
