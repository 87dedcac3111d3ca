#include <strata/kernel/error.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/labs/files.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

namespace strata::labs {
namespace {

void make_folder(const fs::path& folder) {
    std::error_code failure;
    if (fs::create_directories(folder, failure); failure) {
        throw Error(fmt::format("{}: cannot make the folder: {}; check its path and permissions",
                                folder.string(), failure.message()));
    }
}

fs::path check_destination(const std::string& path) {
    if (path.empty()) {
        throw UsageError("the folder's name is empty; give one");
    }
    std::error_code failure;
    fs::path place = fs::weakly_canonical(fs::absolute(path), failure);
    place = place.has_filename() ? place : place.parent_path();
    if (failure || (exists(place) && !(is_directory(place) && fs::is_empty(place)))) {
        throw Error(fmt::format("{}: {}; name a new folder", path,
                                failure ? failure.message()
                                        : "this exists already, and work in it would be lost"));
    }
    make_folder(place.parent_path());
    return place;
}

} // namespace

std::string read_bytes(const fs::path& path, std::size_t most_bytes) {
    std::error_code failure;
    const std::uintmax_t size = fs::file_size(path, failure);
    if (!failure && size > most_bytes) {
        throw Error(fmt::format("{}: is larger than the limit of {}B; is it the right file?",
                                path.string(), format_size(most_bytes)));
    }
    std::string bytes(failure ? 0 : size, '\0');
    if (failure ||
        !std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes)).good()) {
        throw Error(fmt::format("{}: cannot be read: {}", path.string(),
                                failure ? failure.message() : system_reason()));
    }
    return bytes;
}

bool stays_inside(const std::string& path) {
    const fs::path parts(path);
    return parts.has_filename() && parts.is_relative() &&
           std::find(parts.begin(), parts.end(), "..") == parts.end();
}

void write_files(const fs::path& folder, const Files& files) {
    for (const auto& [name, content] : files) {
        const fs::path path = folder / name;
        make_folder(path.parent_path());
        if (!(std::ofstream(path, std::ios::binary) << content << std::flush).good()) {
            throw Error(fmt::format("{}: cannot write: {}; check the folder and its space",
                                    path.string(), system_reason()));
        }
    }
}

TemporaryFolder::TemporaryFolder(const fs::path& parent) {
    const char* const chosen = std::getenv("TMPDIR");
    const fs::path usual = chosen != nullptr && *chosen != 0 ? chosen : "/tmp";
    const fs::path folder = fs::absolute(parent.empty() ? usual : parent);
    std::string name = folder / ".strata-lab-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) {
        throw Error(fmt::format("{}: cannot make a folder there: {}; {}", folder.string(),
                                system_reason(),
                                parent.empty() ? "set TMPDIR to another" : "choose another"));
    }
    path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
}

NewFolder::NewFolder(const std::string& path)
    : destination_(check_destination(path)),
      scratch_(exists(destination_) ? destination_ : destination_.parent_path()) {
    make_folder(draft());
}

void NewFolder::commit() const {
    if (!exists(destination_)) {
        rename(draft(), destination_);
        return;
    }
    // An existing empty folder is filled rather than replaced, since it may be a shell's working
    // folder.
    const std::vector<fs::path> entries(fs::directory_iterator(draft()), {});
    for (const fs::path& entry : entries) {
        rename(entry, destination_ / entry.filename());
    }
}

} // namespace strata::labs
