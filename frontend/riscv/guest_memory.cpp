#include <strata/frontend/riscv/guest_memory.hpp>

#include <sys/mman.h>

#include <algorithm>

namespace strata::riscv {

GuestMemory::GuestMemory(std::uint64_t cap)
    : base_(static_cast<std::uint8_t*>(mmap(nullptr, size, PROT_READ | PROT_WRITE,
                                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0))),
      free_pages_(cap / page) {
    if (base_ == MAP_FAILED) {
        throw Error("cannot reserve 4G of addresses for the program: " + system_reason() +
                    "; raise `ulimit -v`, and cap the program with --memory instead");
    }
}

GuestMemory::~GuestMemory() {
    munmap(base_, size);
}

std::uint64_t GuestMemory::count_mapped(Address start, std::uint64_t length) const {
    const std::uint8_t* first = permissions() + start / page;
    return length / page - static_cast<std::uint64_t>(std::count(first, first + length / page, 0));
}

bool GuestMemory::is_free(Address start, std::uint64_t length) const {
    return count_mapped(start, length) == 0;
}

void GuestMemory::set_permissions(Address start, std::uint64_t length, std::uint8_t permissions) {
    for (std::uint8_t& each : std::span(permissions_).subspan(start / page, length / page)) {
        code_changed_ |= ((each | permissions) & executable) != 0;
        each = (permissions & writable) != 0 ? permissions | readable : permissions;
    }
}

bool GuestMemory::map(Address start, std::uint64_t length, std::uint8_t permissions) {
    if (length / page > free_pages_ + count_mapped(start, length)) {
        return false;
    }
    unmap(start, length);
    free_pages_ -= length / page;
    set_permissions(start, length, permissions | mapped);
    return true;
}

void GuestMemory::unmap(Address start, std::uint64_t length) {
    if (is_free(start, length)) {
        return;
    }
    free_pages_ += count_mapped(start, length);
    set_permissions(start, length, 0);
    // The host's pages may be larger than the guest's, and only whole host pages can be released.
    constexpr Address largest_page = 65536;
    const Address first = std::min((start + largest_page - 1) & -largest_page, start + length);
    const Address last = std::max((start + length) & -largest_page, first);
    std::fill(base_ + start, base_ + first, 0);
    std::fill(base_ + last, base_ + start + length, 0);
    if (madvise(base_ + first, last - first, MADV_DONTNEED) != 0) {
        std::fill(base_ + first, base_ + last, 0);
    }
}

bool GuestMemory::protect(Address start, std::uint64_t length, std::uint8_t permissions) {
    const bool whole = count_mapped(start, length) == length / page;
    set_permissions(start, whole ? length : 0, permissions | mapped);
    return whole;
}

GuestMemory::Address GuestMemory::find_free(std::uint64_t length, Address end) const {
    for (Address start = end; start > page; start -= page) {
        if (permissions_[start / page - 1] != 0) {
            end = start - page;
        } else if (end - start + page >= length) {
            return start - page;
        }
    }
    return 0;
}

std::uint8_t* GuestMemory::bytes(Address start, std::uint64_t length,
                                 std::uint8_t permissions) const {
    if (start > size || length > size - start) {
        return nullptr;
    }
    for (Address at = start; at < start + length; at = (at & -page) + page) {
        if ((permissions_[at / page] & permissions) == 0) {
            return nullptr;
        }
    }
    return base_ + start;
}

} // namespace strata::riscv
