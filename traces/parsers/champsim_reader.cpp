#include <strata/traces/parsers/champsim_reader.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata {
namespace {

using namespace champsim;

/// Which of the special registers a list names, and whether it names any other.
struct RegisterUse {
    bool sp = false;
    bool flags = false;
    bool ip = false;
    bool other = false;
};

/// Copies the used slots to the front of `to`. ChampSim marks an unused slot with 0 and may name a
/// register 255; Strata does the opposite, so the two values are swapped.
RegisterUse copy_registers(Bytes slots, Register* to) {
    RegisterUse use;
    for (const Register name : slots) {
        if (name != 0) {
            *to++ = name == no_register ? Register{0} : name;
            use.sp |= name == stack_pointer;
            use.flags |= name == flags_register;
            use.ip |= name == instruction_pointer;
            use.other |=
                name != stack_pointer && name != flags_register && name != instruction_pointer;
        }
    }
    return use;
}

/// Records carry no opcode, and tracers leave `is_branch` clear on calls and returns, so the kind
/// follows from the registers.
BranchKind branch_kind(RegisterUse reads, RegisterUse writes) {
    if (!writes.ip) {
        return BranchKind::none;
    }
    if (!reads.sp && !reads.flags && !reads.other) {
        return BranchKind::direct_jump;
    }
    if (!reads.sp && !reads.ip && !reads.flags) {
        return BranchKind::indirect_jump;
    }
    if (!reads.sp && reads.ip && !writes.sp) {
        return BranchKind::conditional;
    }
    if (reads.sp && writes.sp && reads.ip && !reads.flags) {
        return reads.other ? BranchKind::indirect_call : BranchKind::direct_call;
    }
    return reads.sp && writes.sp && !reads.ip ? BranchKind::function_return : BranchKind::other;
}

InstructionClass class_of(const Instruction& instruction) {
    if (instruction.branch != BranchKind::none) {
        return InstructionClass::branch;
    }
    if (instruction.loads > 0) {
        return InstructionClass::load;
    }
    return instruction.stores > 0 ? InstructionClass::store : InstructionClass::integer;
}

class ChampSimReader final : public RecordReader {
public:
    ChampSimReader(const ChampSimLayout& layout, Input input)
        : layout_(layout), input_(std::move(input)) {}

    StreamTraits traits() const override {
        return {StreamKind::instructions, {stack_pointer, instruction_pointer}};
    }

    void read(Batch& batch) override {
        const std::size_t size = layout_.record_size;
        while (batch.room() > 0) {
            const Bytes bytes = input_.peek(2 * size);
            const std::size_t whole = bytes.size() / size;
            if (whole == 0) {
                finish(bytes.size());
                return;
            }
            // A record is decoded only once the next has arrived, since the next one's address is
            // its branch target.
            const std::size_t count = std::clamp<std::size_t>(whole - 1, 1, batch.room());
            const std::size_t good = layout_.destinations == 2
                                         ? decode<2>(bytes.data(), count, whole > 1, batch)
                                         : decode<4>(bytes.data(), count, whole > 1, batch);
            input_.consume(good * size);
            if (good < count) {
                throw Damage(fmt::format("record offset {}: the branch flags are neither 0 nor 1, "
                                         "so the record is corrupt",
                                         input_.offset()));
            }
        }
    }

private:
    /// Everything but an instruction's addresses follows from its flags, registers and operand
    /// counts. Programs have few such shapes, so each is decoded once and cached.
    struct Shape {
        std::uint64_t registers = 0;
        std::uint32_t rest = ~std::uint32_t{0};
        Instruction instruction;
    };
    static constexpr unsigned shape_bits = 11;

