/// x86-64 and AArch64 instructions as the core sees them, through Capstone.
#pragma once

#include <strata/traces/input/byte_source.hpp>
#include <strata/traces/records.hpp>

struct cs_insn;

namespace strata {

class Capstone;

/// A sub-register counts as its whole register, and all the flags count as one register.
class NativeDecoder {
public:
    enum class Architecture { x86_64, aarch64 };

    struct Decoded {
        Instruction record; ///< with no memory operands, and not taken
        std::string text;
        bool known = true; ///< an unknown instruction counts as integer work on no register
    };

    explicit NativeDecoder(Architecture architecture);
    NativeDecoder(const NativeDecoder&) = delete;
    NativeDecoder& operator=(const NativeDecoder&) = delete;
    ~NativeDecoder();

    Decoded decode(Bytes bytes, Address address) const;

    RegisterRoles roles() const;
    std::vector<std::string> register_names() const;

private:
    Architecture architecture_;
    std::unique_ptr<Capstone> capstone_;
};

/// x86.cpp and aarch64.cpp each provide these for their architecture.
namespace x86 {
inline constexpr Register stack_pointer = 4;
void describe(const Capstone& capstone, const cs_insn& instruction, Instruction& record);
std::vector<std::string> register_names();
} // namespace x86

namespace aarch64 {
inline constexpr Register stack_pointer = 31;
void describe(const cs_insn& instruction, Instruction& record);
std::vector<std::string> register_names();
} // namespace aarch64

/// Appends `name` to the list, unless it is there already, is `no_register`, or does not fit.
void add_register(std::span<Register> list, Register name);

/// Whether `word` starts with any of the `prefixes`, which spaces separate.
bool starts_with_any(std::string_view word, std::string_view prefixes);

} // namespace strata
