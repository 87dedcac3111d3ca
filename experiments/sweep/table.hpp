/// A sweep's points as one result.
#pragma once

#include <strata/experiments/results/table.hpp>
#include <strata/experiments/sweep/folder.hpp>

namespace strata::sweep {

class Table {
public:
    /// `entries` are in the grid's order, and must outlive it.
    Table(const Grid& grid, const std::vector<Entry>& entries, const SweepFocus& focus);

    /// The same points give the same result, however and whenever they were run.
    Result result() const;

    enum class Aim : std::uint8_t { unknown, highest, lowest };

    const Grid& grid() const { return grid_; }
    /// The statistics to show, the main one first. There are none if no point is done.
    const std::vector<std::string>& headline() const { return headline_; }
    bool headline_was_chosen() const { return headline_was_chosen_; }
    Aim aim() const { return aim_; }
    /// The combinations that have a score, the best first.
    const std::vector<std::size_t>& ranking() const { return ranking_; }

    /// In words: a statistic of one point, the same of one combination over all the inputs, and the
    /// best combination.
    std::string cell(std::size_t index, const std::string& name) const;
    std::string score_cell(std::size_t combination, const std::string& name) const;
    std::string answer() const;

private:
    /// Null if that point is not in the sweep.
    const Entry* entry_at(std::size_t index) const;
    /// Of a combination of values: over several inputs, the geometric mean of those for which
    /// the statistic is defined.
    std::optional<double> score(std::size_t combination, const std::string& name) const;

    void choose_headline(const SweepFocus& focus);
    std::vector<std::string> usual_headline() const;
    void rank();

    ResultTable points_table() const;
    ResultTable means_table() const;
    bool changes_nothing(std::size_t axis) const;
    std::vector<std::string> warnings() const;

    const Grid& grid_;
    const std::vector<Entry>& entries_;
    std::vector<std::string> statistics_; // of any point, in order
    std::vector<std::string> headline_;
    std::vector<std::string> unknown_; // asked for, and in no point
    bool headline_was_chosen_ = false;
    Aim aim_ = Aim::unknown;
    std::vector<std::size_t> ranking_;
};

} // namespace strata::sweep
