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

/// The calls nest: what an access causes in lower levels is reported between its own `on_begin` and
/// `on_end`.
class AccessObserver {
public:
    virtual ~AccessObserver() = default;

    virtual void on_begin() = 0;
    virtual void on_end(const CountingCache& cache, const AccessEvent& event) = 0;
    /// A line of `cache`, dirty or clean, was back-invalidated or removed by an invalidate record.
    virtual void on_removed(const CountingCache& cache, Block block) = 0;
};

/// What all the levels of a hierarchy share.
struct CountingContext {
    CountingRules rules;
    std::uint32_t memory_latency = 0;
    MemoryCounts memory;
    Address pc = 0; ///< the PC of the present reference, kept only if a policy needs it
    AccessObserver* observer = nullptr;

    void use_memory(ReferenceKind kind, std::uint64_t bytes) {
        const bool write = kind == ReferenceKind::write;
        ++(write ? memory.writes : memory.reads);
        (write ? memory.bytes_written : memory.bytes_read) += bytes;
    }
};

class CountingCache {
public:
    /// Why a level is accessed. Only a demand access adds to the access time.
    enum class Purpose : std::uint8_t { demand, background, prefetch, write_back };

    struct Reply {
        std::uint64_t penalty = 0; ///< cycles waited below the level that was asked
        bool dirty = false;        ///< whether the line that an exclusive level gave up is dirty
    };

    /// `below` is null if the next level is main memory.
    CountingCache(const CacheConfig& config, CountingCache* below, CountingContext& context);

    const CacheConfig& config() const { return config_; }
    const TagStore& tags() const { return tags_; }
    CacheCounts& counts() { return counts_; }
    const CacheCounts& counts() const { return counts_; }
    bool is_dirty(const Place& place) const { return dirty_[place.line] != 0; }

    /// Whether the prefetcher or the replacement policy needs the PC of each reference.
    bool needs_pc() const { return prefetcher_ || !tags_.replacement().is_plain(); }

    /// The prefetches so far were not counted, so their lines will not count as useful either.
    void end_warm_up() {
        for (LineState& state : states_) {
            state.prefetched = 0;
        }
    }

    /// Makes a read, write, fetch or misc access of any size; a size of 0 counts as 1.
    Reply access(ReferenceKind kind, Address address, std::uint32_t size, Purpose purpose);

    /// Makes an access under `CountingRules::whole_references`. Returns the miss penalty in cycles.
    std::uint64_t access_whole(ReferenceKind kind, Address address, std::uint32_t size);

    /// These two act on the line that holds `address`, or on all lines if there is no address, at
    /// this level only.
    void copy_back(std::optional<Address> address);
    void invalidate(std::optional<Address> address);

    /// For each set, the MRU block, which a read (or a write, if it is dirty) would hit without
    /// changing any state. A caller may count such a hit itself and skip the look-up. Returns null
    /// if the cache cannot tell.
    const Block* mru_blocks(ReferenceKind kind) const;

    /// Belady's optimal policy needs two runs. The first records the blocks that are accessed. The
    /// second is given, for each access, the number of the next access to the same block.
    bool sees_future() const { return tags_.replacement().sees_future(); }
    void record_into(std::vector<Block>& blocks) { recording_ = &blocks; }
    void set_next_uses(std::span<const std::uint64_t> next_uses) { future_ = next_uses; }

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
        SubBlocks prefetched = 0; // prefetched, and not yet used by a demand access
    };

    void update_mru(const Place& place) {
        if (!mru_blocks_.empty()) {
            mru_blocks_[place.set] = place.hit() ? place.block : no_block;
            mru_blocks_[config_.geometry.sets + place.set] =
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
        if (purpose == Purpose::demand) {
            reply.penalty += below_ == nullptr ? context_.memory_latency : below_->config_.latency;
            counts_.penalty += reply.penalty;
        }
        return reply;
    }

    Reply access_in_pieces(Piece rest);
    Reply access_fast(ReferenceKind kind, Address address, std::uint32_t size, Purpose purpose);
    Reply miss_fast(ReferenceKind kind, Block block, bool whole, Purpose purpose);
    Reply access_in_general(const Piece& piece);
    Reply access_line(const Piece& piece, AccessEvent& event, bool& first_use);
    Reply fetch_and_fill(const Piece& piece, Place& place, bool fetches,
                         std::optional<Victim>& victim);
    void count(const Piece& piece, bool allocates, AccessEvent& event);
    void look_ahead(Block block);
    Reply fetch(const Piece& piece);
    std::optional<Victim> fill(Place& place, AccessKind kind);
    void send_victim_down(const Victim& victim);
    void write_back(Block block, SubBlocks dirty);
    void take_victim(Block block, bool dirty);
    SubBlocks remove(const Place& place);
    bool back_invalidate(Address address, std::uint64_t bytes);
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
    /// Whether this is a write-back, write-allocate cache with no feature that needs `states_`.
    /// Such a cache takes a fast path, whose counts must equal those of the general path.
    bool fast_path_;
    std::vector<LineState> states_;
    std::vector<Block> mru_blocks_; // each set's MRU block for reads, and then for writes
    std::vector<Block>* recording_ = nullptr;
    std::span<const std::uint64_t> future_;
    CacheCounts counts_;
};

} // namespace strata
