/// Translates threaded-code steps to host machine code, which saves the dispatch between them.
#pragma once

#include <strata/frontend/riscv/quick_steps.hpp>

namespace strata::riscv {

/// A translated step behaves exactly as before, and falls back on its interpreter handler for
/// anything unusual. Nothing is translated on a host that is not x86-64 or that forbids generated
/// code.
class Translator {
public:
    /// The translator has room for `capacity` steps between calls of `forget`.
    explicit Translator(std::size_t capacity);
    Translator(const Translator&) = delete;
    Translator& operator=(const Translator&) = delete;
    ~Translator();

    /// `steps` and `decoded` hold whole blocks, at the same indices. Steps that are translated
    /// already are skipped.
    void translate(std::span<Step> steps, std::span<const Decoded> decoded);

    /// Discards all translations. No step that was translated may run afterwards.
    void forget() { done_ = used_ = 0; }

private:
    std::size_t room_;
    std::uint8_t* code_ = nullptr;
    std::size_t used_ = 0;
    std::size_t done_ = 0; // the number of steps translated
};

} // namespace strata::riscv
