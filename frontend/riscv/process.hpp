/// A Linux process of one thread, as its program sees it.
#pragma once

#include <strata/frontend/riscv/address_space.hpp>

namespace strata::riscv {

/// The process's clocks advance a nanosecond for each instruction, and its random bytes follow the
/// seed.
class Process {
public:
    /// Throws `Error`.
    Process(const Executable& executable, const ProgramOptions& options, const FileState& state);

    GuestMemory& memory() { return memory_; }
    Address bias() const { return space_.bias(); }
    void start(const Executable& executable, const ProgramOptions& options, Registers& registers);

    /// Serves a system call, and returns whether the program goes on. Throws `Fault`.
    bool serve(Registers& registers);

    Outcome outcome() const;

private:
    std::uint64_t serve_other(const Syscall& call);
    std::optional<std::uint64_t> serve_time(const Syscall& call, std::uint64_t instructions);
    std::uint64_t serve_signal(const Syscall& call);

    std::uint64_t cap_;
    GuestMemory memory_;
    AddressSpace space_;
    FileCalls files_;
    Random random_;
    std::uint64_t slept_ = 0; // nanoseconds
    std::set<std::uint64_t> ignored_signals_;
    Outcome outcome_;
    std::set<std::uint64_t> unsupported_;
};

} // namespace strata::riscv
