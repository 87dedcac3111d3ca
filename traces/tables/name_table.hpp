/// Numbers the distinct names in a file, such as the clients and paths of an access log.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace strata {

/// All names lie in one string, with an open-addressing hash table over them. Unlike a map of
/// strings, a table of millions grows and is freed quickly enough to answer Ctrl-C at once.
class NameTable {
public:
    /// A new name gets the next number, from 0.
    std::uint32_t number_of(std::string_view name) {
        if (2 * size() >= slots_.size()) {
            grow();
        }
        const auto hash = static_cast<std::uint32_t>(std::hash<std::string_view>()(name));
        for (std::size_t at = hash;; ++at) {
            Slot& slot = slots_[at & (slots_.size() - 1)];
            if (slot.number == Slot::unused) {
                slot = {hash, static_cast<std::uint32_t>(size())};
                starts_.push_back(text_.append(name).size());
                return slot.number;
            }
            if (slot.hash == hash && (*this)[slot.number] == name) {
                return slot.number;
            }
        }
    }

    std::size_t size() const { return starts_.size() - 1; }
    std::string_view operator[](std::size_t number) const {
        return {text_.data() + starts_[number], starts_[number + 1] - starts_[number]};
    }

private:
    struct Slot {
        static constexpr std::uint32_t unused = ~std::uint32_t{0};

        std::uint32_t hash = 0;
        std::uint32_t number = unused;
    };

    void grow() {
        std::vector<Slot> larger(slots_.empty() ? 16 : 2 * slots_.size());
        for (const Slot& slot : slots_) {
            if (slot.number != Slot::unused) {
                std::size_t at = slot.hash;
                while (larger[at & (larger.size() - 1)].number != Slot::unused) {
                    ++at;
                }
                larger[at & (larger.size() - 1)] = slot;
            }
        }
        slots_ = std::move(larger);
    }

    std::string text_;
    std::vector<std::size_t> starts_{0}; // the last entry is the end of the last name
    std::vector<Slot> slots_;            // a power of two, and at most half full
};

} // namespace strata
