/// Runs a lab's own commands, and reads their results as values.
#pragma once

#include <strata/labs/authoring/value.hpp>
#include <strata/labs/sandbox/child.hpp>

namespace strata::labs {

struct Figures {
    /// Each statistic, and the same after `exact.`, `low.` and `high.` where the result has those.
    Values statistics;
    std::map<std::string, std::vector<Values>, std::less<>> tables;
};

/// Throws `Error`.
Figures figures_of(std::string_view json);

/// The rows under the header. A cell is a number if it can be.
std::vector<Values> rows_of_csv(std::string_view csv);

/// What `command` prints. It is the words after `strata`; `|` feeds one command to the next.
/// Throws `Error` with the command's own message.
std::string simulate(std::string_view command, const fs::path& folder, const Interrupt& interrupt);

} // namespace strata::labs
