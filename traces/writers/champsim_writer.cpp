#include <strata/traces/parsers/champsim_reader.hpp>
#include <strata/traces/writers/champsim_writer.hpp>

#include <algorithm>

namespace strata {
namespace {

using namespace champsim;

struct Record {
    Address address = 0;
    std::uint8_t is_branch = 0;
    std::uint8_t taken = 0;
    std::array<std::uint8_t, 2> destinations{};
    std::array<std::uint8_t, 4> sources{};
    std::array<Address, 2> stores{};
    std::array<Address, 4> loads{};
};
static_assert(sizeof(Record) == 64);

/// Returns false if every slot is in use.
template <class Slots, class Value>
bool append(Slots& slots, Value value) {
    const auto free = std::find(slots.begin(), slots.end(), 0);
    if (free != slots.end()) {
        *free = value;
    }
    return free != slots.end();
}

class ChampSimWriter final : public TraceWriter {
public:
    ChampSimWriter(const StreamTraits& traits, Sink sink)
        : sink_(std::move(sink)),
          native_registers_(traits.registers == RegisterRoles{stack_pointer, instruction_pointer}) {
        lose_if(traits.kind == StreamKind::references,
                "the grouping: a fetch starts an instruction, and data without one gets its own");
        lose_if(traits.kind == StreamKind::branches,
                "true targets: the next branch stands for each");
        lose_if(traits.in_blocks, "that the numbers are blocks, which now read as addresses");
    }

    void write(Records records) override {
        records.for_each(
            [this](const Instruction& instruction, auto operands) { add(instruction, operands); });
        for (std::size_t i = 0; records.instructions.empty() && i < records.size(); ++i) {
            add(records.references[i], records.origins.empty() ? 0 : records.origins[i]);
        }
    }

    void finish() override { flush(); }

private:
    /// This PC stands in when the stream gives none for a reference.
    static constexpr Address placeholder_pc = 0x400000;
    static constexpr Register any_register = 3;

    void flush() {
        if (has_pending_) {
            sink_({reinterpret_cast<const char*>(&pending_), sizeof(Record)});
        }
    }

    void start(Address address) {
        flush();
        pending_ = Record{address};
        has_pending_ = true;
    }

    void add(const Instruction& instruction, std::span<const Reference> operands) {
        start(instruction.address);
        lose_if(instruction.length != 0, "the lengths of instructions");
        lose_if(instruction.kind != InstructionClass::integer &&
                    instruction.branch == BranchKind::none &&
                    (instruction.kind < InstructionClass::load || operands.empty()),
                "classes: what is no branch, load or store becomes integer work");
        pending_.is_branch = instruction.branch == BranchKind::none ? 0 : 1;
        pending_.taken = instruction.taken ? 1 : 0;
        bool fits = true;
        if (!native_registers_) {
            mark_branch(instruction.branch);
        }
        for (const Register source : instruction.sources) {
            fits &= source == no_register || append(pending_.sources, rename(source));
        }
        for (const Register destination : instruction.destinations) {
            fits &=
                destination == no_register || append(pending_.destinations, rename(destination));
        }
        for (const Reference& operand : operands) {
            fits &= add_operand(operand, operand.kind == ReferenceKind::write);
        }
        lose_if(!fits, "registers and operands beyond four read and two written");
    }

    void add(const Reference& reference, Address origin) {
        if (reference.kind == ReferenceKind::fetch) {
            start(reference.address);
            fetched_ = true;
            return;
        }
        const bool access = reference.kind != ReferenceKind::copy_back &&
                            reference.kind != ReferenceKind::invalidate;
        lose_if(!access, "copy-back and invalidate records");
        if (access && !fetched_) {
            start(origin == 0 ? placeholder_pc : origin);
        }
        for (const bool write : {false, true}) {
            const bool wanted = reference.kind == ReferenceKind::modify ||
                                (reference.kind == ReferenceKind::write) == write;
            if (access && wanted && !add_operand(reference, write)) {
                start(pending_.address);
                add_operand(reference, write);
            }
        }
    }

    bool add_operand(const Reference& operand, bool write) {
        lose_if(operand.size != 0, "the sizes of accesses");
        lose_if(operand.address == 0, "accesses to address 0, which marks an unused slot");
        return write ? append(pending_.stores, operand.address)
                     : append(pending_.loads, operand.address);
    }

    /// Registers of other formats are renumbered above the three that have a meaning in ChampSim.
    std::uint8_t rename(Register name) {
        if (native_registers_) {
            return name == 0 ? no_register : name;
        }
        constexpr unsigned first = instruction_pointer + 1;
        lose_if(name + first > no_register,
                "the difference between some registers above 228 and lower ones");
        return static_cast<std::uint8_t>(first + name % (no_register + 1 - first));
    }

    /// Sets the registers from which a ChampSim reader infers the kind of branch.
    void mark_branch(BranchKind kind) {
        constexpr std::array<std::array<Register, 3>, branch_kinds> reads{
            {{},
             {instruction_pointer, flags_register},
             {instruction_pointer},
             {any_register},
             {instruction_pointer, stack_pointer},
             {instruction_pointer, stack_pointer, any_register},
             {stack_pointer},
             {flags_register}}};
        const auto& sources = reads[static_cast<std::size_t>(kind)];
        std::copy(sources.begin(), sources.end(), pending_.sources.begin());
        if (kind != BranchKind::none) {
            const bool stack =
                std::find(sources.begin(), sources.end(), stack_pointer) != sources.end();
            pending_.destinations = {instruction_pointer, stack ? stack_pointer : Register{0}};
        }
    }

    Sink sink_;
    bool native_registers_;
    Record pending_; // not yet written, since later references may still join it
    bool has_pending_ = false;
    bool fetched_ = false;
};

} // namespace

std::unique_ptr<TraceWriter> make_champsim_writer(const StreamTraits& traits,
                                                  TraceWriter::Sink sink) {
    return std::make_unique<ChampSimWriter>(traits, std::move(sink));
}

} // namespace strata
