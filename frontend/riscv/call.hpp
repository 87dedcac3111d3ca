/// One system call, and the guest's memory as a call may use it.
#pragma once

#include <strata/frontend/riscv/guest_memory.hpp>
#include <strata/frontend/riscv/sandbox.hpp>

namespace strata::riscv {

/// Every Linux host that Strata runs on numbers its errors as RISC-V does.
struct Call {
    std::uint64_t number;
    std::span<const std::uint64_t> arguments;
    GuestMemory& memory;

    std::uint64_t operator[](std::size_t index) const { return arguments[index]; }
    int integer(std::size_t index) const { return static_cast<int>(arguments[index]); }

    static void require(bool condition, int error) {
        if (!condition) {
            throw Refusal{error};
        }
    }

    /// These throw `Refusal` for a bad address.
    std::span<std::uint8_t> bytes(std::uint64_t address, std::uint64_t length,
                                  std::uint8_t rights) const {
        std::uint8_t* const found = memory.bytes(length == 0 ? 0 : address, length, rights);
        require(found != nullptr, EFAULT);
        return {found, length};
    }
    std::uint64_t word(std::uint64_t address) const {
        return load_little<std::uint64_t>(bytes(address, 8, GuestMemory::readable).data());
    }
    /// A structure of these words, and then zeros up to `size` bytes.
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
