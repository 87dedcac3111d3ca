/// A cache that takes no time: each access runs through all the levels below before the next.
#pragma once

#include <strata/memory/counting/counting_config.hpp>
#include <strata/memory/counting/miss_classifier.hpp>

namespace strata {

class CountingCache;

/// What one access did to one line.
struct AccessEvent {
    ReferenceKind kind;
    Address address;
    bool prefetch = false;
    bool victim_from_above = false;
    bool had_line = false;
    bool hit = false;
    std::optional<MissClass> miss_class;
    std::optional<Block> evicted;
    bool evicted_dirty = false;
};

/// Calls nest: what an access does below lies between its own two.
class AccessObserver {
public:
    virtual ~AccessObserver() = default;

    virtual void on_begin() = 0;
    virtual void on_end(const CountingCache& cache, const AccessEvent& event) = 0;
    /// A dirty or clean line of `cache` was lost to inclusion or to an invalidate record.
    virtual void on_removed(const CountingCache& cache, Block block) = 0;
};

/// What all the levels of a hierarchy share.
struct CountingContext {
    CountingRules rules;
    std::uint32_t memory_latency = 0;
    MemoryCounts memory;
    Address instruction = 0; ///< that made the present reference, where a policy could care
    AccessObserver* observer = nullptr;

    void use_memory(ReferenceKind kind, std::uint64_t bytes) {
        const bool write = kind == ReferenceKind::write;
        ++(write ? memory.writes : memory.reads);
        (write ? memory.bytes_written : memory.bytes_read) += bytes;
    }
};

class CountingCache {
public:
    /// Why a level is accessed. Only for the first does anything wait.
    enum class Purpose : std::uint8_t { awaited, background, prefetch, write_back };

    struct Reply {
        std::uint64_t penalty = 0; ///< cycles waited below the level that was asked
        bool dirty = false;        ///< the line that an exclusive level gave up is
    };

    /// `below` is null if that is memory.
    CountingCache(const CacheConfig& config, CountingCache* below, CountingContext& context);

    const CacheConfig& config() const { return config_; }
    const TagStore& tags() const { return tags_; }
    CacheCounts& counts() { return counts_; }
    const CacheCounts& counts() const { return counts_; }
    bool is_dirty(const Place& place) const { return dirty_[place.line] != 0; }

    /// Whether it needs to know which instruction made a reference.
    bool wants_instructions() const { return prefetcher_ || !tags_.replacement().is_plain(); }

    /// A read, write, fetch or misc access of any size; 0 counts as 1.
    Reply access(ReferenceKind kind, Address address, std::uint32_t size, Purpose purpose);

    /// The same under `CountingRules::whole_references`. Returns the penalty.
    std::uint64_t access_whole(ReferenceKind kind, Address address, std::uint32_t size);

    /// Of the line that holds an address, or with none of all lines; at this level only.
    void copy_back(std::optional<Address> address);
    void invalidate(std::optional<Address> address);

    /// For each set, the block that a read, or a write, would hit while changing nothing. A caller
    /// may count such an access itself and spare the look-up. Null if that cannot be known.
    const Block* repeatable(ReferenceKind kind) const;

    /// A policy that sees the future needs a run that records the accesses, and then one that is
    /// given, for each of them, the number of the next to the same block.
    bool sees_future() const { return tags_.replacement().sees_future(); }
    void record_into(std::vector<Block>& blocks) { recording_ = &blocks; }
    void foresee(std::span<const std::uint64_t> next_uses) { future_ = next_uses; }

private:
    friend class StagedPass;

    static constexpr Block no_block{~std::uint64_t{0}};

    /// The part of an access that lies in one line.
    struct Piece {
        ReferenceKind kind;
        Address address;
        std::uint32_t size;
        Purpose purpose;
    };
    struct Victim {
        Block block;
        SubBlocks dirty;
    };
    struct LineState {
        SubBlocks valid = 0;
        SubBlocks referenced = 0;
        SubBlocks prefetched = 0; // and not yet asked for
    };

    void note_repeatable(const Place& place) {
        if (!repeatable_.empty()) {
            repeatable_[place.set] = place.hit() ? place.block : no_block;
            repeatable_[config_.geometry.sets + place.set] =
                place.hit() && is_dirty(place) ? place.block : no_block;
        }
    }

    Reply send(ReferenceKind kind, Address address, std::uint32_t size, Purpose purpose) {
        (kind == ReferenceKind::write ? counts_.bytes_written : counts_.bytes_read) += size;
        Reply reply;
        if (below_ == nullptr) {
            context_.use_memory(kind, size);
        } else {
            reply = below_->access(kind, address, size, purpose);
        }
        if (purpose == Purpose::awaited) {
            reply.penalty += below_ == nullptr ? context_.memory_latency : below_->config_.latency;
            counts_.penalty += reply.penalty;
        }
        return reply;
    }

    Reply access_in_pieces(Piece rest);
    Reply access_usual(ReferenceKind kind, Address address, std::uint32_t size, Purpose purpose);
    Reply miss_usual(ReferenceKind kind, Block block, bool whole, Purpose purpose);
    Reply access_in_general(const Piece& piece);
    Reply access_line(const Piece& piece, AccessEvent& event, bool& first_use);
    Reply bring_in(const Piece& piece, Place& place, bool fetches, std::optional<Victim>& victim);
    void count(const Piece& piece, bool allocates, AccessEvent& event);
    void look_ahead(Block block);
    Reply fetch(const Piece& piece);
    std::optional<Victim> fill(Place& place, AccessKind kind);
    void dispose(const Victim& victim);
    void write_back(Block block, SubBlocks dirty);
    void take_victim(Block block, bool dirty);
    SubBlocks remove(const Place& place);
    bool remove_copies_above(Address address, std::uint64_t bytes);
    SubBlocks sub_blocks_of(Address address, std::uint32_t size) const;
    SubBlocks all_sub_blocks() const { return ~SubBlocks{0} >> (32 - config_.sub_blocks); }
    bool exclusive() const { return config_.inclusion == Inclusion::exclusive; }

    CacheConfig config_;
    CountingCache* below_;
    std::vector<CountingCache*> above_;
    CountingContext& context_;
    TagStore tags_;
    unsigned sub_block_bits_;
    std::vector<SubBlocks> dirty_;
    std::unique_ptr<Prefetcher> prefetcher_;
    std::unique_ptr<MissClassifier> classifier_;
    /// A write-back, write-allocate cache with no feature that needs `states_`. It has a short path
    /// of its own, which the general one must equal.
    bool usual_;
    std::vector<LineState> states_;
    std::vector<Block> repeatable_; // for reads, and then for writes
    std::vector<Block>* recording_ = nullptr;
    std::span<const std::uint64_t> future_;
    CacheCounts counts_;
};

} // namespace strata
