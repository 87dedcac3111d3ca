/// A guest's address space, which is all of the host's memory that it can reach.
#pragma once

#include <strata/traces/input/byte_source.hpp>

#include <utility>
#include <vector>

namespace strata::riscv {

/// The guest did what would end it on Linux with this signal.
struct Fault {
    int signal;
    std::string what;
};

class GuestMemory {
public:
    using Address = std::uint64_t;
    /// As Linux numbers the protections.
    static constexpr std::uint8_t readable = 1, writable = 2, executable = 4;
    static constexpr Address page = 4096;
    static constexpr Address size = Address{1} << 32;

    /// At most `cap` bytes are ever mapped at once. Throws `Error`.
    explicit GuestMemory(std::uint64_t cap);
    GuestMemory(const GuestMemory&) = delete;
    GuestMemory& operator=(const GuestMemory&) = delete;
    ~GuestMemory();

    static constexpr Address round_up(Address address) { return (address + page - 1) & -page; }

    /// Whether these are whole pages of the space, clear of the first.
    static bool is_range(Address start, std::uint64_t length) {
        return start % page == 0 && start >= page && start <= size && length <= size - start &&
               length % page == 0;
    }

    /// These take such ranges. Mapped pages hold zeros; false means that the cap forbids it.
    bool map(Address start, std::uint64_t length, std::uint8_t rights);
    void unmap(Address start, std::uint64_t length);
    /// False if any of the pages is not mapped.
    bool protect(Address start, std::uint64_t length, std::uint8_t rights);
    bool is_free(Address start, std::uint64_t length) const;

    /// The highest free range that ends by `end`, or 0.
    Address find_free(std::uint64_t length, Address end) const;

    /// Null unless all those bytes have the `rights`.
    std::uint8_t* bytes(Address start, std::uint64_t length, std::uint8_t rights) const;

    std::uint8_t* base() const { return base_; }
    /// For each page.
    const std::uint8_t* rights() const { return rights_.data(); }

    /// Whether executable pages have changed since the last call.
    bool take_code_change() { return std::exchange(code_changed_, false); }
    void note_code_change() { code_changed_ = true; }

private:
    static constexpr std::uint8_t mapped = 8;

    std::uint64_t count_mapped(Address start, std::uint64_t length) const;
    void set_rights(Address start, std::uint64_t length, std::uint8_t rights);

    std::uint8_t* base_;
    std::vector<std::uint8_t> rights_ = std::vector<std::uint8_t>(size / page);
    std::uint64_t room_; // in pages
    bool code_changed_ = false;
};

} // namespace strata::riscv
