/// Where a core meets the hierarchy, for instructions or for data: a TLB, then the first level.
#pragma once

#include <strata/memory/cache/cache.hpp>
#include <strata/memory/translation/page_table.hpp>

namespace strata {

class PortClient : public Client {
public:
    /// A request that missed the TLB now has its physical address.
    virtual void on_translated(std::uint32_t /*tag*/) {}
};

/// A TLB hit costs no time, since it overlaps the cache's own look-up.
class Port final : private Client {
public:
    /// `tlb` and `table` are null if addresses are physical.
    Port(Level& first, Cache* tlb, PageTable* table, TickQueue& events)
        : first_(first), cache_(dynamic_cast<Cache*>(&first)), tlb_(tlb), table_(table),
          events_(events) {}

    /// The level that supplies every answer that is not `pending`.
    LevelId first_level() const { return first_.id(); }

    /// The size of the blocks in which instructions are fetched, as a number of bits.
    unsigned line_bits() const { return cache_ == nullptr ? 6 : cache_->geometry().line_bits; }

    /// Requests that are still being translated count against the first level's queue.
    bool has_room() const {
        return cache_ != nullptr ? cache_->has_room_beside(translating_)
                                 : first_.has_room() && translating_ < uncached_queue;
    }

    /// Whether `has_room` can become true with no kernel event.
    bool has_backlog() const { return cache_ != nullptr && cache_->has_backlog(); }

    /// As `Level::access`, for a virtual address. `client` is null if nothing waits.
    Tick access(AccessKind kind, Address address, Address pc, PortClient* client,
                std::uint32_t tag) {
        if (tlb_ != nullptr) {
            if (!translate_newest(address)) [[unlikely]] {
                return access_through_tlb(kind, address, pc, client, tag);
            }
            tlb_->count_hit();
        } else {
            address ^= region_;
        }
        return access_physical(kind, address, pc, client, tag);
    }

    void warm(AccessKind kind, Address address, Address pc) {
        if (tlb_ == nullptr) {
            address ^= region_;
        } else if (!translate_newest(address) && !translate_at_once(address)) [[unlikely]] {
            tlb_->warm({address, pc, nullptr, 0, AccessKind::load, core_, space_});
            address = table_->translate(address, space_);
        }
        const Request request{address, pc, nullptr, 0, kind, core_, space_};
        if (cache_ == nullptr) {
            first_.warm(Request(request));
        } else if (!cache_->warm_newest(address, is_write(kind))) {
            cache_->warm(request);
        }
    }

    /// Sets the core and the address space that every request carries from now on.
    void identify(std::uint8_t core, std::uint16_t address_space) {
        core_ = core;
        space_ = address_space;
        region_ = Address{address_space} << region_shift;
        recent_ = {};
    }

    /// Drops the cached translation of `address`, whose page has left the TLB.
    void forget(Address address) { recent_for(tlb_->geometry().block_of(address)) = {}; }

private:
    static constexpr std::size_t uncached_queue = 64;
    static constexpr unsigned recent_bits = 7;
    /// With no translation, address spaces are kept apart by bits above the 57 that programs use.
    static constexpr unsigned region_shift = 57;

    /// A page's last known place in the TLB, and the value to XOR with its addresses to make them
    /// physical.
    struct CachedTranslation {
        Place place{Block{~Address{0}}}; // no page has this number
        Address difference = 0;
    };

    /// The index is a hash, since arrays that are traversed together often lie a power of two
    /// apart.
    CachedTranslation& recent_for(Block page) {
        return recent_[scatter(page) >> (64 - recent_bits)];
    }

    /// Translates `address` in place if its page is the MRU entry of its TLB set, and returns
    /// whether it did.
    bool translate_newest(Address& address) {
        const TagStore& tags = tlb_->tags();
        const Block page = tags.geometry().block_of(address);
        const CachedTranslation& recent = recent_for(page);
        if (recent.place.block != page || !tags.is_newest(recent.place) ||
            !tags.still_holds(recent.place)) [[unlikely]] {
            return false;
        }
        address ^= recent.difference;
        return true;
    }

    /// Translates `address` in place if it hits in the TLB, and returns whether it did.
    bool translate_at_once(Address& address) {
        TagStore& tags = tlb_->tags();
        const Block page = tags.geometry().block_of(address);
        CachedTranslation& recent = recent_for(page);
        if ((recent.place.block != page || !tags.still_holds(recent.place)) &&
            !find_page(address, recent)) [[unlikely]] {
            return false;
        }
        tags.touch(recent.place);
        address ^= recent.difference;
        return true;
    }

    Tick access_physical(AccessKind kind, Address address, Address pc, PortClient* client,
                         std::uint32_t tag) {
        const Tick ready =
            cache_ != nullptr ? cache_->hit_newest(address, is_write(kind)) : pending;
        return ready != pending ? ready : access_first(kind, address, pc, client, tag);
    }

    // The rest of `access` is out of line, so that the usual hit has few registers to save.
    Tick access_through_tlb(AccessKind kind, Address address, Address pc, PortClient* client,
                            std::uint32_t tag);
    Tick access_first(AccessKind kind, Address address, Address pc, PortClient* client,
                      std::uint32_t tag);

    bool find_page(Address address, CachedTranslation& recent);
    void translate(const Request& request);
    void on_reply(std::uint32_t index, Tick ready, LevelId source) override;
    void resume(std::uint64_t index);

    Level& first_;
    Cache* cache_; // `first_`, if it is a cache, which then needs no virtual call
    Cache* tlb_;
    PageTable* table_;
    TickQueue& events_;
    std::array<CachedTranslation, 1U << recent_bits> recent_;
    Pool<Request> waiting_;
    std::size_t translating_ = 0;
    std::uint8_t core_ = 0;
    std::uint16_t space_ = 0;
    Address region_ = 0;
};

} // namespace strata
