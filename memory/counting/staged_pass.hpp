/// The quickest way through a counted hierarchy: one level at a time, over many accesses.
#pragma once

#include <strata/memory/counting/counting_cache.hpp>
#include <strata/memory/tags/tag_turner.hpp>

namespace strata {

/// Where no level can affect one above it, what a level sends down may wait in a list. Whether an
/// access hits then decides only how far that list grows, which costs the host no misprediction,
/// and the level below knows its sets in time to preload them. The counts are those that
/// `CountingCache::access` gives.
class StagedPass {
public:
    /// Every cache is of the usual kind, only the first level is split, and lines hold at least
    /// 16 bytes and never shrink.
    static bool suits(const CountingCache* for_fetches, const CountingCache* for_data);

    StagedPass(CountingCache* for_fetches, CountingCache* for_data, CountingContext& context);

    /// A read, write, fetch or misc access, of a side that has a cache. `size` is at least 1.
    void access(ReferenceKind kind, Address address, std::uint32_t size);

    /// The same, of less than one line and inside it.
    [[gnu::always_inline]] void access_within_line(ReferenceKind kind, Address address) {
        enter(first_stage(kind), address, static_cast<Type>(kind));
    }

    /// Whether data meets a level so large that its sets are worth having `expect` preload.
    bool starts_large() const { return stages_[data_stage_].is_large(); }
    void expect(Address address) const { stages_[data_stage_].works.expect(address); }

    /// Runs what is waiting through the lower levels, and brings all counts up to date. Returns
    /// the cycles that were waited below the first level since the last call.
    Counter settle();

private:
    /// A `ReferenceKind` up to `misc`, and these flags.
    using Type = std::uint64_t;
    static constexpr Type kind_bits = 3;
    static constexpr Type unawaited = 4;
    static constexpr Type whole = 8; // a write of a whole line, which needs no fetch
    static constexpr Type types = 16;
    static constexpr std::size_t longest_list = 1024;

    using Request = std::uint64_t; // an address, with a `Type` for its low bits
    enum Outcome : std::uint8_t { hit, evicted, written_back, filled };

    /// All that a step needs of a level, apart from it so that a loop can keep it in registers.
    struct Works {
        TagTurner tags;
        SubBlocks* dirty;
        unsigned line_bits;

        void expect(Address address) const {
            preload(dirty + tags.expect(Block{address >> line_bits}));
        }
    };
    using Outcomes = std::array<std::array<Counter, 4>, types>;
    struct Stage {
        Works works;
        Block* repeatable;
        CountingCache& cache;
        std::uint64_t line;
        Type write_back; // as the level below sees one
        Outcomes outcomes{};

        /// Too large for the host's nearest caches.
        bool is_large() const { return cache.config_.geometry.lines() >= 16384; }
    };
    using Waits = std::array<Counter, 2>; // cycles, of data and of fetches

    /// The victim's address, and an `Outcome` for its low bits.
    using Result = std::uint64_t;

    /// `dirty` comes as whether it is a write, and leaves as whether the line is now dirty.
    [[gnu::always_inline]] static Result step(const Works& works, Address address,
                                              std::uint64_t& dirty) {
        const TagTurner::Turn turn = works.tags.turn_to(Block{address >> works.line_bits});
        const std::uint64_t was_dirty = works.dirty[turn.line];
        const std::uint64_t writes_back = was_dirty & turn.missed;
        dirty |= was_dirty ^ writes_back;
        works.dirty[turn.line] = static_cast<SubBlocks>(dirty);
        return (static_cast<Address>(turn.before) << works.line_bits) + turn.missed + writes_back +
               2 * turn.was_empty;
    }

    static std::uint64_t is_write(Request request) {
        return (request & kind_bits) == Type(ReferenceKind::write) ? 1 : 0;
    }

    [[gnu::always_inline]] void enter(Stage& stage, Address address, Type type) {
        std::uint64_t dirty = is_write(type);
        const std::size_t index = waiting_++;
        requests_[0][index] = (address & ~(types - 1)) | type;
        results_[index] = step(stage.works, address, dirty);
        if (stage.repeatable != nullptr) [[likely]] {
            const std::uint64_t block = address >> stage.works.line_bits;
            const std::uint64_t sets = stage.works.tags.set_mask() + 1;
            stage.repeatable[block & (sets - 1)] = Block{block};
            stage.repeatable[sets + (block & (sets - 1))] =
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
    Waits settle(Stage& stage, Waits below);

    CountingContext& context_;
    std::vector<Stage> stages_; // one or two first levels, and then the rest in order
    std::size_t data_stage_ = 0;
    std::size_t waiting_ = 0;                      // accesses that only a first level has seen
    std::array<std::vector<Request>, 2> requests_; // of one level and of the next, in turns
    std::vector<Result> results_;
};

} // namespace strata
