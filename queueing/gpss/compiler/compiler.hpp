/// Compiles the text of a GPSS model into a program.
#pragma once

#include <strata/kernel/parameters.hpp>
#include <strata/queueing/gpss/language/program.hpp>

namespace strata::gpss {

/// Reads the keys `gpss.source` and `gpss.dialect`, and one for each of the model's named values.
/// `read` supplies the model's data files. Throws `Error`, which names `file` and the line.
Program compile(Parameters& parameters, const std::string& file, const FileReader& read);

} // namespace strata::gpss
