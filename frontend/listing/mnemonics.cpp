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
         {std::pair{"add addi addu addiu addui dadd daddi daddu daddui daddiu", Op::add},
          {"sub subi subu subui dsub dsubi dsubu dsubui", Op::sub},
          {"and andi", Op::bit_and},
          {"or ori nor", Op::bit_or},
          {"xor xori", Op::bit_xor},
          {"sll slli sllv dsll", Op::sll},
          {"srl srli srlv dsrl", Op::srl},
          {"sra srai srav dsra", Op::sra},
          {"addw addiw", Op::addw},
          {"subw", Op::subw},
          {"sllw slliw", Op::sllw},
          {"srlw srliw", Op::srlw},
          {"sraw sraiw", Op::sraw},
          {"slt slti", Op::slt},
          {"sltu sltiu", Op::sltu}}) {
        add(names, {Form::arithmetic, integer, operation});
    }
    all["nor"].reversed = true;
    add("mul mult multu multiply dmul dmult dmultu", {Form::arithmetic, multiply, Op::mul});
    for (const auto& [names, operation] : {std::pair{"mulw", Op::mulw},
                                           {"mulh", Op::mulh},
                                           {"mulhu", Op::mulhu},
                                           {"mulhsu", Op::mulhsu}}) {
        add(names, {Form::arithmetic, multiply, operation});
    }
    for (const auto& [names, operation] : {std::pair{"div divide ddiv", Op::div},
                                           {"divu ddivu", Op::divu},
                                           {"divw", Op::divw},
                                           {"divuw", Op::divuw},
                                           {"rem", Op::rem},
                                           {"remu", Op::remu},
                                           {"remw", Op::remw},
                                           {"remuw", Op::remuw}}) {
        add(names, {Form::arithmetic, divide, operation});
    }
    add("sgt", {Form::arithmetic, integer, Op::blt, true});
    add("sgtu", {Form::arithmetic, integer, Op::bltu, true});
    for (const auto& [names, operation] :
         {std::pair{"seq", Op::beq}, {"sne", Op::bne}, {"sge", Op::bge}}) {
        add(names, {Form::arithmetic, integer, operation});
    }
    add("sle", {Form::arithmetic, integer, Op::bge, true});
    for (const auto& [names, operation] : {std::pair{"seqz", Op::beq},
                                           {"snez", Op::bne},
                                           {"sgtz", Op::blt},
                                           {"negw", Op::subw},
                                           {"sext.w", Op::addw}}) {
        add(names, {Form::unary, integer, operation});
    }
    add("sltz", {Form::unary, integer, Op::blt, true});
    add("li la lla mv move mov mov.? fmv.? fmv.x.? fmv.?.x mtc1 mfc1", {Form::unary});
    add("neg negu", {Form::unary, integer, Op::sub});
    add("not", {Form::unary, integer, Op::bit_or, true});
    add("lui auipc", {Form::upper});
    add("mflo mfhi", {Form::from_hi_lo});
    add("fadd fsub fadd.? fsub.? add.? sub.? addd subd addf subf fmin.? fmax.? feq.? flt.? fle.?",
        {Form::arithmetic, float_add});
    add("fmul fmul.? mul.? mult.? multd muld multf", {Form::arithmetic, float_multiply});
    add("fdiv fdiv.? div.? divd divf", {Form::arithmetic, float_divide});
    add("fneg.? fabs.? neg.? abs.? fcvt.?.? fcvt.?.wu fcvt.wu.? fcvt.?.lu fcvt.lu.? cvt.?.?",
        {Form::unary, float_add});
    add("fsqrt.? sqrt.?", {Form::unary, float_divide});
    add("fmadd.? fmsub.? fnmadd.? fnmsub.? madd.? msub.?", {Form::fused, float_multiply});
    for (const auto& [loads, stores, operation] :
         {std::tuple{"lb", "sb", Op::lb},
          {"lh", "sh", Op::lh},
          {"lw", "sw", Op::lw},
          {"lbu", "", Op::lbu},
          {"lhu", "", Op::lhu},
          {"lwu flw l.s lwc1", "fsw s.s swc1", Op::lwu},
          {"load ld fld l.d ldc1", "store st sd fsd s.d sdc1", Op::ld}}) {
        add(loads, {Form::load, load, operation, false, riscv::bytes_of(operation)});
        add(stores, {Form::store, store, operation, false, riscv::bytes_of(operation)});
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
    add("j b jr jump tail ret", {Form::jump, branch});
    add("jal jalr call", {Form::call, branch});
    add("nop fence", {Form::nothing});
    add("ecall syscall trap", {Form::system});
    add("halt ebreak break", {Form::halt});
    return all;
}

} // namespace

std::optional<Mnemonic> mnemonic_named(const std::string& name) {
    static const std::map<std::string, Mnemonic> all = all_mnemonics();
    // In the table, `?` stands for any format suffix: s, d, w or l.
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

riscv::Operation word_form(riscv::Operation operation) {
    using Op = riscv::Operation;
    static const std::map<Op, Op> forms{{Op::add, Op::addw}, {Op::sub, Op::subw},
                                        {Op::sll, Op::sllw}, {Op::srl, Op::srlw},
                                        {Op::sra, Op::sraw}, {Op::mul, Op::mulw}};
    return forms.contains(operation) ? forms.at(operation) : operation;
}

std::vector<std::string> mnemonic_names() {
    std::vector<std::string> names;
    for (const auto& [name, mnemonic] : all_mnemonics()) {
        names.push_back(name.ends_with('?') ? name.substr(0, name.size() - 1) + "d" : name);
    }
    return names;
}

} // namespace strata::listing
