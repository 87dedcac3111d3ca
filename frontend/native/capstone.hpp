/// The Capstone library, open for one architecture.
#pragma once

#include <strata/traces/input/byte_source.hpp>

#include <capstone/capstone.h>

namespace strata {

/// The library is loaded only when needed, since relocating its tables would double the start-up
/// time of every command.
class Capstone {
public:
    /// Throws `Error` if the library is missing.
    Capstone(cs_arch architecture, cs_mode mode);
    Capstone(const Capstone&) = delete;
    Capstone& operator=(const Capstone&) = delete;
    ~Capstone();

    /// Returns null for an unknown instruction. The result is valid until the next call.
    const cs_insn* decode(Bytes bytes, std::uint64_t address) const;

    struct RegisterAccesses {
        std::vector<std::uint16_t> read;
        std::vector<std::uint16_t> written;
    };
    /// The registers that the instruction reads and writes, explicitly or implicitly.
    RegisterAccesses accesses(const cs_insn& instruction) const;

private:
    template <class Function>
    Function* find(const char* name) const;

    std::unique_ptr<void, int (*)(void*)> library_;
    decltype(&cs_disasm_iter) disassemble_;
    decltype(&cs_regs_access) list_registers_;
    decltype(&cs_free) free_;
    decltype(&cs_close) close_;
    csh handle_ = 0;
    cs_insn* scratch_ = nullptr;
};

} // namespace strata
