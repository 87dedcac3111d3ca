#include <strata/frontend/riscv/translator.hpp>
#include <strata/frontend/riscv/x86_steps.hpp>
#include <strata/kernel/error.hpp>

#include <sys/mman.h>
#include <unistd.h>

namespace strata::riscv {

Translator::Translator(std::size_t capacity) : room_(capacity * longest_x86_step) {
#if defined(__x86_64__)
    void* const found = mmap(nullptr, room_, PROT_READ | PROT_EXEC,
                             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    code_ = found == MAP_FAILED ? nullptr : static_cast<std::uint8_t*>(found);
#endif
}

Translator::~Translator() {
    if (code_ != nullptr) {
        munmap(code_, room_);
    }
}

void Translator::translate(std::span<Step> steps, std::span<const Decoded> decoded) {
    if (code_ == nullptr || done_ == steps.size()) {
        return;
    }
    // The code is never writable and executable at once.
    const std::size_t start = used_ - used_ % static_cast<std::size_t>(getpagesize());
    const std::size_t most = (steps.size() - done_) * longest_x86_step;
    const auto allow = [&, length = used_ - start + most](int permissions) {
        if (mprotect(code_ + start, length, PROT_READ | permissions) != 0) {
            throw Error("cannot translate the program's code: " + system_reason());
        }
    };
    allow(PROT_WRITE);
#if defined(__x86_64__)
    used_ += write_x86_steps(steps.subspan(done_), decoded.subspan(done_), {code_ + used_, most});
#endif
    allow(PROT_EXEC);
    done_ = steps.size();
}

} // namespace strata::riscv
