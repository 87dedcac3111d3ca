/// Turns a plug-in's source into a shared library, once.
#pragma once

#include <filesystem>

namespace strata {

/// `<strata/plugin.hpp>`, as the build embedded it.
std::string_view plugin_header_text();

/// Compiles with `$CXX`, or else `c++`, into `strata/plugins` under the user's cache folder. The
/// library is used again for as long as the source and all that it includes stay the same.
/// Throws `Error`, with the compiler's own messages.
std::filesystem::path compile_plugin(const std::filesystem::path& source);

} // namespace strata
