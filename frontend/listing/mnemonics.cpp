#include <strata/frontend/listing/mnemonics.hpp>

#include <map>
#include <sstream>

namespace strata::listing {
namespace {

std::map<std::string, Mnemonic> all_mnemonics() {
    using Op = riscv::Operation;
    using enum InstructionClass;
    std::map<std::string, Mnemonic> all;
    const auto add = [&](const char* names, Mnemonic mnemonic) {
        std::istringstream list(names);
        for (std::string name; list >> name;) {
            all.emplace(name, mnemonic);
        }
    };
    for (const auto& [names, operation] :
         {std::pair{"add addi addu addiu addui addw addiw dadd daddi daddu daddui daddiu", Op::add},
          {"sub subi subu subui subw dsub dsubi dsubu dsubui", Op::sub},
          {"and andi", Op::bit_and},
          {"or ori nor", Op::bit_or},
          {"xor xori", Op::bit_xor},
          {"sll slli sllv sllw slliw dsll", Op::sll},
          {"srl srli srlv srlw srliw dsrl", Op::srl},
          {"sra srai srav sraw sraiw dsra", Op::sra},
          {"slt slti", Op::slt},
          {"sltu sltiu", Op::sltu}}) {
        add(names, {Form::arithmetic, integer, operation});
    }
    all["nor"].reversed = true;
    add("mul mult multu multiply mulw dmul dmult dmultu", {Form::arithmetic, multiply, Op::mul});
    add("mulh", {Form::arithmetic, multiply, Op::mulh});
    add("div divu divw divide ddiv ddivu", {Form::arithmetic, divide, Op::div});
    add("rem remu remw", {Form::arithmetic, divide, Op::rem});
    add("li la mv move mov sext.w mov.? fmv.? fmv.x.? fmv.?.x mtc1 mfc1", {Form::unary});
    add("neg negu", {Form::unary, integer, Op::sub});
    add("not", {Form::unary, integer, Op::bit_or, true});
    add("lui auipc", {Form::upper});
    add("mflo mfhi", {Form::from_special});
    add("fadd fsub fadd.? fsub.? add.? sub.? addd subd addf subf fmin.? fmax.? feq.? flt.? fle.?",
        {Form::arithmetic, float_add});
    add("fmul fmul.? mul.? mult.? multd muld multf", {Form::arithmetic, float_multiply});
    add("fdiv fdiv.? div.? divd divf", {Form::arithmetic, float_divide});
    add("fneg.? fabs.? neg.? abs.? fcvt.?.? cvt.?.?", {Form::unary, float_add});
    add("fsqrt.? sqrt.?", {Form::unary, float_divide});
    add("fmadd.? fmsub.? fnmadd.? fnmsub.? madd.? msub.?", {Form::fused, float_multiply});
    for (const auto& [loads, stores, size] :
         {std::tuple{"lb lbu", "sb", 1U},
          {"lh lhu", "sh", 2U},
          {"lw lwu flw l.s lwc1", "sw fsw s.s swc1", 4U},
          {"load ld fld l.d ldc1", "store st sd fsd s.d sdc1", 8U}}) {
        add(loads, {Form::load, load, Op::add, false, size});
        add(stores, {Form::store, store, Op::add, false, size});
    }
    for (const auto& [names, reversed, operation] : {std::tuple{"beq beqz", "", Op::beq},
                                                     {"bne bnez", "", Op::bne},
                                                     {"blt bltz", "bgt bgtz", Op::blt},
                                                     {"bge bgez", "ble blez", Op::bge},
                                                     {"bltu", "bgtu", Op::bltu},
                                                     {"bgeu", "bleu", Op::bgeu}}) {
        add(names, {Form::branch, branch, operation});
        add(reversed, {Form::branch, branch, operation, true});
    }
    add("j b jr jump ret", {Form::jump, branch});
    add("jal jalr call", {Form::call, branch});
    add("nop", {Form::nothing});
    add("halt ecall syscall ebreak", {Form::halt});
    return all;
}

} // namespace

std::optional<Mnemonic> mnemonic_named(const std::string& name) {
    static const std::map<std::string, Mnemonic> all = all_mnemonics();
    // In the table, `?` stands for the letter of any format.
    std::string general = name;
    for (std::size_t dot = name.find('.'); dot != std::string::npos;
         dot = name.find('.', dot + 1)) {
        if (std::string_view("sdwl").find(name[dot + 1]) != std::string_view::npos) {
            general[dot + 1] = '?';
        }
    }
    const auto found = all.contains(name) ? all.find(name) : all.find(general);
    return found == all.end() ? std::nullopt : std::optional(found->second);
}

std::vector<std::string> mnemonic_names() {
    std::vector<std::string> names;
    for (const auto& [name, mnemonic] : all_mnemonics()) {
        names.push_back(name.ends_with('?') ? name.substr(0, name.size() - 1) + "d" : name);
    }
    return names;
}

} // namespace strata::listing
