/// A counting (untimed) cache hierarchy, which is fed with batches of references.
#pragma once

#include <strata/memory/counting/staged_pass.hpp>

namespace strata {

class CountingHierarchy {
public:
    /// `observer` may be null.
    explicit CountingHierarchy(const CountingConfig& config, AccessObserver* observer = nullptr);
    CountingHierarchy(const CountingHierarchy&) = delete;
    CountingHierarchy& operator=(const CountingHierarchy&) = delete;

    void report_to(Statistics& statistics);

    /// `records` must hold memory references only.
    void feed(Records records);

    /// These two write back, or invalidate, every line at every level.
    void copy_back_all() { copy_back(std::nullopt); }
    void invalidate_all() { invalidate(std::nullopt); }

    /// Ends the trace: writes back the dirty lines, if the rules ask for a final flush.
    void finish();

    /// The caches, in the order of the configuration.
    const std::vector<std::unique_ptr<CountingCache>>& caches() const { return caches_; }

private:
    /// All that is needed to test one kind of reference for a hit on the MRU line of its set in the
    /// first level.
    struct alignas(64) MruTest {
        const Block* mru_blocks = &nothing;
        std::uint64_t set_mask = 0;
        std::uint64_t offset_mask = 0;
        std::uint64_t line = 0;
        unsigned line_bits = 1;
        std::uint64_t staged_below = 0; // references below this size may go straight to `staged_`
        std::uint64_t tally = 0;
        Counter* accesses = nullptr;
    };
    static constexpr Block nothing{~std::uint64_t{0}};
    static constexpr unsigned tally_bits = 21;
    static constexpr std::uint64_t tally_mask = (std::uint64_t{1} << tally_bits) - 1;

    void feed_without_pc(std::span<const Reference> references);
    void settle();
    void route(const Reference& reference);
    void access(ReferenceKind kind, const Reference& reference);
    void copy_back(std::optional<Address> address);
    void invalidate(std::optional<Address> address);
    std::pair<Counter, Counter> accesses_and_time() const;

    CountingContext context_;
    bool paging_;
    std::vector<std::unique_ptr<CountingCache>> caches_;
    CountingCache* first_for_fetches_ = nullptr;
    CountingCache* first_for_data_ = nullptr;
    std::array<MruTest, reference_kinds> mru_tests_;
    StagedPass staged_{context_};
    bool tracks_pc_ = false;
    Counter uncached_ = 0;      // references that met no cache at all
    Counter entry_penalty_ = 0; // cycles waited below the first levels
};

} // namespace strata
