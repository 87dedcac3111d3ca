/// A guest's system call, with checked access to the guest memory that its arguments point to.
#pragma once

#include <strata/frontend/riscv/guest_memory.hpp>
#include <strata/frontend/riscv/sandbox.hpp>

namespace strata::riscv {

/// The host's `errno` values can be passed on, since every Linux host that Strata runs on numbers
/// them as RISC-V does.
struct Syscall {
    std::uint64_t number;
    std::span<const std::uint64_t> arguments;
    GuestMemory& memory;

    std::uint64_t operator[](std::size_t index) const { return arguments[index]; }
    int integer(std::size_t index) const { return static_cast<int>(arguments[index]); }

    static void require(bool condition, int error) {
        if (!condition) {
            throw SyscallError{error};
        }
    }

    /// This and the following accessors throw `SyscallError` for a bad address.
    std::span<std::uint8_t> bytes(std::uint64_t address, std::uint64_t length,
                                  std::uint8_t permissions) const {
        std::uint8_t* const found = memory.bytes(length == 0 ? 0 : address, length, permissions);
        require(found != nullptr, EFAULT);
        return {found, length};
    }
    std::uint64_t word(std::uint64_t address) const {
        return load_little<std::uint64_t>(bytes(address, 8, GuestMemory::readable).data());
    }
    /// Writes a structure of these words, padded with zeros to `size` bytes.
    void put(std::uint64_t address, std::initializer_list<std::uint64_t> words,
             std::size_t size = 0) const {
        const auto out = bytes(address, std::max(size, 8 * words.size()), GuestMemory::writable);
        std::fill(out.begin(), out.end(), 0);
        std::copy_n(reinterpret_cast<const std::uint8_t*>(words.begin()), 8 * words.size(),
                    out.begin());
    }
    void put_text(std::uint64_t address, const std::string& text) const {
        std::memcpy(bytes(address, text.size() + 1, GuestMemory::writable).data(), text.c_str(),
                    text.size() + 1);
    }
    std::string text(std::uint64_t address) const {
        constexpr std::size_t longest = 4096;
        std::string found;
        while (const std::uint8_t byte = bytes(address++, 1, GuestMemory::readable)[0]) {
            found += static_cast<char>(byte);
            require(found.size() < longest, ENAMETOOLONG);
        }
        return found;
    }
};

} // namespace strata::riscv
