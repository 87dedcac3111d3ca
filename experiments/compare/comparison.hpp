/// Sets results beside the first of them: what differs in their settings, and what that did.
#pragma once

#include <strata/experiments/compare/difference.hpp>
#include <strata/experiments/results/table.hpp>

namespace strata::experiments {

struct NamedResult {
    std::string name; ///< no two are alike
    Result result;
};

struct ComparisonFocus {
    std::vector<std::string> statistics; ///< those to show, the main one first; none for the usual
    double confidence = 0.95;
};

class Comparison {
public:
    using Names = std::vector<std::string>;

    /// The most statistics or settings that are put first.
    static constexpr std::size_t most_rows = 12;

    /// There are from 2 to 26 `results`, which must outlive it. Throws `Error` if they have no
    /// statistic in common.
    Comparison(const std::vector<NamedResult>& results, ComparisonFocus focus);

    /// Adds the changes, and the tables `settings`, `differences`, `results` and `headline`.
    void add_to(Result& comparison) const;

    const std::vector<NamedResult>& results() const { return results_; }
    double confidence() const { return focus_.confidence; }

    /// The settings that differ: a key, and then its value in each result.
    const std::vector<Row>& settings() const { return settings_; }

    /// The statistics that all the results have.
    const Names& shared() const { return shared_; }
    /// The statistic that is the answer, and then the others that are worth a look.
    const std::string& headline() const { return headline_; }
    Names main_statistics() const;

    /// For each shared statistic, the difference of every later result from the first.
    const std::map<std::string, std::vector<Difference>>& differences() const {
        return differences_;
    }
    const Difference& difference(const std::string& name, std::size_t result) const;
    bool differs(const std::string& name) const;

private:
    void find_settings();
    void find_differences();
    /// Whether it is of one class at a station, one core among several, or one server of a tier.
    bool is_detail(std::string name) const;

    const std::vector<NamedResult>& results_;
    ComparisonFocus focus_;
    std::vector<Row> settings_;
    Names shared_;
    std::map<std::string, std::vector<Difference>> differences_;
    std::string headline_;
};

/// Throws `Error`, with a suggestion, unless `named` has the statistic.
void require_statistic(const NamedResult& named, const std::string& statistic);

} // namespace strata::experiments
