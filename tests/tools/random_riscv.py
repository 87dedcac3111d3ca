"""Random RV64GC programs that write out every result and every set of flags."""
import random
import struct

POOL = 256
ROUNDING = ("rne", "rtz", "rdn", "rup", "rmm", "dyn")
# Operands: d, s integer registers; D, S floating-point ones; m a rounding mode; the rest numbers.
FORMS = [(form, names.split()) for form, names in (
    ("d,s,s", "add sub sll slt sltu xor srl sra or and addw subw sllw srlw sraw mul mulh mulhsu "
              "mulhu mulw div divu rem remu divw divuw remw remuw"),
    ("d,s,i", "addi slti sltiu xori ori andi addiw"), ("d,s,h", "slli srli srai"),
    ("d,s,z", "slliw srliw sraiw"), ("d,u", "lui auipc"), ("d,i", "li"), ("d,s", "mv"),
    ("d,o", "lb lh lw ld lbu lhu lwu"), ("s,o", "sb sh sw sd"), ("D,o", "flw fld"),
    ("S,o", "fsw fsd"), ("d,a", "lr.w lr.d"),
    ("d,s,a", " ".join(f"{name}.{width}" for width in "wd" for name in (
        "sc amoswap amoadd amoxor amoand amoor amomin amomax amominu amomaxu".split()))),
    ("D,S,S,m", "fadd.? fsub.? fmul.? fdiv.?"), ("D,S,S,m", "fadd.? fmul.? fdiv.?"),
    ("D,S,S,S,m", "fmadd.? fmsub.? fnmsub.? fnmadd.?"), ("D,S,m", "fsqrt.? fcvt.s.d"),
    ("D,S", "fcvt.d.s"), ("D,S,S", "fsgnj.? fsgnjn.? fsgnjx.? fmin.? fmax.?"),
    ("d,S,S", "feq.? flt.? fle.?"), ("d,S", "fclass.? fmv.x.w fmv.x.d"),
    ("d,S,m", "fcvt.w.? fcvt.wu.? fcvt.l.? fcvt.lu.?"),
    ("D,s,m", "fcvt.s.w fcvt.s.wu fcvt.?.l fcvt.?.lu"),
    ("D,s", "fcvt.d.w fcvt.d.wu fmv.w.x fmv.d.x"),
    ("d,c,s", "csrrs csrrc csrrw"), ("d,c,z", "csrrsi csrrci csrrwi"),
    ("s,s,b", "beq bne blt bge bltu bgeu"), ("s,b", "beqz bnez"), ("d,b", "jal"), ("b", "j"))]


def edge_integer(dice):
    bits = dice.choice((1, 6, 24, 31, 32, 53, 63, 64))
    value = dice.choice((dice.getrandbits(bits), (1 << bits) + dice.randint(-2, 1), 0))
    return value * dice.choice((1, -1)) % 2 ** 64


def edge_float(dice, fraction_bits, bias):
    """Mostly near where something changes: a tie, a limit of range, a limit of an integer."""
    exponent = dice.choice((0, 1, bias // 2, bias - fraction_bits, bias - 1, bias, bias, bias + 1,
                            bias + fraction_bits, bias + 31, bias + 63, 2 * bias, 2 * bias + 1))
    full = (1 << fraction_bits) - 1
    shift = dice.randrange(fraction_bits)
    fraction = dice.choice((0, 1, full, 1 << shift, full >> shift, full << shift & full,
                            dice.getrandbits(fraction_bits)))
    return (dice.getrandbits(1) * (2 * bias + 2) + exponent) << fraction_bits | fraction


