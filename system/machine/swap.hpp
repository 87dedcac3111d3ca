/// Puts a disk, which runs in seconds, behind a machine's memory, which runs in cycles.
#pragma once

#include <strata/memory/translation/pager.hpp>
#include <strata/system/disk/storage.hpp>

namespace strata {

struct SwapConfig {
    PagerConfig paging;
    StorageConfig storage;
    std::uint32_t core_mhz = 0;
};

/// The disk has a simulation of its own, which is brought up to the machine's time before each
/// request and at each of its events while a request is under way.
class Swap final : private BackingStore {
public:
    /// Throws `Error` if there are fewer frames than `cores`.
    Swap(const SwapConfig& config, std::size_t cores, TickQueue& events,
         Pager::OnEviction on_eviction);

    /// Registers the disk's statistics. The pager registers the paging statistics of each core.
    void report_to(Statistics& statistics);

    Pager& pager() { return pager_; }

private:
    struct Transfer {
        Action done;
        Time submitted = 0;
    };

    void transfer(std::uint64_t slot, bool write, Action done) override;
    void complete(std::uint64_t transfer);
    void catch_up(Time at_least);
    void plan();
    void wake();

    TickQueue& events_;
    double hertz_;
    std::uint32_t sectors_; // in one page
    Simulation simulation_;
    std::unique_ptr<Storage> storage_;
    Pager pager_;
    Pool<Transfer> transfers_;
    EventId wake_event_;

    Counter requests_ = 0;
    Time response_time_ = 0; // summed over all requests
    Time busy_time_ = 0;
};

} // namespace strata
