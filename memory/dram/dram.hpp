/// One channel of DRAM: banks with open rows, a shared data bus, and queues of reads and writes.
#pragma once

#include <strata/kernel/event_queue.hpp>
#include <strata/kernel/statistics.hpp>
#include <strata/memory/level.hpp>

#include <optional>

namespace strata {

/// Times are in DRAM clock cycles. The bus is double data rate, so it transfers `bus_bytes` twice
/// in each.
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
    bool warm(const Request& request) override;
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
    };
    struct Bank {
        std::uint64_t open_row = no_row;
        Clock last_started = 0;
        bool busy = false;
    };
    /// A request whose command has been issued, and which holds its bank.
    struct Started {
        std::uint64_t serial;
        std::uint32_t bank;
        bool writing;
        bool row_hit;
        Clock command;
        Clock data_ready;
        Bank before; // the bank's state to restore if the command is cancelled
    };

    Clock clock() const { return domain_.cycle_at(events_.now()); }
    Tick tick_of(Clock at) const { return std::max(events_.now(), domain_.tick_of(at)); }
    std::vector<Queued>& queue_of(bool writes) { return writes ? writes_ : reads_; }
    Queued decode(const Request& request);
    void schedule();
    void choose_direction(Clock now);
    void cancel_unsent_commands(Clock now);
    void start_all(Clock now, bool only_row_hits);
    void start(const Queued& queued, Clock now);
    std::vector<Started>::iterator next_for_bus();
    Clock bus_start(const Started& started) const;
    void advance_bus(Clock now);
    void finish();

    DramConfig config_;
    TickQueue& events_;
    ClockDomain domain_;
    Clock burst_;
    std::vector<Bank> banks_;
    std::vector<Queued> reads_; // oldest first; a request stays until it is finished
    std::vector<Queued> writes_;
    std::vector<Started> started_; // not yet on the bus, in the order of their commands
    std::optional<Started> on_bus_;
    bool writing_ = false;
    bool bus_writing_ = false;
    Clock next_command_ = 0;
    Clock bus_free_ = 0;
    std::uint64_t serial_ = 0;
    // The only kernel event is the end of the next transfer. Everything else is worked out from the
    // times above.
    EventId finish_event_;
    Tick finish_tick_ = never;

    Counter read_count_ = 0;
    Counter write_count_ = 0;
    Counter row_hits_ = 0;
    Counter row_misses_ = 0;
    Histogram read_latency_;
};

} // namespace strata
