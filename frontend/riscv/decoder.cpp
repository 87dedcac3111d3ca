#include <strata/frontend/riscv/encodings.hpp>

namespace strata::riscv {
namespace {

std::uint64_t sign_extend(std::uint32_t value, unsigned bits) {
    return static_cast<std::uint64_t>(std::int64_t{value} << (64 - bits) >> (64 - bits));
}

void read_operand(char letter, Address address, Decoded& decoded) {
    const auto bits = [&](unsigned high, unsigned low) {
        return decoded.word >> low & ((1U << (high - low + 1)) - 1);
    };
    const auto name = [&](unsigned low) {
        return static_cast<Register>(bits(low + 4, low) + (letter < 'a' ? first_float : 0));
    };
    const auto immediate = [&](std::uint64_t value) {
        decoded.immediate = value;
        decoded.has_immediate = true;
    };
    if (std::string_view("sSoqa").find(letter) != std::string_view::npos) {
        decoded.rs1 = name(15);
    }
    switch (letter) {
    case 'd':
    case 'D':
        decoded.rd = name(7) == 0 ? x0_sink : name(7);
        return;
    case 't':
    case 'T':
        decoded.rs2 = name(20);
        return;
    case 'R':
        decoded.rs3 = name(27);
        return;
    case 'm':
        decoded.rounding = static_cast<std::uint8_t>(bits(14, 12));
        return;
    case 'i':
    case 'o':
        return immediate(sign_extend(bits(31, 20), 12));
    case 'q':
        return immediate(sign_extend(bits(31, 25) << 5 | bits(11, 7), 12));
    case 'h':
        return immediate(bits(25, 20));
    case 'z':
        return immediate(bits(19, 15));
    case 'u':
    case 'p':
        return immediate(sign_extend(bits(31, 12) << 12, 32) + (letter == 'p' ? address : 0));
    case 'b':
        return immediate(address + sign_extend(bits(31, 31) << 12 | bits(7, 7) << 11 |
                                                   bits(30, 25) << 5 | bits(11, 8) << 1,
                                               13));
    case 'j':
        return immediate(address + sign_extend(bits(31, 31) << 20 | bits(19, 12) << 12 |
                                                   bits(20, 20) << 11 | bits(30, 21) << 1,
                                               21));
    default:
        return;
    }
}

InstructionClass class_of(Operation operation) {
    using enum Operation;
    if (operation >= mul && operation <= remuw) {
        return operation < div ? InstructionClass::multiply : InstructionClass::divide;
    }
    if (is_float(operation)) {
        return operation < fmul   ? InstructionClass::float_add
               : operation < fdiv ? InstructionClass::float_multiply
                                  : InstructionClass::float_divide;
    }
    if (is_store(operation) || operation == sc) {
        return InstructionClass::store;
    }
    if (is_load(operation) || is_atomic(operation)) {
        return InstructionClass::load;
    }
    return is_conditional(operation) || operation == jal || operation == jalr
               ? InstructionClass::branch
               : InstructionClass::integer;
}

/// Calls and returns are recognised by the link registers x1 and x5, following the specification's
/// hints for the return-address stack.
BranchKind branch_of(const Decoded& decoded) {
    const auto links = [](Register name) { return name == return_address || name == 5; };
    if (decoded.operation == Operation::jal) {
        return links(decoded.rd) ? BranchKind::direct_call : BranchKind::direct_jump;
    }
    if (decoded.operation != Operation::jalr) {
        return is_conditional(decoded.operation) ? BranchKind::conditional : BranchKind::none;
    }
    if (links(decoded.rd)) {
        return BranchKind::indirect_call;
    }
    return links(decoded.rs1) ? BranchKind::function_return : BranchKind::indirect_jump;
}

} // namespace

Decoded decode(std::uint32_t bits, Address address) {
    const bool compressed = (bits & 3) != 3;
    Decoded decoded{.length = static_cast<std::uint8_t>(compressed ? 2 : 4),
                    .word = compressed ? expand(static_cast<std::uint16_t>(bits)) : bits};
    if (const Encoding* encoding = encoding_of(decoded.word)) {
        decoded.operation = encoding->operation;
        for (const char letter : encoding->operands) {
            read_operand(letter, address, decoded);
        }
    } else {
        decoded.word = compressed ? bits & 0xffff : bits;
    }
    return decoded;
}

Instruction record_of(const Decoded& decoded, Address address) {
    const Operation operation = decoded.operation;
    Instruction record{.address = address,
                       .kind = class_of(operation),
                       .branch = branch_of(decoded),
                       .length = decoded.length};
    auto* source = record.sources.begin();
    for (const Register name : {decoded.rs1, decoded.rs2, decoded.rs3}) {
        if (name != 0) {
            *source++ = name;
        }
    }
    record.destinations[0] = decoded.rd == x0_sink ? no_register : decoded.rd;
    if (operation == Operation::ecall) {
        record.sources = {17, 10, 11, 12, no_register, no_register};
        record.destinations[0] = 10;
    }
    record.loads = is_load(operation) || (is_atomic(operation) && operation != Operation::sc);
    record.stores = is_store(operation) || (is_atomic(operation) && operation != Operation::lr);
    return record;
}

} // namespace strata::riscv
