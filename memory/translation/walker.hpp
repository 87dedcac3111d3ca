/// The PTW (page-table walker): the level below the last TLB, which reads the page table through
/// the caches.
#pragma once

#include <strata/kernel/event_queue.hpp>
#include <strata/kernel/pool.hpp>
#include <strata/kernel/statistics.hpp>
#include <strata/memory/level.hpp>
#include <strata/memory/tags/tag_store.hpp>
#include <strata/memory/translation/page_table.hpp>

namespace strata {

struct WalkerConfig {
    /// The page-walk caches for levels 2 and up, in that order. A cache with no sets is absent.
    std::vector<Geometry> caches;
    std::uint32_t step_latency = 1;
    std::uint32_t fault_latency = 0; ///< cycles for each frame that has to be allocated
    /// If set, a walk that hits in a page-walk cache first makes a redundant read in the cached
    /// frame.
    bool repeat_cached_level = false;
};

/// The MSHRs of the TLB above limit how many walks are in flight.
class Walker final : public Level, private Client {
public:
    Walker(LevelId id, const WalkerConfig& config, PageTable& table, Level& memory,
           TickQueue& events);

    void report_to(Statistics& statistics);

    Tick access(const Request& request) override;
    bool warm(const Request& request) override;

private:
    struct Walk {
        Request request;
        Tick started = 0;
        unsigned level = 0;                // the next level to read; 0 when all have been read
        std::optional<Address> stale_read; // a redundant read to make first
    };
    struct Underway {
        Walk walk;
        Request next_read;
    };
    /// A page-walk cache: it maps an entry of its level to the frame of the table below.
    struct WalkCache {
        TagStore tags;
        std::vector<Address> frames;
    };
    struct Step {
        std::optional<Request> read; // none if the walk is over
        bool faulted = false;
    };

    Walk begin(const Request& request);
    Step next_step(Walk& walk);
    void remember(Address address, unsigned level, Address frame);
    void advance(std::uint32_t index, Tick at);
    void read(std::uint64_t index);
    void on_reply(std::uint32_t index, Tick ready, LevelId source) override;

    WalkerConfig config_;
    PageTable& table_;
    Level& memory_;
    TickQueue& events_;
    std::vector<std::optional<WalkCache>> caches_;
    Pool<Underway> walks_;

    Counter walk_count_ = 0;
    Counter reads_ = 0;
    Counter faults_ = 0;
    Histogram latency_;
};

} // namespace strata
