/// A guest's address space, which is all of the host's memory that it can reach.
#pragma once

#include <strata/traces/input/byte_source.hpp>

#include <utility>
#include <vector>

namespace strata::riscv {

/// Thrown when the guest does something that Linux would end with this signal.
struct Fault {
    int signal;
    std::string what;
};

class GuestMemory {
public:
    using Address = std::uint64_t;
    /// The permission bits have the values of Linux's PROT_READ, PROT_WRITE and PROT_EXEC.
    static constexpr std::uint8_t readable = 1, writable = 2, executable = 4;
    static constexpr Address page = 4096;
    static constexpr Address size = Address{1} << 32;

    /// At most `cap` bytes are ever mapped at once. Throws `Error`.
    explicit GuestMemory(std::uint64_t cap);
    GuestMemory(const GuestMemory&) = delete;
    GuestMemory& operator=(const GuestMemory&) = delete;
    ~GuestMemory();

    static constexpr Address round_up(Address address) { return (address + page - 1) & -page; }

    /// Whether the range is whole pages within the address space, and excludes page 0.
    static bool is_range(Address start, std::uint64_t length) {
        return start % page == 0 && start >= page && start <= size && length <= size - start &&
               length % page == 0;
    }

    /// `map`, `unmap`, `protect` and `is_free` need a range that passes `is_range`. `map` fills its
    /// pages with zeros, and returns false if they would exceed the cap.
    bool map(Address start, std::uint64_t length, std::uint8_t permissions);
    void unmap(Address start, std::uint64_t length);
    /// Returns false if any of the pages is not mapped.
    bool protect(Address start, std::uint64_t length, std::uint8_t permissions);
    bool is_free(Address start, std::uint64_t length) const;

    /// Returns the start of the highest free range that ends at or below `end`, or 0 if there is
    /// none.
    Address find_free(std::uint64_t length, Address end) const;

    /// Returns a host pointer to the bytes, or null unless they all have the `permissions`.
    std::uint8_t* bytes(Address start, std::uint64_t length, std::uint8_t permissions) const;

    std::uint8_t* base() const { return base_; }
    /// The permission bits of each page.
    const std::uint8_t* permissions() const { return permissions_.data(); }

    /// Whether executable pages have changed since the last call.
    bool take_code_change() { return std::exchange(code_changed_, false); }
    void note_code_change() { code_changed_ = true; }

private:
    static constexpr std::uint8_t mapped = 8;

    std::uint64_t count_mapped(Address start, std::uint64_t length) const;
    void set_permissions(Address start, std::uint64_t length, std::uint8_t permissions);

    std::uint8_t* base_;
    std::vector<std::uint8_t> permissions_ = std::vector<std::uint8_t>(size / page);
    std::uint64_t free_pages_; // in pages
    bool code_changed_ = false;
};

} // namespace strata::riscv
