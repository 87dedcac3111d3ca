/// What an experiment found, and its JSON and CSV forms.
#pragma once

#include <strata/frontend/program_options.hpp>
#include <strata/kernel/parameters.hpp>
#include <strata/kernel/snapshots.hpp>
#include <strata/traces/format.hpp>

namespace strata {

std::string_view strata_version();

struct InputDescription {
    std::string path;
    std::string format;
    std::vector<std::string> wrappers;
    bool allow_truncated = false;
    std::optional<std::uint64_t> length; ///< in records, if the end was reached
    ProgramOptions program;

    bool is_program() const { return format == "riscv" || format == "native"; }
    /// "champsim, xz"
    std::string kind() const;
};

/// Rows that are no statistics: a curve, a cache's contents, a predictor's table.
struct ResultTable {
    using Cell = std::variant<std::int64_t, std::uint64_t, double, bool, std::string>;

    std::string name;
    std::vector<std::string> columns; ///< none for a plain list
    std::vector<Cell> cells;          ///< row after row

    std::size_t rows() const { return cells.size() / std::max<std::size_t>(1, columns.size()); }
    /// Throws `Error` if there is no such row or column.
    const Cell& at(std::size_t row, std::string_view column) const;

    std::string csv() const;
};

/// One of several inputs, each of which had a core.
struct CoreInput {
    InputDescription input;
    Outcome outcome;
};

/// Of a program: "exit status 0".
std::string ending_of(const Outcome& outcome);

struct Result {
    InputDescription input;       ///< the first, if there are several
    std::vector<CoreInput> cores; ///< none for a run of the single core
    std::vector<Parameter> config;
    std::vector<std::string> warnings;
    bool partial = false; ///< it was interrupted
    std::vector<Statistic> stats;
    std::map<std::string, std::array<double, 2>> intervals;
    std::map<std::string, double> exact;
    std::vector<Snapshots::Series> series;
    std::vector<ResultTable> tables;
    std::string main_table;   ///< the one that is its CSV form, if the statistics are not
    Outcome outcome;          ///< of a program
    std::uint64_t warmed = 0; ///< records of warm-up; not stored
    std::string answer;       ///< in a few lines of words, with which a page opens
    /// The keys of `config` that did not take their defaults, if that is known.
    std::optional<std::vector<std::string>> given;
    /// If a what-if was run: how many times as fast a model's stations were tried, or 1.
    std::optional<double> what_if;

    /// Null if there is no such statistic.
    const Statistic* find(std::string_view name) const;
    /// Throws `Error`, with a suggestion, if there is no such statistic.
    double number(std::string_view name) const;
    /// Null if there is no such table.
    const ResultTable* table(std::string_view name) const;
    /// Each X for which there is a statistic `X.ending`.
    std::vector<std::string> sections_with(std::string_view ending) const;
    /// A count, as people read it.
    std::string count(std::string_view name) const;

    std::string ending() const { return ending_of(outcome); }

    std::string json() const;
    /// A header and one row: the input, whether the result is partial, and every statistic, each
    /// with any `.low`, `.high` and `.exact`. But if there is a main table, that.
    std::string csv() const;
};

} // namespace strata
