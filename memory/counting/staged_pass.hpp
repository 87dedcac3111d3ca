/// The fast path through a counting hierarchy, which runs many accesses through one level at a
/// time.
#pragma once

#include <strata/memory/counting/counting_cache.hpp>
#include <strata/memory/tags/branchless_tags.hpp>

namespace strata {

/// If no level can affect a level above it, the misses and write-backs that a level sends down can
/// wait in a list. Whether an access hits then decides only how far that list grows, which costs
/// the host no branch misprediction, and the level below knows its sets in time to preload them.
/// The counts equal those that `CountingCache::access` gives.
class StagedPass {
public:
    /// Whether a hierarchy can be run this way: every cache has the fast path, only the first level
    /// is split, and lines hold at least 16 bytes and never get shorter further down.
    static bool suits(const CountingCache* for_fetches, const CountingCache* for_data);

    explicit StagedPass(CountingContext& context) : context_(context) {}

    /// Takes over a hierarchy that `suits`. The functions below may be called only after this.
    void activate(CountingCache* for_fetches, CountingCache* for_data);
    bool is_active() const { return active_; }

    /// Makes a read, write, fetch or misc access, whose side must have a cache. `size` is at least
    /// 1.
    void access(ReferenceKind kind, Address address, std::uint32_t size);

    /// As `access`, for an access that is shorter than a line and lies inside one.
    [[gnu::always_inline]] void access_within_line(ReferenceKind kind, Address address) {
        enter(first_stage(kind), address, static_cast<Type>(kind));
    }

    /// Whether the first data cache is so large that `preload_set` is worth calling.
    bool starts_large() const { return stages_[data_stage_].is_large(); }
    void preload_set(Address address) const { stages_[data_stage_].view.preload_set(address); }

    /// Runs the waiting requests through the lower levels, and brings all counts up to date.
    /// Returns the miss penalty of the first level since the last call, in cycles.
    Counter settle();

private:
    /// A request's type is a `ReferenceKind` up to `misc`, combined with the flags below.
    using Type = std::uint64_t;
    static constexpr Type kind_bits = 3;
    static constexpr Type background = 4;
    static constexpr Type whole = 8; // a write of a whole line, which needs no fetch
    static constexpr Type types = 16;
    static constexpr std::size_t longest_list = 1024;

    using Request = std::uint64_t; // an address, with a `Type` for its low bits
    enum Outcome : std::uint8_t { hit, evicted, written_back, filled };

    /// The parts of a level that `step` needs, copied out so that a loop can keep them in
    /// registers.
    struct LevelView {
        BranchlessTags tags;
        SubBlocks* dirty;
        unsigned line_bits;

        void preload_set(Address address) const {
            preload(dirty + tags.preload_set(Block{address >> line_bits}));
        }
    };
    using Outcomes = std::array<std::array<Counter, 4>, types>;
    struct Stage {
        LevelView view;
        Block* mru_blocks;
        CountingCache& cache;
        std::uint64_t line;
        Type write_back; // the type of this level's write-backs in the level below
        Outcomes outcomes{};

        /// Whether the level's tags are too large for the host's nearest caches.
        bool is_large() const { return cache.config_.geometry.lines() >= 16384; }
    };
    using Penalties = std::array<Counter, 2>; // miss penalties in cycles: for data, and for fetches

    /// A result is the victim's address, with an `Outcome` in its low bits.
    using Result = std::uint64_t;

    /// On entry `dirty` says whether the access is a write, and on return whether the line is now
    /// dirty.
    [[gnu::always_inline]] static Result step(const LevelView& view, Address address,
                                              std::uint64_t& dirty) {
        const BranchlessTags::Lookup lookup = view.tags.access(Block{address >> view.line_bits});
        const std::uint64_t was_dirty = view.dirty[lookup.line];
        const std::uint64_t writes_back = was_dirty & lookup.missed;
        dirty |= was_dirty ^ writes_back;
        view.dirty[lookup.line] = static_cast<SubBlocks>(dirty);
        return (static_cast<Address>(lookup.before) << view.line_bits) + lookup.missed +
               writes_back + 2 * lookup.was_empty;
    }

    static std::uint64_t is_write(Request request) {
        return (request & kind_bits) == Type(ReferenceKind::write) ? 1 : 0;
    }

    [[gnu::always_inline]] void enter(Stage& stage, Address address, Type type) {
        std::uint64_t dirty = is_write(type);
        const std::size_t index = waiting_++;
        requests_[0][index] = (address & ~(types - 1)) | type;
        results_[index] = step(stage.view, address, dirty);
        if (stage.mru_blocks != nullptr) [[likely]] {
            const std::uint64_t block = address >> stage.view.line_bits;
            const std::uint64_t sets = stage.view.tags.set_mask() + 1;
            stage.mru_blocks[block & (sets - 1)] = Block{block};
            stage.mru_blocks[sets + (block & (sets - 1))] =
                Block{block | (std::uint64_t{dirty} - 1)};
        }
        if (index + 1 == longest_list) [[unlikely]] {
            run_lower_levels();
        }
    }

    Stage& first_stage(ReferenceKind kind) {
        return stages_[data_stage_ & (kind == ReferenceKind::fetch ? 0 : 1)];
    }

    void run_lower_levels();
    static void run_level(Stage& stage, std::span<const Request> requests, Result* results);
    Penalties settle(Stage& stage, Penalties below);

    CountingContext& context_;
    std::vector<Stage> stages_; // one or two first levels, and then the rest in order
    std::size_t data_stage_ = 0;
    std::size_t waiting_ = 0;                      // accesses that only a first level has seen
    std::array<std::vector<Request>, 2> requests_; // one level's input and output, which swap roles
    std::vector<Result> results_;
    bool active_ = false;
};

} // namespace strata
