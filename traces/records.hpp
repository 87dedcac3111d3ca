/// The records that every front end produces, and the batches in which they move.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

namespace strata {

using Address = std::uint64_t;

/// An architectural register. Its number has no meaning unless `RegisterRoles` names it.
using Register = std::uint8_t;
inline constexpr Register no_register = 255;

/// An instruction's class selects its functional unit. Native traces store the values of this and
/// the other enumerations here, so their order is fixed.
enum class InstructionClass : std::uint8_t {
    integer,
    multiply,
    divide,
    float_add,
    float_multiply,
    float_divide,
    load,
    store,
    branch,
};
inline constexpr std::size_t instruction_classes = 9;

enum class BranchKind : std::uint8_t {
    none,
    conditional,
    direct_jump,
    indirect_jump,
    direct_call,
    indirect_call,
    function_return,
    other, ///< changes the flow in some other way, as a system call does
};
inline constexpr std::size_t branch_kinds = 8;

std::string_view name_of(InstructionClass kind);
std::string_view name_of(BranchKind kind);

/// One executed instruction. Its memory operands lie beside it in the batch, loads first.
struct Instruction {
    static constexpr unsigned most_loads = 8;
    static constexpr unsigned most_stores = 8;

    Address address = 0;
    Address target = 0; ///< where a taken branch went; otherwise, or if unknown, 0
    /// The source and destination lists are filled from the front, and padded with `no_register`.
    std::array<Register, 6> sources{no_register, no_register, no_register,
                                    no_register, no_register, no_register};
    std::array<Register, 4> destinations{no_register, no_register, no_register, no_register};
    InstructionClass kind = InstructionClass::integer;
    BranchKind branch = BranchKind::none;
    std::uint8_t length = 0; ///< in bytes; 0 if the trace does not say
    std::uint8_t loads = 0;
    std::uint8_t stores = 0;
    bool taken : 1 = false;
    bool steps_stack : 1 = false; ///< moves the stack pointer by an amount known at decode

    unsigned operands() const { return unsigned{loads} + stores; }
    bool is_call() const {
        return branch == BranchKind::direct_call || branch == BranchKind::indirect_call;
    }
    bool operator==(const Instruction&) const = default;
};
static_assert(sizeof(Instruction) == 32);

/// Makes a record for a trace that holds only branches.
inline Instruction conditional_branch(Address address, bool taken) {
    return {.address = address,
            .kind = InstructionClass::branch,
            .branch = BranchKind::conditional,
            .taken = taken};
}

/// An instruction's operands are only reads and writes; the other kinds occur in traces of memory
/// references. The first six are numbered as in Dinero's traces, and `modify` reads and then
/// writes.
enum class ReferenceKind : std::uint8_t { read, write, fetch, misc, copy_back, invalidate, modify };
inline constexpr std::size_t reference_kinds = 7;

std::string_view name_of(ReferenceKind kind);

/// The largest access in bytes that any format may hold.
inline constexpr std::uint32_t largest_access = 0xffff;

struct Reference {
    Address address;
    std::uint32_t size; ///< in bytes; 0 if the trace does not say
    ReferenceKind kind;

    bool operator==(const Reference&) const = default;
};

/// Which records a stream holds: instructions with their operands, references with no
/// instructions, or only those instructions that are branches.
enum class StreamKind : std::uint8_t { instructions, references, branches };

/// Returns "instructions", "references" or "branches".
std::string_view name_of(StreamKind kind);

/// The registers that a core may treat specially.
struct RegisterRoles {
    Register stack_pointer = no_register;
    Register instruction_pointer = no_register;

    bool operator==(const RegisterRoles&) const = default;
};

/// The properties that hold for a whole stream.
struct StreamTraits {
    StreamKind kind = StreamKind::instructions;
    RegisterRoles registers;
    bool has_origins = false; ///< each reference comes with the address of its instruction
    bool in_blocks = false;   ///< references give the numbers of blocks, not addresses
};

/// Consecutive instructions and all their memory operands, in order; or references alone.
struct Records {
    std::span<const Instruction> instructions;
    std::span<const Reference> references;
    std::span<const Address> origins; ///< the PC of each reference, or empty

    std::size_t size() const {
        return instructions.empty() ? references.size() : instructions.size();
    }
    bool empty() const { return size() == 0; }

    /// Removes the first `count` records (all, if there are fewer) and returns them.
    Records take(std::uint64_t count);

    /// Calls `visit(instruction, operands)` for each instruction.
    template <class Visit>
    void for_each(Visit visit) const {
        std::size_t first = 0;
        for (const Instruction& instruction : instructions) {
            visit(instruction, references.subspan(first, instruction.operands()));
            first += instruction.operands();
        }
    }
};

/// A reusable buffer of records. The operands of `capacity` instructions always fit.
class Batch {
public:
    static constexpr std::size_t capacity = 8192;
    static constexpr std::size_t reference_capacity =
        capacity * (Instruction::most_loads + Instruction::most_stores);

    Records records() const {
        return {{instructions_.data(), size_},
                {references_->data(), reference_count_},
                {origins_->data(), origin_count_}};
    }
    std::size_t size() const { return size_ == 0 ? reference_count_ : size_; }
    std::size_t room() const { return capacity - size(); }
    void clear() { size_ = reference_count_ = origin_count_ = 0; }

    void add_origin(Address origin) { (*origins_)[origin_count_++] = origin; }
    Address* free_origins() { return origins_->data() + origin_count_; }
    void grow_origins(std::size_t count) { origin_count_ += count; }

    /// A reader writes through `free_instructions` and `free_references`, and then calls `grow`
    /// with the counts.
    Instruction* free_instructions() { return instructions_.data() + size_; }
    Reference* free_references() { return references_->data() + reference_count_; }
    void grow(std::size_t instructions, std::size_t references) {
        size_ += instructions;
        reference_count_ += references;
    }

private:
    using References = std::array<Reference, reference_capacity>;
    using Origins = std::array<Address, capacity>;

    std::vector<Instruction> instructions_ = std::vector<Instruction>(capacity);
    // These arrays are left uninitialised, so that their many unused pages are never mapped.
    std::unique_ptr<References> references_ = std::make_unique_for_overwrite<References>();
    std::unique_ptr<Origins> origins_ = std::make_unique_for_overwrite<Origins>();
    std::size_t size_ = 0;
    std::size_t reference_count_ = 0;
    std::size_t origin_count_ = 0;
};

} // namespace strata
