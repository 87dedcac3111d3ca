#include <strata/frontend/elf/executable.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <gelf.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <map>

namespace strata {
namespace {

#if defined(__aarch64__)
constexpr unsigned host_machine = EM_AARCH64;
#else
constexpr unsigned host_machine = EM_X86_64;
#endif

std::string machine_name(const GElf_Ehdr& header) {
    const std::map<unsigned, std::string> names{
        {EM_386, "x86"},   {EM_X86_64, "x86-64"}, {EM_ARM, "ARM"},       {EM_AARCH64, "AArch64"},
        {EM_MIPS, "MIPS"}, {EM_RISCV, "RISC-V"},  {EM_PPC64, "PowerPC"}, {EM_ALPHA, "Alpha"}};
    const auto found = names.find(header.e_machine);
    return (header.e_ident[EI_CLASS] == ELFCLASS32 ? "32-bit " : "") +
           (found == names.end() ? fmt::format("machine {}", header.e_machine) : found->second);
}

} // namespace

bool Executable::is_elf(const std::string& path) {
    std::error_code ignored;
    std::array<char, SELFMAG> magic{};
    return path != "-" && std::filesystem::is_regular_file(path, ignored) &&
           std::ifstream(path, std::ios::binary).read(magic.data(), magic.size()) &&
           std::string_view(magic.data(), magic.size()) == ELFMAG;
}

Executable::Executable(std::string path) : path_(std::move(path)) {
    elf_version(EV_CURRENT);
    const int descriptor = open(path_.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        throw Error(fmt::format("{}: cannot open: {}", path_, system_reason()));
    }
    elf_ = {elf_begin(descriptor, ELF_C_READ_MMAP, nullptr), elf_end};
    std::size_t length = 0;
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(elf_rawfile(elf_.get(), &length));
    close(descriptor);
    GElf_Ehdr header{};
    if (bytes == nullptr || gelf_getehdr(elf_.get(), &header) == nullptr) {
        refuse_as_damaged("offset 0: the ELF header");
    }
    machine_ = header.e_machine;
    if ((machine_ != EM_RISCV && machine_ != host_machine) ||
        header.e_ident[EI_CLASS] != ELFCLASS64 || header.e_ident[EI_DATA] != ELFDATA2LSB) {
        throw Error(fmt::format("{}: is a program for {}; build it for this machine, or with "
                                "riscv64-linux-gnu-gcc -static",
                                path_, machine_name(header)));
    }
    if (header.e_type != ET_EXEC && header.e_type != ET_DYN) {
        throw Error(path_ + ": is an object or core file, not a program; link it first");
    }
    relocatable_ = header.e_type == ET_DYN;
    entry_ = header.e_entry;
    header_count_ = header.e_phnum;
    for (int index = 0; index < header.e_phnum; ++index) {
        GElf_Phdr part{};
        if (gelf_getphdr(elf_.get(), index, &part) == nullptr) {
            refuse_as_damaged(fmt::format("offset {}: the table of segments", header.e_phoff));
        }
        needs_loader_ |= part.p_type == PT_INTERP;
        if (part.p_type != PT_LOAD || part.p_memsz == 0) {
            continue;
        }
        if (part.p_filesz > part.p_memsz ||
            part.p_filesz > length - std::min(length, part.p_offset)) {
            refuse_as_damaged(fmt::format("offset {}: a segment", part.p_offset));
        }
        segments_.push_back({part.p_vaddr, part.p_memsz, part.p_offset,
                             Bytes(bytes + std::min(length, part.p_offset), part.p_filesz),
                             (part.p_flags & PF_W) != 0, (part.p_flags & PF_X) != 0});
        if (header.e_phoff - part.p_offset < part.p_filesz) {
            headers_address_ = part.p_vaddr + header.e_phoff - part.p_offset;
        }
    }
    if (segments_.empty()) {
        refuse_as_damaged(fmt::format("offset {}: the table of segments", header.e_phoff));
    }
}

void Executable::refuse_as_damaged(std::string_view what) const {
    throw Error(fmt::format("{}: {} is cut short or damaged; build or copy the program again",
                            path_, what));
}

} // namespace strata