    /// Returns how many of `count` records were good.
    template <std::size_t Destinations>
    std::size_t decode(const std::uint8_t* record, std::size_t count, bool followed, Batch& batch) {
        constexpr std::uint64_t register_mask = ~std::uint64_t{0} >> 8 * (4 - Destinations);
        const std::size_t size = layout_.record_size;
        const std::size_t stores_at = layout_.stores_at;
        Instruction* out = batch.free_instructions();
        Reference* const first = batch.free_references();
        Reference* next = first;
        std::size_t done = 0;
        for (; done < count && has_valid_flags(record); ++done, record += size) {
            const std::uint8_t* operands = record + stores_at;
            const unsigned loads =
                gather<load_slots>(operands + 8 * Destinations, ReferenceKind::read, next);
            const unsigned stores = gather<Destinations>(operands, ReferenceKind::write, next);
            const auto registers =
                load_little<std::uint64_t>(record + registers_at) & register_mask;
            const std::uint32_t rest = record[flags_at + 1] | loads << 8 | stores << 16;
            Shape& shape =
                shapes_[(registers * 31 + rest) * 0x9e3779b97f4a7c15 >> (64 - shape_bits)];
            if (shape.registers != registers || shape.rest != rest) [[unlikely]] {
                shape = {registers, rest, decode_shape(record, loads, stores)};
            }
            const Address following = followed ? load_little<Address>(record + size) : 0;
            out[done] = shape.instruction;
            out[done].address = load_little<Address>(record);
            out[done].target = following & -Address{shape.instruction.taken};
        }
        batch.grow(done, static_cast<std::size_t>(next - first));
        return done;
    }

    /// Appends a reference for each slot in use. Nearly always at most the first is used, and that
    /// case takes no branch.
    template <std::size_t Slots>
    static unsigned gather(const std::uint8_t* slots, ReferenceKind kind, Reference*& next) {
        const Reference* start = next;
        const auto append = [&](std::size_t slot) {
            const auto address = load_little<Address>(slots + 8 * slot);
            *next = {address, 0, kind};
            next += address != 0 ? 1 : 0;
        };
        append(0);
        Address others = 0;
        for (std::size_t slot = 1; slot < Slots; ++slot) {
            others |= load_little<Address>(slots + 8 * slot);
        }
        for (std::size_t slot = 1; others != 0 && slot < Slots; ++slot) {
            append(slot);
        }
        return static_cast<unsigned>(next - start);
    }

    Instruction decode_shape(const std::uint8_t* record, unsigned loads, unsigned stores) const {
        Instruction instruction;
        const std::uint8_t* registers = record + registers_at;
        const RegisterUse writes =
            copy_registers({registers, layout_.destinations}, instruction.destinations.data());
        const RegisterUse reads = copy_registers({registers + layout_.destinations, source_slots},
                                                 instruction.sources.data());
        instruction.loads = static_cast<std::uint8_t>(loads);
        instruction.stores = static_cast<std::uint8_t>(stores);
        instruction.branch = branch_kind(reads, writes);
        instruction.kind = class_of(instruction);
        const bool may_fall_through = instruction.branch == BranchKind::conditional ||
                                      instruction.branch == BranchKind::other;
        instruction.taken = may_fall_through ? record[flags_at + 1] != 0 : writes.ip;
        instruction.steps_stack = writes.sp && (writes.ip || loads + stores > 0 || !reads.other);
        return instruction;
    }

    void finish(std::size_t bytes_left) const {
        input_.raise_damage();
        if (bytes_left > 0) {
            throw Damage(fmt::format("record offset {}: the trace is cut short {} bytes into a "
                                     "{}-byte record",
                                     input_.offset(), bytes_left, layout_.record_size));
        }
    }

    ChampSimLayout layout_;
    Input input_;
    std::vector<Shape> shapes_ = std::vector<Shape>(std::size_t{1} << shape_bits);
};

} // namespace

std::unique_ptr<RecordReader> open_champsim(const ChampSimLayout& layout, Input input) {
    return std::make_unique<ChampSimReader>(layout, std::move(input));
}

} // namespace strata
