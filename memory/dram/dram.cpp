#include <strata/memory/dram/dram.hpp>

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <utility>

namespace strata {

Dram::Dram(LevelId id, const DramConfig& config, TickQueue& events)
    : Level(id), config_(config), events_(events), domain_(config.core_mhz, config.mhz),
      burst_(std::max(1U, config.line_bytes / (2 * config.bus_bytes))), banks_(config.banks) {}

void Dram::report_to(Statistics& statistics) {
    statistics.add("dram.reads", "lines", "lines read", read_count_);
    statistics.add("dram.writes", "lines", "lines written", write_count_);
    statistics.add("dram.row_hits", "lines", "row-buffer hits: transfers that found their row open",
                   row_hits_);
    statistics.add("dram.row_misses", "lines",
                   "row-buffer misses: transfers that had to open their row", row_misses_);
    statistics.add_ratio("dram.row_hit_rate", "ratio", "row hits over transfers",
                         [this] { return Ratio::of(row_hits_, row_hits_ + row_misses_); });
    statistics.add("dram.read_latency", "cycles", "time from a read's arrival to its data",
                   read_latency_);
}

/// The address mapping is, from the lowest bits up: line offset, bank, column and row. The row is
/// XOR-folded into the bank, so that power-of-two strides still spread over the banks.
Dram::Queued Dram::decode(const Request& request) {
    const int bank_bits = std::countr_zero(config_.banks);
    const std::uint64_t row = request.address >> std::countr_zero(config_.row_bytes) >> bank_bits;
    std::uint64_t bank = request.address >> std::countr_zero(config_.line_bytes);
    for (std::uint64_t rest = row; rest != 0 && bank_bits > 0; rest >>= bank_bits) {
        bank ^= rest;
    }
    Queued queued{request, events_.now(), ++serial_, row,
                  static_cast<std::uint32_t>(bank & (config_.banks - 1))};
    queued.request.address &= ~Address{config_.line_bytes - 1};
    return queued;
}

Tick Dram::access(const Request& request) {
    const Queued queued = decode(request);
    const bool write = is_write(request.kind);
    ++(write ? write_count_ : read_count_);
    // A line that is waiting to be written serves a read, and absorbs another write.
    if (std::any_of(writes_.begin(), writes_.end(), [&](const Queued& other) {
            return other.request.address == queued.request.address;
        })) {
        return tick_of(clock() + 1);
    }
    queue_of(write).push_back(queued);
    schedule();
    return pending;
}

/// Warming takes no time, so it cannot know which rows a refresh would have closed. A bank stays
/// open or closed as the last timed access left it, and only its row changes.
bool Dram::warm(const Request& request) {
    const Queued queued = decode(request);
    if (Bank& bank = banks_[queued.bank]; bank.open_row != no_row && !bank.busy) {
        bank.open_row = queued.row;
    }
    return false;
}

void Dram::schedule() {
    const Clock now = clock();
    advance_bus(now);
    choose_direction(now);
    if (config_.row_hits_first) {
        start_all(now, true);
    }
    start_all(now, false);

    Tick next = never;
    if (on_bus_ || !started_.empty()) {
        next = tick_of(on_bus_ ? bus_free_ : bus_start(*next_for_bus()) + burst_);
    }
    if (std::exchange(finish_tick_, next) != next) {
        events_.cancel(finish_event_);
        finish_event_ =
            next == never ? EventId{} : events_.schedule(next, call<&Dram::finish>(*this));
    }
}

/// Writes are drained when no read waits, or when the write queue is seven eighths full (the high
/// watermark). The drain goes on until a read waits and the queue is less than three quarters full
/// (the low watermark).
void Dram::choose_direction(Clock now) {
    const bool write =
        !writes_.empty() &&
        (reads_.empty() || 8 * writes_.size() >= std::size_t{writing_ ? 6U : 7U} * config_.queue);
    if (write == writing_) {
        return;
    }
    cancel_unsent_commands(now);
    if (config_.turnaround_aborts) {
        // The bus turns around now, whether or not a transfer follows in the new direction.
        bus_free_ = on_bus_ ? bus_free_ : now;
        bus_writing_ = writing_;
    }
    writing_ = write;
}

/// Commands are planned ahead, one for each clock. A bus turnaround cancels those whose clock has
/// not come yet.
void Dram::cancel_unsent_commands(Clock now) {
    for (; !started_.empty(); started_.pop_back()) {
        const Started& last = started_.back();
        Bank& bank = banks_[last.bank];
        if (last.command >= now) {
            bank = last.before;
        } else if (config_.turnaround_aborts) {
            bank.busy = false;
            bank.open_row = last.data_ready < now + config_.cas ? no_row : bank.open_row;
        } else {
            break;
        }
    }
    next_command_ = now;
}

/// Starts every request whose bank is free, oldest first.
void Dram::start_all(Clock now, bool only_row_hits) {
    for (const Queued& queued : queue_of(writing_)) {
        const Bank& bank = banks_[queued.bank];
        if (!bank.busy && (!only_row_hits || bank.open_row == queued.row)) {
            start(queued, now);
        }
    }
}

void Dram::start(const Queued& queued, Clock now) {
    Bank& bank = banks_[queued.bank];
    Clock at = std::max(now, next_command_);
    std::uint64_t open_row = bank.open_row;
    // Refresh needs no event: it delays a command that falls inside it, and it leaves every row
    // closed.
    if (config_.refresh_interval != 0 && at >= config_.refresh_interval) {
        const Clock refreshed = at - at % config_.refresh_interval;
        at = std::max(at, refreshed + config_.refresh_time);
        open_row = bank.last_started < refreshed ? no_row : open_row;
    }
    next_command_ = at + 1;
    const bool row_hit = open_row == queued.row;
    const Clock opening = config_.rcd + (open_row == no_row ? 0 : config_.rp);
    started_.push_back({queued.serial, queued.bank, writing_, row_hit, at,
                        at + config_.cas + (row_hit ? 0 : opening), bank});
    bank = {queued.row, at, true};
}

std::vector<Dram::Started>::iterator Dram::next_for_bus() {
    return std::min_element(
        started_.begin(), started_.end(),
        [](const Started& a, const Started& b) { return a.data_ready < b.data_ready; });
}

Dram::Clock Dram::bus_start(const Started& started) const {
    return std::max(started.data_ready,
                    bus_free_ + (started.writing == bus_writing_ ? 0 : config_.turnaround));
}

void Dram::advance_bus(Clock now) {
    if (on_bus_ || started_.empty()) {
        return;
    }
    if (const auto next = next_for_bus(); bus_start(*next) <= now) {
        bus_free_ = bus_start(*next) + burst_;
        bus_writing_ = next->writing;
        on_bus_ = *next;
        started_.erase(next);
    }
}

void Dram::finish() {
    finish_tick_ = never;
    advance_bus(clock());
    if (!on_bus_) {
        throw std::logic_error("a DRAM transfer ended with nothing on the bus");
    }
    const Started transfer = *on_bus_;
    on_bus_.reset();
    ++(transfer.row_hit ? row_hits_ : row_misses_);
    std::vector<Queued>& queue = queue_of(transfer.writing);
    const auto done = std::find_if(queue.begin(), queue.end(), [&](const Queued& other) {
        return other.serial == transfer.serial;
    });
    if (!transfer.writing) {
        read_latency_.add(events_.now() - done->arrived);
    }
    done->request.reply(events_.now(), id());
    queue.erase(done);
    banks_[transfer.bank].busy = false;
    schedule();
}

} // namespace strata
