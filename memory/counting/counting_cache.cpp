#include <strata/memory/counting/counting_cache.hpp>

#include <algorithm>
#include <bit>

namespace strata {
namespace {

using Purpose = CountingCache::Purpose;

AccessKind access_kind(ReferenceKind kind, Purpose purpose) {
    if (purpose == Purpose::prefetch || purpose == Purpose::write_back) {
        return purpose == Purpose::prefetch ? AccessKind::prefetch : AccessKind::write_back;
    }
    if (kind == ReferenceKind::write) {
        return AccessKind::store;
    }
    return kind == ReferenceKind::fetch ? AccessKind::fetch : AccessKind::load;
}

ReferenceKind fetch_kind(ReferenceKind kind) {
    return kind == ReferenceKind::write ? ReferenceKind::read : kind;
}

/// The purpose of a write that is passed down to the next level: nothing waits for it.
Purpose passed_on(Purpose purpose) {
    return purpose == Purpose::demand ? Purpose::background : purpose;
}

Purpose fetch_purpose(Purpose purpose) {
    return purpose == Purpose::demand ? purpose : Purpose::background;
}

} // namespace

CountingCache::CountingCache(const CacheConfig& config, CountingCache* below,
                             CountingContext& context)
    : config_(config), below_(below), context_(context), tags_(config.geometry, config.replacement),
      sub_block_bits_(config.geometry.line_bits -
                      static_cast<unsigned>(std::countr_zero(config.sub_blocks))),
      dirty_(config.geometry.lines()),
      prefetcher_(config.prefetcher ? config.prefetcher(config.prefetch_shape()) : nullptr),
      classifier_(config.classify
                      ? std::make_unique<MissClassifier>(config, tags_.replacement().is_plain())
                      : nullptr),
      fast_path_(!needs_pc() && !classifier_ && context.observer == nullptr &&
                 !config.has_sub_blocks() && !config.write_through &&
                 config.allocation == Allocation::always && config.write_hits_refresh &&
                 config.inclusion == Inclusion::neither && !context.rules.write_back_first &&
                 !context.rules.whole_writes_fetch && !context.rules.whole_references &&
                 (below == nullptr || !below->exclusive())),
      states_(fast_path_ ? 0 : config.geometry.lines()) {
    if (below != nullptr) {
        below->above_.push_back(this);
        below->mru_blocks_.clear();
    }
    // With one-byte lines every number is a valid block, so none is left to mean "no block".
    if (fast_path_ && std::has_single_bit(config.geometry.sets) && config.geometry.line_bits > 0) {
        mru_blocks_.assign(2 * std::size_t{config.geometry.sets}, no_block);
    }
}

const Block* CountingCache::mru_blocks(ReferenceKind kind) const {
    return mru_blocks_.empty()
               ? nullptr
               : &mru_blocks_[kind == ReferenceKind::write ? config_.geometry.sets : 0];
}

inline CountingCache::Reply CountingCache::access_fast(ReferenceKind kind, Address address,
                                                       std::uint32_t size, Purpose purpose) {
    ++counts_.demand.accesses[kind];
    const Place place = tags_.find(config_.geometry.block_of(address));
    if (!place.hit()) {
        return miss_fast(kind, place.block, size == config_.geometry.line_bytes(), purpose);
    }
    tags_.touch(place);
    dirty_[place.line] |= kind == ReferenceKind::write ? 1 : 0;
    update_mru(place);
    return {};
}

[[gnu::noinline]] CountingCache::Reply CountingCache::miss_fast(ReferenceKind kind, Block block,
                                                                bool whole, Purpose purpose) {
    const Geometry& geometry = config_.geometry;
    const auto line = static_cast<std::uint32_t>(geometry.line_bytes());
    const bool write = kind == ReferenceKind::write;
    ++counts_.demand.misses.all[kind];
    Reply reply;
    if (!write || !whole) {
        reply = send(fetch_kind(kind), geometry.address_of(block), line, fetch_purpose(purpose));
    }
    Place place{block, geometry.set_of(block)};
    const std::optional<Block> evicted = tags_.fill(place);
    const bool was_dirty = std::exchange(dirty_[place.line], write ? 1 : 0) != 0;
    update_mru(place);
    if (!evicted) {
        return reply;
    }
    ++counts_.evictions;
    if (was_dirty) {
        ++counts_.writebacks;
        send(ReferenceKind::write, geometry.address_of(*evicted), line, Purpose::write_back);
    }
    return reply;
}

CountingCache::Reply CountingCache::access(ReferenceKind kind, Address address, std::uint32_t size,
                                           Purpose purpose) {
    const std::uint64_t line = config_.geometry.line_bytes();
    size = std::max(size, 1U);
    if (fast_path_ && (address & (line - 1)) + size <= line) [[likely]] {
        return access_fast(kind, address, size, purpose);
    }
    return access_in_pieces({kind, address, size, purpose});
}

CountingCache::Reply CountingCache::access_in_pieces(Piece rest) {
    const std::uint64_t line = config_.geometry.line_bytes();
    for (Reply total;; ++counts_.straddles) {
        Piece piece = rest;
        piece.size = static_cast<std::uint32_t>(
            std::min<std::uint64_t>(rest.size, line - (rest.address & (line - 1))));
        const Reply reply = fast_path_
                                ? access_fast(piece.kind, piece.address, piece.size, piece.purpose)
                                : access_in_general(piece);
        total = {total.penalty + reply.penalty, reply.dirty};
        rest.address += piece.size;
        rest.size -= piece.size;
        if (rest.size == 0) {
            return total;
        }
    }
}

CountingCache::Reply CountingCache::access_in_general(const Piece& piece) {
    AccessObserver* const observer = context_.observer;
    AccessEvent event{piece.kind, piece.address, piece.purpose == Purpose::prefetch};
    bool first_use = false;
    if (observer != nullptr) {
        observer->on_begin();
    }
    const Reply reply = access_line(piece, event, first_use);
    if (observer != nullptr) {
        observer->on_end(*this, event);
    }
    if (prefetcher_ && piece.purpose <= Purpose::background && piece.kind != ReferenceKind::misc) {
        const std::uint32_t size = 1U << sub_block_bits_;
        const PrefetchTrigger trigger{piece.address, context_.pc,
                                      access_kind(piece.kind, piece.purpose), event.hit, first_use};
        for (const Address target : prefetcher_->targets_for(trigger)) {
            access_in_general(
                {fetch_kind(piece.kind), target & ~Address{size - 1}, size, Purpose::prefetch});
        }
    }
    return reply;
}

CountingCache::Reply CountingCache::access_line(const Piece& piece, AccessEvent& event,
                                                bool& first_use) {
    const bool write = piece.kind == ReferenceKind::write;
    const bool prefetch = piece.purpose == Purpose::prefetch;
    const SubBlocks wanted = sub_blocks_of(piece.address, piece.size);
    const bool whole = ((piece.address | piece.size) & ((Address{1} << sub_block_bits_) - 1)) == 0;
    const bool allocates = exclusive() ? prefetch
                                       : !write || config_.allocation == Allocation::always ||
                                             (config_.allocation == Allocation::if_whole && whole);
    Place place = tags_.find(config_.geometry.block_of(piece.address));
    event.had_line = place.hit();
    event.hit = place.hit() && (wanted & ~states_[place.line].valid) == 0;
    look_ahead(place.block);
    count(piece, allocates, event);
    if (!place.hit() && !allocates) {
        return write ? send(piece.kind, piece.address, piece.size, passed_on(piece.purpose))
                     : fetch(piece);
    }
    if (place.hit() && (!write || config_.write_hits_refresh)) {
        tags_.touch(place, context_.pc, access_kind(piece.kind, piece.purpose));
    }

    const bool fetches =
        !event.hit && allocates && (!write || !whole || context_.rules.whole_writes_fetch);
    std::optional<Victim> victim;
    Reply reply = fetch_and_fill(piece, place, fetches, victim);
    if (victim) {
        event.evicted = victim->block;
        event.evicted_dirty = victim->dirty != 0;
    }
    LineState& state = states_[place.line];
    dirty_[place.line] |=
        std::exchange(reply.dirty, false) || (write && !config_.write_through) ? wanted : 0;
    if (prefetch) {
        state.prefetched |= wanted & ~state.valid;
    } else {
        first_use = event.hit && (state.referenced & wanted) == 0;
        counts_.useful_prefetches +=
            event.hit && !is_victim(access_kind(piece.kind, piece.purpose))
                ? static_cast<unsigned>(std::popcount(state.prefetched & wanted))
                : 0;
        state.prefetched &= ~wanted;
        state.referenced |= wanted;
    }
    state.valid |= wanted;
    if (exclusive() && !write && !prefetch) {
        reply.dirty = remove(place) != 0;
    }
    if (write && config_.write_through) {
        send(piece.kind, piece.address, piece.size, passed_on(piece.purpose));
    }
    if (victim && !context_.rules.write_back_first) {
        send_victim_down(*victim);
    }
    return reply;
}

/// Fetches from below if `fetches` is set, and allocates a line if the access has none.
CountingCache::Reply CountingCache::fetch_and_fill(const Piece& piece, Place& place, bool fetches,
                                                   std::optional<Victim>& victim) {
    const AccessKind kind = access_kind(piece.kind, piece.purpose);
    if (!place.hit() && context_.rules.write_back_first) {
        victim = fill(place, kind);
        if (victim) {
            send_victim_down(*victim);
        }
    }
    const Reply reply = fetches ? fetch(piece) : Reply{};
    // An inclusive level below may have back-invalidated the line during the fetch.
    if (place.hit() && !tags_.at(place.set, place.way).hit()) {
        place.way = no_way;
    }
    if (!place.hit()) {
        const std::optional<Victim> displaced = fill(place, kind);
        victim = displaced ? displaced : victim;
    }
    return reply;
}

CountingCache::Reply CountingCache::fetch(const Piece& piece) {
    const Address unit = Address{1} << sub_block_bits_;
    const Address first = piece.address & ~(unit - 1);
    const Address size = (piece.address - first + piece.size + unit - 1) & ~(unit - 1);
    ++(piece.purpose == Purpose::prefetch ? counts_.prefetches : counts_.uncovered);
    return send(fetch_kind(piece.kind), first, static_cast<std::uint32_t>(size),
                fetch_purpose(piece.purpose));
}

void CountingCache::count(const Piece& piece, bool allocates, AccessEvent& event) {
    AccessCounts& counts = event.prefetch ? counts_.prefetch : counts_.demand;
    const Counter line_miss = event.had_line ? 0 : 1;
    ++counts.accesses[piece.kind];
    counts.misses.all[piece.kind] += event.hit ? 0 : 1;
    counts.line_misses.all[piece.kind] += line_miss;
    if (!classifier_) {
        return;
    }
    const MissClassifier::Classes classes = classifier_->access(
        config_.geometry.block_of(piece.address), sub_blocks_of(piece.address, piece.size),
        allocates, piece.kind != ReferenceKind::write || config_.write_hits_refresh, !event.hit);
    if (exclusive() && !event.prefetch && piece.kind != ReferenceKind::write) {
        classifier_->remove(config_.geometry.block_of(piece.address));
    }
    if (!event.hit) {
        event.miss_class = classes.miss;
        ++counts.misses.by_class[static_cast<std::size_t>(classes.miss)][piece.kind];
        counts.line_misses.by_class[static_cast<std::size_t>(classes.line_miss)][piece.kind] +=
            line_miss;
    }
}

std::uint64_t CountingCache::access_whole(ReferenceKind kind, Address address, std::uint32_t size) {
    const Geometry& geometry = config_.geometry;
    const Block last = geometry.block_of(address + std::max(size, 1U) - 1);
    AccessEvent event{.kind = kind, .address = address, .had_line = true, .hit = true};
    for (Address at = address;; at += geometry.line_bytes()) {
        Place place = tags_.find(geometry.block_of(at));
        const bool hit = place.hit();
        look_ahead(place.block);
        if (classifier_) {
            const MissClass found = classifier_->access(place.block, 1, true, true, !hit).miss;
            event.miss_class = hit || event.miss_class ? event.miss_class : found;
        }
        if (hit) {
            tags_.touch(place, context_.pc, access_kind(kind, Purpose::demand));
        } else if (const auto victim = fill(place, access_kind(kind, Purpose::demand))) {
            event.evicted = victim->block;
        }
        event.had_line = event.hit = event.hit && hit;
        counts_.bytes_read += hit ? 0 : geometry.line_bytes();
        if (!hit && below_ == nullptr) {
            context_.use_memory(ReferenceKind::read, geometry.line_bytes());
        }
        if (place.block == last) {
            break;
        }
    }
    ++counts_.demand.accesses[kind];
    if (event.miss_class) {
        ++counts_.demand.misses.by_class[static_cast<std::size_t>(*event.miss_class)][kind];
    }
    if (context_.observer != nullptr) {
        context_.observer->on_begin();
    }
    std::uint64_t penalty = 0;
    if (!event.hit) {
        ++counts_.demand.misses.all[kind];
        penalty = below_ == nullptr
                      ? context_.memory_latency
                      : below_->config_.latency + below_->access_whole(kind, address, size);
    }
    if (context_.observer != nullptr) {
        context_.observer->on_end(*this, event);
    }
    counts_.penalty += penalty;
    return penalty;
}

void CountingCache::look_ahead(Block block) {
    if (recording_ != nullptr) {
        recording_->push_back(block);
    }
    if (!future_.empty()) {
        tags_.replacement().foresee(future_.front());
        future_ = future_.subspan(1);
    }
}

SubBlocks CountingCache::sub_blocks_of(Address address, std::uint32_t size) const {
    const Address offset = address & (config_.geometry.line_bytes() - 1);
    return static_cast<SubBlocks>((std::uint64_t{2} << ((offset + size - 1) >> sub_block_bits_)) -
                                  (std::uint64_t{1} << (offset >> sub_block_bits_)));
}

} // namespace strata
