/// Executes RV64GC in user mode, decoding each instruction once.
#pragma once

#include <strata/frontend/riscv/translator.hpp>

#include <functional>
#include <set>
#include <unordered_map>

namespace strata::riscv {

/// The hart's execution environment, which serves its system calls.
class Environment {
public:
    virtual ~Environment() = default;

    /// Serves an `ecall`, and returns whether the program goes on.
    virtual bool serve(Registers& registers) = 0;
    virtual void on_decode(const Decoded& /*decoded*/, Address /*address*/) {}
};

/// A hart (hardware thread) throws `Fault` for a trap, with the PC at the instruction that caused
/// it.
class Hart {
public:
    Hart(GuestMemory& memory, Environment& environment);

    Registers& registers() { return state_.registers; }
    bool ended() const { return ended_; }

    /// The stack frame of a call, as the registers show it on entry. The default frame is never
    /// left.
    struct Frame {
        Address return_to = 1; ///< no instruction has an odd address
        Address top = ~Address{0};
        int calls = 0; ///< calls made with no stack space in use that have not yet returned

        /// Whether the instruction `last`, after which the stack pointer is at or above `top`, left
        /// the frame.
        bool has_exited(const Instruction& last, const Registers& registers);
    };

    /// Runs until `batch` holds `most` records or the program ends. On leaving `frame`, it stops
    /// early and returns false.
    bool record(Batch& batch, std::size_t most, Frame& frame);

    /// Runs `count` instructions without making records, but stops at the program's end or a
    /// breakpoint.
    void fast_forward(std::uint64_t count);

    /// Sets the addresses at which `fast_forward` stops, before it executes the instruction there.
    void set_breakpoints(std::set<Address> breakpoints);
    bool at_breakpoint() const { return breakpoints_.contains(state_.registers.pc); }

private:
    /// Runs one instruction, and adds its record to `batch` unless that is null.
    void step(Batch* batch);
    const Step* current();
    const Step* block_at(Address address);
    void flush_decode_cache();
    bool execute(const Decoded& decoded, Address data, Address& next);
    void execute_atomic(const Decoded& decoded, Address address);
    std::uint8_t* host_pointer(Address address, unsigned size, std::uint8_t permissions) const;

    InterpreterState state_;
    GuestMemory& memory_;
    Environment& environment_;
    // These three vectors form the decode cache. They share their indices, and are never
    // reallocated.
    std::vector<Step> steps_;
    std::vector<Decoded> decoded_;
    std::vector<Instruction> records_;
    Translator translator_;
    std::uint64_t translated_at_ = 0; // the retired count at the last translation
    std::unordered_map<Address, const Step*> blocks_;
    const Step* next_ = nullptr;     // the step at the PC, if it is known
    const Step* unlinked_ = nullptr; // the direct branch that led to the PC, to be linked to it
    std::set<Address> breakpoints_;
    /// The address that `lr` reserved, and the value that it read. As in QEMU, `sc` fails if that
    /// value has changed.
    std::optional<std::pair<Address, std::uint64_t>> reservation_;
    bool ended_ = false;
};

} // namespace strata::riscv
