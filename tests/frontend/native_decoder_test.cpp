#include "scratch_file.hpp"
#include <strata/frontend/native/native_decoder.hpp>

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include <numeric>
#include <set>

namespace strata::test {
namespace {

using Architecture = NativeDecoder::Architecture;

/// "class: written <- read", with the registers in alphabetical order.
std::string decoded(Architecture architecture, const std::string& line) {
    const bool x86 = architecture == Architecture::x86_64;
    const ScratchFile source((x86 ? ".intel_syntax noprefix\n" : "") + line + "\n");
    const ScratchFile code("");
    const std::string command =
        fmt::format("{0}-linux-gnu-as {1} -o {2} && {0}-linux-gnu-objcopy -O binary -j .text {2}",
                    x86 ? "x86_64" : "aarch64", source.path(), code.path());
    REQUIRE(std::system(command.c_str()) == 0);
    const std::string bytes(std::istreambuf_iterator<char>(std::ifstream(code.path()).rdbuf()), {});
    const NativeDecoder decoder(architecture);
    const Instruction record = decoder.decode(as_bytes(bytes), 0x1000).record;
    const auto list = [&](std::span<const Register> registers) {
        std::set<std::string> names;
        for (const Register each : registers) {
            names.insert(each == no_register ? "" : " " + decoder.register_names()[each]);
        }
        return std::accumulate(names.begin(), names.end(), std::string());
    };
    return fmt::format("{}:{} <-{}",
                       record.branch == BranchKind::none ? name_of(record.kind)
                                                         : name_of(record.branch),
                       list(record.destinations), list(record.sources));
}

} // namespace

TEST_CASE("x86-64 instructions have their class and whole registers", "[frontend]") {
    const auto [line, expected] = GENERATE(table<std::string, std::string>(
        {{"add sil, r9b", "integer: flags rsi <- r9 rsi"},
         {"add ah, bl", "integer: flags rax <- rax rbx"},
         {"mov [rsi + 8 * rcx], edx", "integer: <- rcx rdx rsi"},
         {"mov eax, [rip + 4]", "integer: rax <-"},
         {"xor eax, eax", "integer: flags rax <-"},
         {"test al, 1", "integer: flags <- rax"},
         {"cmp rdi, r15", "integer: flags <- r15 rdi"},
         {"cmovl rbx, rcx", "integer: rbx <- flags rbx rcx"},
         {"nop dword ptr [rax + rax]", "integer: <-"},
         {"imul rbx, rcx", "multiply: flags rbx <- rbx rcx"},
         {"div rcx", "divide: flags rax rdx <- rax rcx rdx"},
         {"addsd xmm1, xmm2", "float_add: xmm1 <- xmm1 xmm2"},
         {"vfmadd231pd ymm1, ymm2, ymm3", "float_multiply: xmm1 <- xmm1 xmm2 xmm3"},
         {"sqrtpd xmm0, xmm9", "float_divide: xmm0 <- xmm9"},
         {"push rbp", "integer: rsp <- rbp rsp"},
         {"jne .", "conditional: <- flags"},
         {"notrack jmp rax", "indirect_jump: <- rax"},
         {"call .", "direct_call: rsp <- rsp"},
         {"ret", "return: rsp <- rsp"}}));
    INFO(line);
    CHECK(decoded(Architecture::x86_64, line) == expected);
}

TEST_CASE("AArch64 instructions have their class and whole registers", "[frontend]") {
    const auto [line, expected] = GENERATE(table<std::string, std::string>(
        {{"adds w0, w1, w30", "integer: flags x0 <- x1 x30"},
         {"cmp x3, #4", "integer: flags <- x3"},
         {"csel x0, x1, xzr, lt", "integer: x0 <- flags x1"},
         {"movk x5, #1, lsl #16", "integer: x5 <- x5"},
         {"ldr d1, [x2, x3, lsl #3]", "integer: v1 <- x2 x3"},
         {"ldp x29, x30, [sp], #16", "integer: sp x29 x30 <- sp"},
         {"stp x19, x20, [sp, #-32]!", "integer: sp <- sp x19 x20"},
         {"stxr w1, x2, [x3]", "integer: x1 <- x2 x3"},
         {"madd x0, x1, x2, x3", "multiply: x0 <- x1 x2 x3"},
         {"udiv w0, w1, w2", "divide: x0 <- x1 x2"},
         {"fadd s0, s1, s2", "float_add: v0 <- v1 v2"},
         {"fmla v0.2d, v1.2d, v31.2d", "float_multiply: v0 <- v0 v1 v31"},
         {"fsqrt d4, d5", "float_divide: v4 <- v5"},
         {"b.ne .", "conditional: <- flags"},
         {"tbz w7, #3, .", "conditional: <- x7"},
         {"bl .", "direct_call: x30 <-"},
         {"blr x8", "indirect_call: x30 <- x8"},
         {"ret", "return: <- x30"}}));
    INFO(line);
    CHECK(decoded(Architecture::aarch64, line) == expected);
}

} // namespace strata::test
