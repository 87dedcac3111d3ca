/// What is costly to work out and is kept between runs, in the user's cache folder.
#pragma once

#include <filesystem>
#include <string>

namespace strata {

/// `strata/PART` under XDG_CACHE_HOME or ~/.cache, made if need be. `writable` is told if it can be
/// used.
std::filesystem::path cache_folder(const std::string& part, bool& writable);

/// Text that changes when the file does; nothing if it is no plain file.
std::string file_identity(const std::string& path);

/// What was kept under `key`, or nothing. An empty key holds nothing.
std::string recall(const std::string& part, const std::string& key);

/// Does nothing where the cache cannot be written. `value` is one line.
void remember(const std::string& part, const std::string& key, const std::string& value);

} // namespace strata
