/// Runs a lab's own commands, and reads their results as values.
#pragma once

#include <strata/labs/authoring/value.hpp>
#include <strata/labs/sandbox/child.hpp>

namespace strata::labs {

struct RunValues {
    /// The statistics by name. Exact values and interval ends are under the prefixes `exact.`,
    /// `low.` and `high.`.
    Values statistics;
    std::map<std::string, std::vector<Values>, std::less<>> tables;
};

/// Throws `Error`.
RunValues parse_run_values(std::string_view json);

/// Parses the rows below a CSV header. A cell becomes a number if it can be read as one.
std::vector<Values> rows_of_csv(std::string_view csv);

/// Runs `command`, which is the arguments of `strata`, and returns what it prints. A `|` pipes one
/// command into the next. Throws `Error` with the command's own message.
std::string simulate(std::string_view command, const fs::path& folder, const Interrupt& interrupt);

} // namespace strata::labs
