#include <strata/frontend/native/spawn.hpp>
#include <strata/kernel/error.hpp>
#include <strata/system/config/user_cache.hpp>
#include <strata/system/plugins/compiler.hpp>

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <iterator>
#include <sstream>

namespace strata {
namespace {

namespace fs = std::filesystem;

std::string content_of(const fs::path& path) {
    std::ostringstream content;
    content << std::ifstream(path, std::ios::binary).rdbuf();
    return content.str();
}

std::string digest(const std::string& text) {
    return fmt::format("{:016x}", std::hash<std::string>{}(text));
}

std::string variable(const char* name) {
    const char* value = std::getenv(name);
    return value == nullptr ? "" : value;
}

/// Published policies draw from the C library's `rand`, whose state all of a process shares. This
/// source gives each copy of a plug-in the same sequences from a state of its own.
constexpr std::string_view own_random_source = R"(
#include <stdlib.h>
static random_data* state() {
    alignas(8) static char words[128];
    static random_data data;
    if (data.state == nullptr) initstate_r(1, words, sizeof words, &data);
    return &data;
}
static drand48_data state48;
extern "C" {
long __wrap_random() { int32_t value; random_r(state(), &value); return value; }
int __wrap_rand() { return static_cast<int>(__wrap_random()); }
void __wrap_srandom(unsigned seed) { srandom_r(seed, state()); }
void __wrap_srand(unsigned seed) { srandom_r(seed, state()); }
double __wrap_drand48() { double value; drand48_r(&state48, &value); return value; }
long __wrap_lrand48() { long value; lrand48_r(&state48, &value); return value; }
long __wrap_mrand48() { long value; mrand48_r(&state48, &value); return value; }
void __wrap_srand48(long seed) { srand48_r(seed, &state48); }
}
)";
constexpr const char* own_random_option = "-Wl,--wrap=random,--wrap=rand,--wrap=srandom,"
                                          "--wrap=srand,--wrap=drand48,--wrap=lrand48,"
                                          "--wrap=mrand48,--wrap=srand48";

fs::path plugin_folder() {
    bool writable = false;
    fs::path folder = cache_folder("plugins", writable);
    if (!writable) {
        throw Error("compiled plug-ins are kept in " + folder.string() +
                    ", which cannot be written; set XDG_CACHE_HOME to a folder that can");
    }
    return folder;
}

/// A private folder that goes, with its content, unless it has been moved.
class WorkFolder {
public:
    explicit WorkFolder(const fs::path& parent) {
        std::string name = parent / "work-XXXXXX";
        if (mkdtemp(name.data()) == nullptr) {
            throw Error(
                fmt::format("{}: cannot make a folder: {}", parent.string(), system_reason()));
        }
        path = name;
    }
    WorkFolder(const WorkFolder&) = delete;
    WorkFolder& operator=(const WorkFolder&) = delete;
    ~WorkFolder() {
        std::error_code ignored;
        fs::remove_all(path, ignored);
    }

    fs::path path;
};

/// A digest of the files that a make rule lists, but for our own header.
std::string digest_of_inputs(const std::string& rule) {
    std::string all;
    std::string name;
    for (std::size_t at = rule.find(':') + 1; at < rule.size(); ++at) {
        if ((rule[at] == '\\' && rule[at + 1] != '\n') ||
            (rule[at] == '$' && rule[at + 1] == '$')) {
            name += rule[++at];
        } else if (rule[at] != ' ' && rule[at] != '\n' && rule[at] != '\\') {
            name += rule[at];
        } else if (!name.empty()) {
            all += name.ends_with("/strata/plugin.hpp") ? "" : digest(content_of(name));
            name.clear();
        }
    }
    return digest(all);
}

} // namespace

fs::path compile_plugin(const fs::path& source) {
    const fs::path file = fs::absolute(source);
    std::istringstream compiler(variable("CXX"));
    std::vector<std::string> words(std::istream_iterator<std::string>(compiler), {});
    words.resize(std::max<std::size_t>(words.size(), 1), "c++");

    // The rule says which files the source last read; their content names the library.
    const fs::path folder = plugin_folder();
    const std::string key =
        digest(file.string() + '\0' + variable("CXX") + std::string(plugin_header_text()) +
               std::string(own_random_source));
    const fs::path rule = folder / (key + ".d");
    const auto library = [&] {
        return folder / (key + "-" + digest_of_inputs(content_of(rule)) + ".so");
    };
    // A library that a crash or a full disk has damaged no longer has the digest that lies beside
    // it.
    const auto checksum = [&] { return library().replace_extension(".sum"); };
    if (exists(rule) && exists(library()) &&
        content_of(checksum()) == digest(content_of(library()))) {
        return library();
    }

    const WorkFolder work(folder);
    create_directory(work.path / "strata");
    std::ofstream(work.path / "strata/plugin.hpp") << plugin_header_text();
    std::ofstream(work.path / "random.cpp") << own_random_source;
    // The last source is the one whose rule the compiler leaves.
    words.insert(words.end(), {"-std=c++20",
                               "-O2",
                               "-shared",
                               "-fPIC",
                               "-fvisibility=hidden",
                               "-Wl,--no-undefined",
                               "-Werror=return-type",
                               "-I",
                               work.path,
                               "-MMD",
                               "-MT",
                               "plugin",
                               "-MF",
                               work.path / "rule",
                               "-o",
                               work.path / "library",
                               own_random_option,
                               "-x",
                               "c++",
                               work.path / "random.cpp",
                               file});
    const std::optional<ProcessOutput> said = run_to_end(words);
    if (!said) {
        throw Error(
            fmt::format("cannot run the compiler {}: {}; install g++, or name another in CXX",
                        quote(words[0]), system_reason()));
    }
    if (!said->succeeded) {
        constexpr std::size_t most_shown = 3000;
        throw Error(fmt::format("{}: the plug-in does not compile:\n{}", source.string(),
                                (said->errors + said->output).substr(0, most_shown)));
    }
    std::ofstream(work.path / "checksum") << digest(content_of(work.path / "library"));
    rename(work.path / "rule", rule);
    rename(work.path / "checksum", checksum());
    rename(work.path / "library", library());
    return library();
}

} // namespace strata
