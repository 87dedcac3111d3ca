/// Recognises a GPSS model by its content, and takes its text out of GPSS World's files.
#pragma once

#include <strata/kernel/parameters.hpp>

namespace strata::gpss {

/// If `content` is a GPSS model, sets the keys that hold it and returns true. `name` is the file's.
/// Throws `Error`.
bool load_text(std::string_view content, const std::string& name, Parameters& parameters);

} // namespace strata::gpss
