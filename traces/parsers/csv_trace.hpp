/// Reads a table of references or branches, whose columns a header or a mapping names.
#pragma once

#include <strata/traces/parsers/csv_layout.hpp>

namespace strata {

Fit fit_csv(Bytes head, bool whole);
std::unique_ptr<RecordReader> open_csv(Input input, const CsvMapping& mapping);

} // namespace strata
