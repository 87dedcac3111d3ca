/// How a guest's memory is laid out: loading it, and the system calls that change it.
#pragma once

#include <strata/frontend/elf/executable.hpp>
#include <strata/frontend/riscv/file_calls.hpp>
#include <strata/frontend/riscv/registers.hpp>
#include <strata/kernel/random.hpp>

namespace strata::riscv {

/// The program lies low, with its heap above it; mappings grow down from below the stack.
class AddressSpace {
public:
    static constexpr std::uint64_t stack_size = std::uint64_t{8} << 20;
    static constexpr std::uint64_t default_cap = std::uint64_t{1} << 30;
    static constexpr std::uint64_t largest_cap = std::uint64_t{3} << 30;

    /// Loads the program. Throws `Error`.
    AddressSpace(const Executable& executable, GuestMemory& memory);

    /// The load bias: how far above its link addresses the program is loaded.
    Address bias() const { return bias_; }

    /// Builds the initial stack as Linux does, with an empty environment.
    void start(const Executable& executable, const std::vector<std::string>& arguments,
               Random& random, Registers& registers);

    /// Serves a memory system call, or returns nothing for any other call. Throws `SyscallError`.
    std::optional<std::uint64_t> serve(const Syscall& call, FileCalls& files);

    /// Whether memory was ever refused.
    bool hit_cap() const { return hit_cap_; }

private:
    bool try_map(Address start, std::uint64_t length, std::uint8_t permissions);
    Address move_break(Address wanted);
    Address map_anywhere(std::uint64_t length, std::uint8_t permissions);
    Address map(const Syscall& call, FileCalls& files);
    Address remap(const Syscall& call);

    GuestMemory& memory_;
    Address bias_;
    Address heap_start_ = 0;
    Address break_ = 0;
    bool hit_cap_ = false;
};

} // namespace strata::riscv
