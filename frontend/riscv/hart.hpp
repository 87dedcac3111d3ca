/// Executes RV64GC in user mode, decoding each instruction once.
#pragma once

#include <strata/frontend/riscv/translator.hpp>

#include <functional>
#include <set>
#include <unordered_map>

namespace strata::riscv {

/// What lies outside the instruction set.
class Environment {
public:
    virtual ~Environment() = default;

    /// Serves an `ecall`, and returns whether the program goes on.
    virtual bool serve(Registers& registers) = 0;
    virtual void on_decode(const Decoded& /*decoded*/, Address /*address*/) {}
};

/// Running throws `Fault`, with the pc at the instruction that caused it.
class Hart {
public:
    Hart(GuestMemory& memory, Environment& environment);

    Registers& registers() { return state_.registers; }
    bool ended() const { return ended_; }

    /// A call, as the registers show it on entry. The default is one that is never left.
    struct Frame {
        Address return_to = 1; ///< no instruction's
        Address top = ~Address{0};
        int calls = 0; ///< made with nothing on the stack, and not yet returned

        /// By `last`, which left the stack pointer at or above the top.
        bool is_left(const Instruction& last, const Registers& registers);
    };

    /// Runs until `batch` holds `most` records, or the end. It stops early, and returns false, on
    /// leaving `frame`.
    bool record(Batch& batch, std::size_t most, Frame& frame);

    /// Runs `count` instructions with no records, or until the end or a stop.
    void fast_forward(std::uint64_t count);

    /// Addresses before which `fast_forward` stops.
    void set_stops(std::set<Address> stops);
    bool at_stop() const { return stops_.contains(state_.registers.pc); }

private:
    /// Runs one instruction, and adds its record to `batch` unless that is null.
    void step(Batch* batch);
    const Step* current();
    const Step* block_at(Address address);
    void forget_code();
    bool execute(const Decoded& decoded, Address data, Address& next);
    void execute_atomic(const Decoded& decoded, Address address);
    std::uint8_t* reach(Address address, unsigned size, std::uint8_t rights) const;

    QuickState state_;
    GuestMemory& memory_;
    Environment& environment_;
    // These three lie side by side, and are never moved.
    std::vector<Step> steps_;
    std::vector<Decoded> decoded_;
    std::vector<Instruction> records_;
    Translator translator_;
    std::uint64_t translated_at_ = 0; // instructions retired
    std::unordered_map<Address, const Step*> blocks_;
    const Step* next_ = nullptr;     // that of the pc, if known
    const Step* unlinked_ = nullptr; // the direct branch that just went to the pc
    std::set<Address> stops_;
    /// An address and what it held. As in QEMU, a reservation is lost when that has changed.
    std::optional<std::pair<Address, std::uint64_t>> reserved_;
    bool ended_ = false;
};

} // namespace strata::riscv
