/// A sweep's points as one result, and as text for people.
#pragma once

#include <strata/experiments/results/table.hpp>
#include <strata/tools/sweep/folder.hpp>

namespace strata::sweep {

class Table {
public:
    /// `entries` are in the grid's order, and must outlive it.
    Table(const Grid& grid, const std::vector<Entry>& entries, const Focus& focus);

    /// The same points give the same result, however and whenever they were run.
    Result result() const;

    /// The best point, and after a blank line the compact table. Empty if no point is done.
    std::string text() const;

private:
    enum class Aim : std::uint8_t { unknown, highest, lowest };

    /// Null if that point is not in the sweep.
    const Entry* entry_at(std::size_t index) const;
    /// Of a combination of values: over several inputs, the geometric mean of all.
    std::optional<double> score(std::size_t combination, const std::string& name) const;

    void choose_headline(const Focus& focus);
    std::vector<std::string> usual_headline() const;
    void rank();

    ResultTable points_table() const;
    ResultTable means_table() const;
    std::vector<std::string> warnings() const;

    std::string cell(std::size_t index, const std::string& name) const;
    std::string score_cell(std::size_t combination, const std::string& name) const;
    std::string answer() const;
    std::string as_matrix(std::size_t columns) const;
    std::string as_rows(const std::vector<std::string>& names) const;

    const Grid& grid_;
    const std::vector<Entry>& entries_;
    std::vector<std::string> statistics_; // of any point, in order
    std::vector<std::string> headline_;
    std::vector<std::string> unknown_; // asked for, and in no point
    bool headline_was_chosen_ = false;
    Aim aim_ = Aim::unknown;
    std::vector<std::size_t> ranking_; // the combinations that have a score, the best first
};

} // namespace strata::sweep
