#include <strata/frontend/native/capstone.hpp>
#include <strata/kernel/error.hpp>

#include <dlfcn.h>

namespace strata {
namespace {

[[noreturn]] void refuse() {
    throw Error("decoding a native program needs Capstone; install the package libcapstone" +
                std::to_string(CS_API_MAJOR));
}

} // namespace

template <class Function>
Function* Capstone::find(const char* name) const {
    void* const found = library_ ? dlsym(library_.get(), name) : nullptr;
    if (found == nullptr) {
        refuse();
    }
    return reinterpret_cast<Function*>(found);
}

Capstone::Capstone(cs_arch architecture, cs_mode mode)
    : library_(dlopen(("libcapstone.so." + std::to_string(CS_API_MAJOR)).c_str(), RTLD_NOW),
               dlclose),
      disassemble_(find<decltype(cs_disasm_iter)>("cs_disasm_iter")),
      list_registers_(find<decltype(cs_regs_access)>("cs_regs_access")),
      free_(find<decltype(cs_free)>("cs_free")), close_(find<decltype(cs_close)>("cs_close")) {
    if (find<decltype(cs_open)>("cs_open")(architecture, mode, &handle_) != CS_ERR_OK) {
        refuse();
    }
    // The details have to be on before cs_malloc, which makes room for them.
    const cs_err details =
        find<decltype(cs_option)>("cs_option")(handle_, CS_OPT_DETAIL, CS_OPT_ON);
    scratch_ = details == CS_ERR_OK ? find<decltype(cs_malloc)>("cs_malloc")(handle_) : nullptr;
    if (scratch_ == nullptr) {
        close_(&handle_);
        if (details != CS_ERR_OK) {
            refuse();
        }
        throw std::bad_alloc();
    }
}

Capstone::~Capstone() {
    free_(scratch_, 1);
    close_(&handle_);
}

const cs_insn* Capstone::decode(Bytes bytes, std::uint64_t address) const {
    const std::uint8_t* next = bytes.data();
    std::size_t left = bytes.size();
    return disassemble_(handle_, &next, &left, &address, scratch_) ? scratch_ : nullptr;
}

Capstone::RegisterAccesses Capstone::accesses(const cs_insn& instruction) const {
    cs_regs read{};
    cs_regs written{};
    std::uint8_t reads = 0;
    std::uint8_t writes = 0;
    if (list_registers_(handle_, &instruction, read, &reads, written, &writes) != CS_ERR_OK) {
        return {};
    }
    return {{read, read + reads}, {written, written + writes}};
}

} // namespace strata
