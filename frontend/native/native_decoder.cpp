#include <strata/frontend/native/capstone.hpp>
#include <strata/frontend/native/native_decoder.hpp>

#include <algorithm>

namespace strata {

NativeDecoder::NativeDecoder(Architecture architecture)
    : architecture_(architecture),
      capstone_(architecture == Architecture::x86_64
                    ? std::make_unique<Capstone>(CS_ARCH_X86, CS_MODE_64)
                    : std::make_unique<Capstone>(CS_ARCH_ARM64, CS_MODE_ARM)) {}

NativeDecoder::~NativeDecoder() = default;

NativeDecoder::Decoded NativeDecoder::decode(Bytes bytes, Address address) const {
    Decoded decoded{{.address = address, .length = static_cast<std::uint8_t>(bytes.size())},
                    "(unknown)"};
    const cs_insn* const found = capstone_->decode(bytes, address);
    decoded.known = found != nullptr;
    if (decoded.known) {
        decoded.text =
            std::string(found->mnemonic) + (found->op_str[0] == 0 ? "" : " ") + found->op_str;
        architecture_ == Architecture::x86_64 ? x86::describe(*capstone_, *found, decoded.record)
                                              : aarch64::describe(*found, decoded.record);
    }
    if (decoded.record.branch != BranchKind::none) {
        decoded.record.kind = InstructionClass::branch;
    }
    return decoded;
}

RegisterRoles NativeDecoder::roles() const {
    return {architecture_ == Architecture::x86_64 ? x86::stack_pointer : aarch64::stack_pointer};
}

std::vector<std::string> NativeDecoder::register_names() const {
    return architecture_ == Architecture::x86_64 ? x86::register_names()
                                                 : aarch64::register_names();
}

void add_register(std::span<Register> list, Register name) {
    const auto place = std::find_if(list.begin(), list.end(), [&](Register each) {
        return each == name || each == no_register;
    });
    if (place != list.end()) {
        *place = name;
    }
}

bool starts_with_any(std::string_view word, std::string_view prefixes) {
    while (!prefixes.empty()) {
        const std::size_t end = std::min(prefixes.find(' '), prefixes.size());
        if (word.starts_with(prefixes.substr(0, end))) {
            return true;
        }
        prefixes.remove_prefix(std::min(end + 1, prefixes.size()));
    }
    return false;
}

} // namespace strata
