#include <strata/system/plugins/compiler.hpp>
#include <strata/system/plugins/plugin_library.hpp>
#include <strata/traces/input/input.hpp>

#include <dlfcn.h>
#include <elf.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <fstream>
#include <mutex>

namespace strata {
namespace {

/// The loader maps a library without checking its length, and a page beyond the end is a SIGBUS.
class ElfImage {
public:
    ElfImage(std::string& bytes, const std::string& path) : bytes_(bytes), path_(path) {}

    void check_length() const {
        const auto header = read<Elf64_Ehdr>(0);
        if (header.e_ident[EI_CLASS] != ELFCLASS64) {
            return; // the loader says what is wrong with it
        }
        for (std::uint64_t i = 0; i < header.e_phnum; ++i) {
            const auto segment = read<Elf64_Phdr>(header.e_phoff + i * sizeof(Elf64_Phdr));
            require(segment.p_offset, segment.p_filesz);
        }
        require(header.e_shoff, std::uint64_t{header.e_shnum} * sizeof(Elf64_Shdr));
    }

    /// GCC marks the static variables of inline functions and templates as unique in the process,
    /// which would make all copies share them. As weak symbols, they stay with their copy.
    void weaken_unique_symbols() {
        const auto header = read<Elf64_Ehdr>(0);
        for (std::uint64_t i = 0; i < header.e_shnum; ++i) {
            const auto section = read<Elf64_Shdr>(header.e_shoff + i * sizeof(Elf64_Shdr));
            for (std::uint64_t at = 0; section.sh_type == SHT_DYNSYM && at < section.sh_size;
                 at += sizeof(Elf64_Sym)) {
                const unsigned char info = read<Elf64_Sym>(section.sh_offset + at).st_info;
                if (ELF64_ST_BIND(info) == STB_GNU_UNIQUE) {
                    bytes_[section.sh_offset + at + offsetof(Elf64_Sym, st_info)] =
                        static_cast<char>(ELF64_ST_INFO(STB_WEAK, ELF64_ST_TYPE(info)));
                }
            }
        }
    }

private:
    void require(std::uint64_t offset, std::uint64_t size) const {
        if (offset > bytes_.size() || size > bytes_.size() - offset) {
            throw Error(fmt::format("{}: the library is cut short at byte {}; build it again, or "
                                    "give its source",
                                    path_, bytes_.size()));
        }
    }

    template <class Record>
    Record read(std::uint64_t offset) const {
        require(offset, sizeof(Record));
        Record record;
        std::memcpy(&record, &bytes_[offset], sizeof record);
        return record;
    }

    std::string& bytes_;
    const std::string& path_;
};

bool is_built(const std::string& path) {
    FileState state;
    Input file(open_file(path, state));
    return as_text(file.peek(4)).starts_with("\x7f\x45LF");
}

/// The loader knows a library by its name, and a descriptor's number is soon used again. So each
/// call spells the descriptor's path differently, with the digits of a count as "/" and "./".
std::string unused_name_of(int descriptor) {
    static std::atomic<std::uint64_t> names = 0; // the loader's own list belongs to the process too
    std::string name = "/proc/self/fd/";
    for (std::uint64_t digits = ++names; digits != 0; digits /= 2) {
        name += digits % 2 == 0 ? "/" : "./";
    }
    return name + std::to_string(descriptor);
}

} // namespace

PluginCopy::PluginCopy(void* handle, const std::string& path) : handle_(handle) {
    if (handle == nullptr) {
        throw Error(fmt::format("{}: cannot load the plug-in: {}; give its source instead", path,
                                dlerror()));
    }
    const auto* version = static_cast<const std::uint32_t*>(dlsym(handle, "strata_plugin_version"));
    if (version != nullptr && *version != plugin::interface_version) {
        throw Error(fmt::format("{}: the plug-in was built for interface version {}, and this "
                                "Strata has version {}; build it again, or give its source",
                                path, *version, plugin::interface_version));
    }
    description_ = static_cast<const plugin::Description*>(dlsym(handle, "strata_plugin"));
    if (version == nullptr || description_ == nullptr || description_->name == nullptr) {
        throw Error(path + ": this is no plug-in; end its source with STRATA_PLUGIN(...)");
    }
}

void PluginCopy::Unload::operator()(void* handle) const {
    // An exception on its way may be of one of the plug-in's own types, whose code has to stay.
    if (std::uncaught_exceptions() == 0) {
        dlclose(handle);
    }
}

PluginLibrary::PluginLibrary(const std::string& path) : path_(path) {
    const std::filesystem::path library =
        is_built(path) ? std::filesystem::absolute(path) : compile_plugin(path);
    std::ifstream file(library, std::ios::binary);
    image_.assign(std::istreambuf_iterator<char>(file), {});
    ElfImage elf(image_, path);
    elf.check_length();
    if (image_[EI_CLASS] == ELFCLASS64) {
        elf.weaken_unique_symbols();
    }

    // The first copy comes from the file itself if it can, so that a debugger finds it.
    static std::mutex loading;
    const std::lock_guard lock(loading);
    if (void* const in_use = dlopen(library.c_str(), RTLD_LAZY | RTLD_NOLOAD)) {
        dlclose(in_use);
        first_ = load_from_memory();
    } else {
        first_ = std::make_shared<PluginCopy>(dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL), path);
    }
}

std::shared_ptr<const PluginCopy> PluginLibrary::fresh_copy() const {
    return first_is_taken_.exchange(true) ? load_from_memory() : first_;
}

std::shared_ptr<const PluginCopy> PluginLibrary::load_from_memory() const {
    const int descriptor = memfd_create("strata-plugin", MFD_CLOEXEC);
    if (descriptor < 0 ||
        write(descriptor, image_.data(), image_.size()) != static_cast<ssize_t>(image_.size())) {
        const std::string reason = system_reason();
        close(descriptor);
        throw Error(fmt::format("{}: cannot make a copy of the plug-in for one more simulation: {}",
                                path_, reason));
    }
    void* const handle = dlopen(unused_name_of(descriptor).c_str(), RTLD_NOW | RTLD_LOCAL);
    close(descriptor);
    return std::make_shared<PluginCopy>(handle, path_);
}

} // namespace strata
