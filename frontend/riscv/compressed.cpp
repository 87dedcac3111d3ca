// Expands each 16-bit instruction of the C extension to the 32-bit instruction that it stands for.
#include <strata/frontend/riscv/decoder.hpp>

namespace strata::riscv {
namespace {

using Word = std::uint32_t;

constexpr Word no_encoding = 0;
constexpr Word load = 0x03, load_fp = 0x07, op_imm = 0x13, op_imm_32 = 0x1b;
constexpr Word store = 0x23, store_fp = 0x27, op = 0x33, op_32 = 0x3b;

Word i_type(Word opcode, Word funct3, Word rd, Word rs1, Word immediate) {
    return immediate << 20 | rs1 << 15 | funct3 << 12 | rd << 7 | opcode;
}

Word s_type(Word opcode, Word funct3, Word rs2, Word rs1, Word offset) {
    return i_type(opcode, funct3, offset & 31, rs1, (offset & ~31U) | rs2);
}

class Compressed {
public:
    explicit Compressed(Word bits) : bits_(bits) {}

    Word expand() const {
        const Word quadrant = at(1, 0);
        return quadrant == 0 ? quadrant0() : quadrant == 1 ? quadrant1() : quadrant2();
    }

private:
    Word at(unsigned high, unsigned low) const {
        return bits_ >> low & ((1U << (high - low + 1)) - 1);
    }
    /// Bit 12 is the sign of every signed immediate. This copies it to all the bits from `place`
    /// up.
    Word sign(unsigned place) const { return -at(12, 12) << place; }
    Word funct3() const { return at(15, 13); }
    Word rs1_prime() const { return 8 + at(9, 7); }
    Word rs2_prime() const { return 8 + at(4, 2); }

    /// Expands a load or a store. The low two bits of funct3 select a double (1), a word (2) or a
    /// doubleword (3).
    Word load_or_store(Word data, Word base, Word offset) const {
        const bool is_float = funct3() % 4 == 1;
        const Word width = funct3() % 4 == 2 ? 2 : 3;
        return funct3() < 4 ? i_type(is_float ? load_fp : load, width, data, base, offset)
                            : s_type(is_float ? store_fp : store, width, data, base, offset);
    }

    Word quadrant0() const {
        if (funct3() % 4 != 0) {
            const Word low = funct3() % 4 == 2 ? at(6, 6) << 2 | at(5, 5) << 6 : at(6, 5) << 6;
            return load_or_store(rs2_prime(), rs1_prime(), at(12, 10) << 3 | low);
        }
        const Word offset = at(12, 11) << 4 | at(10, 7) << 6 | at(6, 6) << 2 | at(5, 5) << 3;
        return funct3() == 0 && offset != 0 ? i_type(op_imm, 0, rs2_prime(), stack_pointer, offset)
                                            : no_encoding;
    }

    Word quadrant1() const {
        const Word rd = at(11, 7);
        const Word immediate = sign(5) | at(6, 2);
        switch (funct3()) {
        case 0:
            return i_type(op_imm, 0, rd, rd, immediate);
        case 1:
            return rd == 0 ? no_encoding : i_type(op_imm_32, 0, rd, rd, immediate);
        case 2:
            return i_type(op_imm, 0, rd, 0, immediate);
        case 3: {
            const Word step =
                sign(9) | at(6, 6) << 4 | at(5, 5) << 6 | at(4, 3) << 7 | at(2, 2) << 5;
            const Word lui = immediate << 12 | rd << 7 | 0x37;
            return immediate == 0        ? no_encoding
                   : rd == stack_pointer ? i_type(op_imm, 0, rd, rd, step)
                                         : lui;
        }
        case 4:
            return misc_alu(immediate);
        case 5: {
            const Word offset = at(11, 11) << 4 | at(10, 9) << 8 | at(8, 8) << 10 | at(7, 7) << 6 |
                                at(6, 6) << 7 | at(5, 3) << 1 | at(2, 2) << 5;
            return offset << 20 | (sign(0) & 0x801ff000) | 0x6f;
        }
        default: {
            const Word offset =
                sign(8) | at(11, 10) << 3 | at(6, 5) << 6 | at(4, 3) << 1 | at(2, 2) << 5;
            return s_type(0x63, funct3() - 6, 0, rs1_prime(), offset | at(12, 12));
        }
        }
    }

    Word misc_alu(Word immediate) const {
        constexpr Word alternative = 0x400; // makes a shift arithmetic, and an addition subtract
        const Word rd = rs1_prime();
        if (at(11, 10) < 2) {
            return i_type(op_imm, 5, rd, rd, (immediate & 63) | at(10, 10) * alternative);
        }
        if (at(11, 10) == 2) {
            return i_type(op_imm, 7, rd, rd, immediate);
        }
        const Word second = rs2_prime() | (at(6, 5) == 0 ? alternative : 0);
        if (at(12, 12) == 1) {
            return at(6, 6) == 1 ? no_encoding : i_type(op_32, 0, rd, rd, second);
        }
        constexpr std::array<Word, 4> funct3_values{0, 4, 6, 7};
        return i_type(op, funct3_values[at(6, 5)], rd, rd, second);
    }

    Word quadrant2() const {
        const Word rd = at(11, 7);
        const Word rs2 = at(6, 2);
        const Word flag = at(12, 12);
        if (funct3() == 0) {
            return i_type(op_imm, 1, rd, rd, flag << 5 | rs2);
        }
        if (funct3() < 4) {
            const Word low =
                funct3() == 2 ? at(6, 4) << 2 | at(3, 2) << 6 : at(6, 5) << 3 | at(4, 2) << 6;
            return rd == 0 && funct3() != 1 ? no_encoding
                                            : load_or_store(rd, stack_pointer, flag << 5 | low);
        }
        if (funct3() > 4) {
            return load_or_store(rs2, stack_pointer,
                                 funct3() == 6 ? at(12, 9) << 2 | at(8, 7) << 6
                                               : at(12, 10) << 3 | at(9, 7) << 6);
        }
        if (rs2 != 0) {
            return i_type(op, 0, rd, flag * rd, rs2);
        }
        constexpr Word ebreak = 0x00100073;
        return rd != 0 ? i_type(0x67, 0, flag, rd, 0) : flag * ebreak;
    }

    Word bits_;
};

} // namespace

std::uint32_t expand(std::uint16_t compressed) {
    return Compressed(compressed).expand();
}

} // namespace strata::riscv
