/// The mapping from virtual pages to physical frames, and where its own entries lie in memory.
#pragma once

#include <strata/traces/records.hpp>

#include <unordered_map>

namespace strata {

struct PageTableConfig {
    unsigned page_bits = 12;
    unsigned levels = 4;
    bool frame_per_entry = false; ///< no two entries share a frame, and so none share a line
    std::uint64_t seed = 1;
};

/// Each address space has its own table. A page gets a frame when it is first touched, and frames
/// are handed out in an order that the seed shuffles. Level 1 holds the leaf entries, which map
/// pages.
class PageTable {
public:
    struct Found {
        Address address;
        bool created; ///< this call allocated the frame, which is a page fault
    };

    explicit PageTable(const PageTableConfig& config) : config_(config) {}

    const PageTableConfig& config() const { return config_; }

    Address translate(Address address, std::uint16_t space) {
        const std::uint64_t page = address >> config_.page_bits;
        Recent& recent = recent_[(page + space * recent_spread) % recent_.size()];
        if (recent.page != page || recent.space != space) [[unlikely]] {
            recent = {page, frame(address, space).address, space};
        }
        return recent.frame | offset(address);
    }

    /// The start of the frame that holds `address`.
    Found frame(Address address, std::uint16_t space);

    /// The entry that a walk for `address` reads at `level`.
    Found entry(Address address, std::uint16_t space, unsigned level);

    /// How many low bits of an address lie below those that select its entry at `level`.
    unsigned bits_below(unsigned level) const {
        return std::min(63U, config_.page_bits + (level - 1) * (config_.page_bits - entry_bits));
    }

    Address offset(Address address) const {
        return address & ((Address{1} << config_.page_bits) - 1);
    }

private:
    static constexpr unsigned entry_bits = 3;
    /// Programs use the same page numbers, so this offset keeps address spaces from colliding in
    /// `recent_`.
    static constexpr std::uint64_t recent_spread = 633;

    /// A cached translation, which saves most look-ups in the hash table.
    struct Recent {
        std::uint64_t page = ~std::uint64_t{0};
        Address frame = 0;
        std::uint16_t space = 0;
    };
    struct Key {
        std::uint64_t number;
        std::uint16_t space;
        std::uint16_t level;
        bool operator==(const Key&) const = default;
    };
    struct Hash {
        std::size_t operator()(const Key& key) const {
            return key.number + (std::size_t{key.space} * 16 + key.level) * 0x9e3779b97f4a7c15;
        }
    };

    Found find_or_create(const Key& key);
    std::uint64_t shuffle(std::uint64_t count) const;

    PageTableConfig config_;
    std::array<Recent, 1024> recent_;
    std::unordered_map<Key, Address, Hash> frames_;
};

} // namespace strata
