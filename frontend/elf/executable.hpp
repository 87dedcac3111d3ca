/// Reads and checks the headers of an ELF executable.
#pragma once

#include <strata/traces/input/byte_source.hpp>
#include <strata/traces/records.hpp>

struct Elf;

namespace strata {

class Executable {
public:
    struct Segment {
        Address address;
        std::uint64_t size; ///< in memory
        std::uint64_t offset;
        Bytes content; ///< lives as long as the `Executable`
        bool writable;
        bool executable;
    };

    /// Whether `path` is a regular file that starts with the ELF signature.
    static bool is_elf(const std::string& path);

    /// Throws `Error`, which names the file, unless that is a whole 64-bit program for RISC-V or
    /// for the host.
    explicit Executable(std::string path);

    const std::string& path() const { return path_; }
    unsigned machine() const { return machine_; }
    bool is_relocatable() const { return relocatable_; }
    bool needs_loader() const { return needs_loader_; }
    Address entry() const { return entry_; }
    const std::vector<Segment>& segments() const { return segments_; }

    /// The address at which the program headers are loaded.
    Address headers_address() const { return headers_address_; }
    std::size_t header_count() const { return header_count_; }

private:
    [[noreturn]] void refuse_as_damaged(std::string_view what) const;

    std::string path_;
    std::shared_ptr<Elf> elf_;
    unsigned machine_ = 0;
    bool relocatable_ = false;
    bool needs_loader_ = false;
    Address entry_ = 0;
    Address headers_address_ = 0;
    std::size_t header_count_ = 0;
    std::vector<Segment> segments_;
};

} // namespace strata
