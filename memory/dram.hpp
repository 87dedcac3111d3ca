/// One channel of DRAM: banks with open rows, a shared data bus, and queues of reads and writes.
#pragma once

#include <strata/kernel/event_queue.hpp>
#include <strata/kernel/statistics.hpp>
#include <strata/memory/level.hpp>

#include <optional>

namespace strata {

/// Times are in the DRAM's own clocks, each of which moves the bus's width twice.
struct DramConfig {
    std::uint32_t core_mhz = 4000;
    std::uint32_t mhz = 1600;
    std::uint32_t bus_bytes = 8;
    std::uint32_t line_bytes = 64;
    std::uint32_t banks = 32;
    std::uint32_t row_bytes = 8192;
    std::uint32_t cas = 22;
    std::uint32_t rcd = 22;
    std::uint32_t rp = 22;
    std::uint32_t turnaround = 12;
    std::uint32_t refresh_interval = 12480; ///< 0: no refresh
    std::uint32_t refresh_time = 560;
    std::uint32_t queue = 64;
    bool row_hits_first = true;
    bool turnaround_aborts = false; ///< requests that have not reached the bus start again
};

/// A request holds its bank from its first command until its data has crossed the bus.
class Dram final : public Level {
public:
    Dram(LevelId id, const DramConfig& config, TickQueue& events);

    void report_to(Statistics& statistics);

    Tick access(const Request& request) override;
    bool has_room() const override { return reads_.size() < config_.queue; }

private:
    using Clock = std::uint64_t;
    static constexpr std::uint64_t no_row = ~std::uint64_t{0};

    struct Queued {
        Request request;
        Tick arrived;
        std::uint64_t serial;
        std::uint64_t row;
        std::uint32_t bank;
        bool started = false;
    };
    struct Bank {
        std::uint64_t open_row = no_row;
        Clock last_started = 0;
        // The rest describes the request that holds the bank.
        bool busy = false;
        bool writing = false;
        bool row_hit = false;
        std::uint64_t serial = 0;
        Clock data_ready = 0;
        std::optional<EventId> before_bus;
    };

    Clock clock() const { return domain_.cycle_at(events_.now()); }
    Tick tick_of(Clock at) const { return std::max(events_.now(), domain_.tick_of(at)); }
    std::vector<Queued>& queue_of(bool writes) { return writes ? writes_ : reads_; }
    Queued decode(const Request& request);
    void schedule();
    void choose_direction();
    void abort_started();
    Queued* next_to_start();
    void start(Queued& queued);
    void take_bus(std::uint64_t bank_index);
    void finish(std::uint64_t bank_index);

    DramConfig config_;
    TickQueue& events_;
    ClockDomain domain_;
    Clock burst_;
    std::vector<Bank> banks_;
    std::vector<Queued> reads_; // oldest first; a request stays until it is finished
    std::vector<Queued> writes_;
    bool writing_ = false;
    Clock next_command_ = 0;
    Clock bus_free_ = 0;
    std::uint64_t serial_ = 0;

    Counter read_count_ = 0;
    Counter write_count_ = 0;
    Counter row_hits_ = 0;
    Counter row_misses_ = 0;
    Histogram read_latency_;
};

} // namespace strata
