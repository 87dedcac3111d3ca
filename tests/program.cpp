#include "program.hpp"

namespace strata::test {
namespace {

Instruction random_instruction(Dice& dice, unsigned registers) {
    Instruction instruction;
    const bool rich = dice.chance(5);
    for (unsigned i = dice.below(rich ? 7 : 3); i-- > 0;) {
        instruction.sources[i] = static_cast<Register>(dice.below(registers));
    }
    for (unsigned i = dice.below(rich ? 5 : 2); i-- > 0;) {
        instruction.destinations[i] = static_cast<Register>(dice.below(registers));
    }
    instruction.kind = dice.chance(40)
                           ? InstructionClass::integer
                           : static_cast<InstructionClass>(dice.below(instruction_classes));
    instruction.loads = instruction.kind == InstructionClass::load ? 1 : 0;
    instruction.stores = instruction.kind == InstructionClass::store ? 1 : 0;
    if (dice.chance(10)) {
        instruction.loads = static_cast<std::uint8_t>(dice.below(rich ? 9 : 3));
        instruction.stores = static_cast<std::uint8_t>(dice.below(rich ? 9 : 2));
    }
    if (instruction.kind == InstructionClass::branch) {
        instruction.branch = dice.chance(50)
                                 ? BranchKind::conditional
                                 : static_cast<BranchKind>(dice.between(1, branch_kinds - 1));
    }
    instruction.steps_stack = dice.chance(20);
    instruction.length = dice.pick<std::uint8_t>({0, 4});
    return instruction;
}

} // namespace

Instruction& Program::add(InstructionClass kind, Register destination, Register source) {
    Instruction next;
    if (!instructions.empty()) {
        const Instruction& last = instructions.back();
        next.address = last.taken ? last.target : last.address + 4;
    }
    next.kind = kind;
    next.destinations[0] = destination;
    next.sources[0] = source;
    return instructions.emplace_back(next);
}

void Program::load(Register destination, Address address, Register source) {
    add(InstructionClass::load, destination, source).loads = 1;
    references.push_back({address, 8, ReferenceKind::read});
}

void Program::store(Address address, Register source) {
    add(InstructionClass::store, no_register, source).stores = 1;
    references.push_back({address, 8, ReferenceKind::write});
}

void Program::branch(BranchKind kind, Address target, Register source) {
    Instruction& instruction = add(InstructionClass::branch, no_register, source);
    instruction.branch = kind;
    instruction.taken = target != 0;
    instruction.target = target;
}

Program random_program(Dice& dice, std::size_t length) {
    const unsigned registers = dice.pick({4U, 12U, 30U});
    const Address base = dice.pick<Address>({0, 0x400000, 0xffff'8000'0000'0000});
    const std::uint32_t footprint = dice.pick({16U, 2000U, 200000U});
    std::vector<Instruction> code(dice.pick({20, 300, 3000}));
    for (std::size_t i = 0; i < code.size(); ++i) {
        code[i] = random_instruction(dice, registers);
        code[i].address = base + 4 * i;
    }
    Program program;
    for (std::size_t at = 0; program.instructions.size() < length;) {
        Instruction instruction = code[at];
        if (instruction.branch != BranchKind::none) {
            const bool usually_taken = at % 2 == 0;
            instruction.taken = instruction.branch != BranchKind::conditional ||
                                dice.chance(usually_taken ? 90 : 10);
        }
        const std::size_t target = dice.chance(90) ? at * 7919 + 1 : dice.bits();
        at = (instruction.taken ? target : at + 1) % code.size();
        instruction.target = instruction.taken ? code[at].address : 0;
        program.instructions.push_back(instruction);
        for (unsigned i = 0; i < instruction.operands(); ++i) {
            const Address high = dice.chance(5) ? Address{1} << 40 : 0;
            program.references.push_back(
                {high + Address{8} * dice.below(dice.chance(40) ? 16 : footprint), 1U << i,
                 i < instruction.loads ? ReferenceKind::read : ReferenceKind::write});
        }
    }
    return program;
}

} // namespace strata::test
