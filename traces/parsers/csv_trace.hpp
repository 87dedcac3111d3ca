/// Reads a CSV trace of references or branches, whose header names the columns.
#pragma once

#include <strata/traces/format.hpp>

namespace strata {

Fit fit_csv(Bytes head, bool whole);

/// Unless `always_hex`, a column of addresses is decimal if its first rows hold only digits.
std::unique_ptr<RecordReader> open_csv(Input input, bool always_hex);

} // namespace strata
