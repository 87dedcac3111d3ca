/// Reads back a result that `--json` wrote.
#pragma once

#include <strata/experiments/results/result.hpp>

namespace strata {

/// All that `Result::json` keeps; an old result has no units and no descriptions. `name` is for
/// messages. Throws `Error`.
Result parse_result(std::string_view json, const std::string& name);

/// From a file, or "-". A sweep's folder stands for the `sweep.json` in it.
Result load_result(const std::string& path);

} // namespace strata