def instruction(dice):
    """Returns lines that load some of its operands, itself, and its result's register."""
    form, names = dice.choice(FORMS)
    name = dice.choice(names).replace("?", dice.choice("sd"))
    # Registers 8 to 15, one that is both source and result, and small numbers all compress.
    numbers = range(8, 16) if dice.random() < 0.6 else [0, *range(5, 32)]
    result = dice.choice(numbers)
    setup, operands, written = [], [], None
    # QEMU stores and yet reports failure if a pair's widths differ, so each width has its own word.
    atom = "ra" if name in ("lr.d", "sc.d") else "sp"
    for place, letter in enumerate(form.split(",")):
        same = place == 0 or (place == 1 and dice.random() < 0.5)
        number = result if same else dice.choice(numbers)
        single = name.endswith((".s", ".w")) or dice.random() < 0.05
        pool = 0 if letter == "s" else 2 if single else 1
        if letter in "sS" and dice.random() < 0.7:
            setup += [f"li ra, {8 * (pool * POOL + dice.randrange(POOL))}", "add ra, ra, tp",
                      f"{'ld x' if letter == 's' else 'fld f'}{number}, 0(ra)"]
        base = dice.choice(("sp", "s0"))
        setup += ["addi s0, sp, 16"] if letter == "o" and base == "s0" else []
        operands.append({
            "d": f"x{number}", "s": f"x{number}", "D": f"f{number}", "S": f"f{number}",
            "i": dice.choice((dice.randint(-32, 31), dice.randint(-2048, 2047))),
            "h": dice.randrange(64), "z": dice.randrange(32), "m": dice.choice(ROUNDING),
            "u": dice.choice((dice.randint(-32, 31) % 2 ** 20, dice.getrandbits(20))),
            "o": f"{dice.choice((1, 4, 8, 8)) * dice.randrange(64)}({base})", "a": f"({atom})",
            "c": dice.choice(("fflags", "frm", "fcsr")), "b": "1f"}[letter])
        written = operands[-1] if letter in "dD" else written
    setup += ["addi ra, sp, 8"] if atom == "ra" else []
    return setup, f"{name} {', '.join(map(str, operands))}", written


def program(seed, length, rounds=5):
    """Returns its text, and the instructions under test. sp is memory to use, gp where results go,
    tp the pools of values, and ra free. It goes round more than once, so that jumps get linked
    and then translated."""
    dice = random.Random(seed)
    lines = [".option norelax", ".globl _start, finish", "_start: lla sp, memory",
             "lla gp, results",
             "lla tp, pools", *(f"li x{n}, {n}" for n in range(5, 32)), "again:"]
    tested = []
    for _ in range(length):
        setup, text, written = instruction(dice)
        tested.append(text)
        lines += [*setup, text]
        if text.endswith("1f"):
            lines += ["addi x5, x5, 1"] * dice.choice((1, 9, 70)) + ["1:"]
        written = written or "x5"
        lines += [f"{'fsd' if written[0] == 'f' else 'sd'} {written}, 0(gp)", "csrrwi ra, fcsr, 0",
                  "sd ra, 8(gp)", f"csrwi frm, {dice.choice((0, 0, 0, 1, 2, 3, 4))}",
                  f"csrwi fflags, {int(dice.random() < 0.3)}", "addi gp, gp, 16"]
    size = 16 * length * rounds
    lines += [f"lla ra, results + {size}", "beq gp, ra, finish", "lla ra, again", "jr ra",
              "finish: li a0, 1", "lla a1, memory", f"li a2, {1024 + size}", "li a7, 64", "ecall",
              "li a0, 0", "li a7, 93", "ecall", ".data", ".balign 8", "pools:"]
    lines += [f".dword {edge_integer(dice)}" for _ in range(POOL)]
    lines += [f".dword {edge_float(dice, 52, 1023)}" for _ in range(POOL)]
    lines += [f".word {edge_float(dice, 23, 127)}, -1" for _ in range(POOL)]
    lines += ["memory: .zero 1024", f"results: .zero {size}"]
    return "\n".join(lines) + "\n", tested


def results_in(output):
    """A result and the flags, for each instruction that ran."""
    return list(struct.iter_unpack("<QQ", output[1024:]))
