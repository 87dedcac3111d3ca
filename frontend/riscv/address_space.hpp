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
    static constexpr std::uint64_t usual_cap = std::uint64_t{1} << 30;
    static constexpr std::uint64_t largest_cap = std::uint64_t{3} << 30;

    /// Loads the program. Throws `Error`.
    AddressSpace(const Executable& executable, GuestMemory& memory);

    /// How much higher than its own addresses it lies.
    Address bias() const { return bias_; }

    /// Builds the first stack as Linux does, with an empty environment.
    void start(const Executable& executable, const std::vector<std::string>& arguments,
               Random& random, Registers& registers);

    /// Empty if the call is not one of these. Throws `Refusal`.
    std::optional<std::uint64_t> serve(const Call& call, FileCalls& files);

    /// Whether memory was ever refused.
    bool met_cap() const { return met_cap_; }

private:
    bool grow(Address start, std::uint64_t length, std::uint8_t rights);
    Address move_break(Address wanted);
    Address place(std::uint64_t length, std::uint8_t rights);
    Address map(const Call& call, FileCalls& files);
    Address remap(const Call& call);

    GuestMemory& memory_;
    Address bias_;
    Address heap_start_ = 0;
    Address break_ = 0;
    bool met_cap_ = false;
};

} // namespace strata::riscv
