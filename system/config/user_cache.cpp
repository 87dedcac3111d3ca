#include <strata/system/config/user_cache.hpp>

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fstream>
#include <iterator>

namespace strata {
namespace {

namespace fs = std::filesystem;

fs::path entry_for(const std::string& part, const std::string& key) {
    bool writable = false;
    const fs::path folder = key.empty() ? "" : cache_folder(part, writable);
    return writable ? folder / fmt::format("{:016x}", std::hash<std::string>{}(key)) : "";
}

} // namespace

fs::path cache_folder(const std::string& part, bool& writable) {
    const auto variable = [](const char* name) {
        return fs::path(std::getenv(name) == nullptr ? "" : std::getenv(name));
    };
    const fs::path home = variable("HOME").empty() ? "" : variable("HOME") / ".cache";
    const fs::path base = variable("XDG_CACHE_HOME").empty() ? home : variable("XDG_CACHE_HOME");
    fs::path folder = base / "strata" / part;
    std::error_code failure;
    writable = !base.empty() && (fs::create_directories(folder, failure), !failure) &&
               access(folder.c_str(), W_OK) == 0;
    return folder;
}

std::string file_identity(const std::string& path) {
    struct stat file {};
    if (stat(path.c_str(), &file) != 0 || !S_ISREG(file.st_mode)) {
        return {};
    }
    return fmt::format("{}:{}:{}:{}.{} ", file.st_dev, file.st_ino, file.st_size,
                       file.st_ctim.tv_sec, file.st_ctim.tv_nsec);
}

/// The key follows the value, so an entry that is cut short, or another key's, is not taken.
std::string recall(const std::string& part, const std::string& key) {
    std::ifstream entry(entry_for(part, key));
    std::string value;
    std::getline(entry, value);
    return std::string(std::istreambuf_iterator<char>(entry), {}) == key ? value : "";
}

void remember(const std::string& part, const std::string& key, const std::string& value) {
    std::ofstream(entry_for(part, key)) << value << '\n' << key;
}

} // namespace strata
