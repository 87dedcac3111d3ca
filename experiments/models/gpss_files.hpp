/// Finds the data files that a GPSS model names, and keeps it from reading any others.
#pragma once

#include <strata/queueing/gpss/language/program.hpp>
#include <strata/system/config/model_source.hpp>

namespace strata::models {

/// A model may come from anyone, so the reader opens only regular files in or under the model's
/// folder or the working folder. Each file becomes one of the source's files. The reader must not
/// outlive `source`.
gpss::FileReader data_file_reader(ModelSource& source);

} // namespace strata::models
