#include <strata/memory/dram.hpp>

#include <algorithm>
#include <bit>

namespace strata {

Dram::Dram(LevelId id, const DramConfig& config, TickQueue& events)
    : Level(id), config_(config), events_(events), domain_(config.core_mhz, config.mhz),
      burst_(std::max(1U, config.line_bytes / (2 * config.bus_bytes))), banks_(config.banks) {}

void Dram::report_to(Statistics& statistics) {
    statistics.add("dram.reads", "lines", "lines read", read_count_);
    statistics.add("dram.writes", "lines", "lines written", write_count_);
    statistics.add("dram.row_hits", "lines", "transfers that found their row open", row_hits_);
    statistics.add("dram.row_misses", "lines", "transfers that had to open it", row_misses_);
    statistics.add("dram.row_hit_rate", "ratio", "row hits over transfers",
                   [this] { return ratio(row_hits_, row_hits_ + row_misses_); });
    statistics.add("dram.read_latency", "cycles", "time from a read's arrival to its data",
                   read_latency_);
}

/// From the bottom, an address is the offset, the bank, the column and the row. The row is folded
/// into the bank, so that strides of a power of two still spread over the banks.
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

void Dram::schedule() {
    choose_direction();
    while (Queued* queued = next_to_start()) {
        start(*queued);
    }
}

/// Writes wait until no read does, or until seven eighths of their queue is full. They then go on
/// until a read waits and less than three quarters is.
void Dram::choose_direction() {
    const bool write =
        !writes_.empty() &&
        (reads_.empty() || 8 * writes_.size() >= std::size_t{writing_ ? 6U : 7U} * config_.queue);
    if (write != writing_) {
        writing_ = write;
        bus_free_ = std::max(bus_free_, clock()) + config_.turnaround;
        if (config_.turnaround_aborts) {
            abort_started();
        }
    }
}

void Dram::abort_started() {
    for (Queued& queued : queue_of(!writing_)) {
        Bank& bank = banks_[queued.bank];
        if (queued.started && bank.before_bus) {
            events_.cancel(*bank.before_bus);
            bank.before_bus.reset();
            bank.busy = queued.started = false;
            bank.open_row = bank.data_ready < clock() + config_.cas ? no_row : bank.open_row;
        }
    }
}

/// The oldest request whose bank is free, unless a later one would hit an open row and may go
/// first.
Dram::Queued* Dram::next_to_start() {
    Queued* oldest = nullptr;
    for (Queued& queued : queue_of(writing_)) {
        const Bank& bank = banks_[queued.bank];
        if (!bank.busy) {
            if (!config_.row_hits_first || bank.open_row == queued.row) {
                return &queued;
            }
            oldest = oldest == nullptr ? &queued : oldest;
        }
    }
    return oldest;
}

void Dram::start(Queued& queued) {
    Bank& bank = banks_[queued.bank];
    Clock at = std::max(clock(), next_command_);
    next_command_ = at + 1;
    // Refresh needs no event: it delays a command that falls in it, and has closed every row.
    if (config_.refresh_interval != 0 && at >= config_.refresh_interval) {
        const Clock refreshed = at - at % config_.refresh_interval;
        at = std::max(at, refreshed + config_.refresh_time);
        bank.open_row = bank.last_started < refreshed ? no_row : bank.open_row;
    }
    bank.row_hit = bank.open_row == queued.row;
    const Clock opening = config_.rcd + (bank.open_row == no_row ? 0 : config_.rp);
    bank.data_ready = at + config_.cas + (bank.row_hit ? 0 : opening);
    bank.open_row = queued.row;
    bank.last_started = at;
    bank.busy = queued.started = true;
    bank.writing = writing_;
    bank.serial = queued.serial;
    bank.before_bus =
        events_.schedule(tick_of(bank.data_ready), call<&Dram::take_bus>(*this, queued.bank));
}

void Dram::take_bus(std::uint64_t bank_index) {
    Bank& bank = banks_[bank_index];
    bank.before_bus.reset();
    bus_free_ = std::max(bus_free_, bank.data_ready) + burst_;
    ++(bank.row_hit ? row_hits_ : row_misses_);
    events_.schedule(tick_of(bus_free_), call<&Dram::finish>(*this, bank_index));
}

void Dram::finish(std::uint64_t bank_index) {
    Bank& bank = banks_[bank_index];
    std::vector<Queued>& queue = queue_of(bank.writing);
    const auto done = std::find_if(queue.begin(), queue.end(), [&](const Queued& other) {
        return other.serial == bank.serial;
    });
    if (!bank.writing) {
        read_latency_.add(events_.now() - done->arrived);
    }
    done->request.reply(events_.now(), id());
    queue.erase(done);
    bank.busy = false;
    schedule();
}

} // namespace strata
