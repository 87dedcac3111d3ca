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
    /// What was measured after one warm-up.
    struct Measured {
        std::vector<std::optional<double>> values;
        std::vector<Quantiles::Counts> counts;
        double warm_up_customers = 0;
        double warm_up_time = 0;
    };

    /// Measures `run` after each of these warm-ups, which are rising shares of its length.
    ReplicationSummary(Replication& run, std::span<const double> warm_up_shares);

    std::vector<Measured> after; ///< for each warm-up
    std::vector<Quantiles> histograms;
    double customers;
};

/// Replications taken together, in memory that does not grow with their number. The result depends
/// on the order in which they are added, in its last digits.
class PooledReplications {
public:
    /// Every replication is measured after the same number of `warm_ups`.
    PooledReplications(const Measures& measures, std::size_t warm_ups);

    void add(const ReplicationSummary& replication);
    std::uint64_t size() const { return customers_.count(); }
    double customers() const { return customers_.sum(); }
    const std::vector<Measures::Measure>& measures() const { return measures_; }

    /// `warm_up` is the position of the chosen one.
    void estimate(std::size_t warm_up, double confidence, bool with_intervals,
                  Findings& findings) const;

    /// A measure's values in groups of replications, for a paired comparison. Only the first
    /// measures of a very large model have any.
    std::vector<Slice> groups(std::size_t warm_up, std::size_t measure) const;

private:
    /// A measure is tallied as differences from its first value, which keeps the digits of a small
    /// variance.
    struct Values {
        double first = 0;
        Tally differences;
    };

    /// What was measured after one warm-up.
    struct Pool {
        std::vector<Values> values;
        std::vector<std::vector<Slice>> groups;
        std::vector<Quantiles::Counts> counts;
        Tally warm_up_customers;
        Tally warm_up_time;
    };

    std::vector<Measures::Measure> measures_;
    std::vector<Pool> pools_;
    std::vector<Quantiles> ranges_;
    // For each histogram, its counts in groups of replications. They take much memory, and give
    // only the widths of intervals, so they are kept for the longest warm-up alone.
    std::vector<std::vector<Quantiles::Counts>> count_groups_;
    Tally customers_;
};

} // namespace strata
