/// Marks the keys of a model that its other settings leave without effect.
#pragma once

#include <strata/kernel/parameters.hpp>

namespace strata {

/// Notes that `keys` have no effect because of the settings `causes`. `reason` ends the sentence
/// "KEY has no effect, since ...".
///
/// A key is passed over if one of the causes was set in a later layer. `--set disk.drive=ssd`
/// overrides a file's `disk.scheduler` on purpose, and a warning would tell the user nothing.
void note_unused_keys(Parameters& parameters, const std::vector<std::string>& keys,
                      const std::vector<std::string>& causes, const std::string& reason);

} // namespace strata
