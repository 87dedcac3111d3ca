#include <strata/kernel/quantity.hpp>
#include <strata/system/machine/swap.hpp>

#include <fmt/core.h>

#include <cmath>

namespace strata {
namespace {

/// This limit leaves the CPI stack room to multiply cycles by a core's width.
constexpr double last_cycle = 0x1p56;

const PagerConfig& checked(const PagerConfig& config, std::size_t cores) {
    if (config.frames < cores) {
        throw Error(fmt::format("vm.frames = {} is fewer than the {} cores, each of which needs a "
                                "frame for its fault; raise it",
                                config.frames, cores));
    }
    return config;
}

} // namespace

Swap::Swap(const SwapConfig& config, std::size_t cores, TickQueue& events,
           Pager::OnEviction on_eviction)
    : events_(events), hertz_(1e6 * config.core_mhz),
      sectors_(std::max(1U, (1U << config.paging.page_bits) / std::uint32_t{sector_bytes})),
      storage_(config.storage.make(simulation_)),
      pager_(checked(config.paging, cores), cores, *this, events, std::move(on_eviction)) {}

void Swap::report_to(Statistics& statistics) {
    statistics.add("disk.requests", "requests", "pages read and written", requests_);
    statistics.add_ratio("disk.response.mean", "seconds", "time from a request to its completion",
                         [this] {
                             return Ratio{{response_time_}, {static_cast<double>(requests_)}};
                         });
    statistics.add(
        "disk.busy_time", "seconds", "time spent serving, as a mean over the drives",
        [this] { return busy_time_; }, merge_as::count);
}

void Swap::transfer(std::uint64_t slot, bool write, Action done) {
    if (const std::uint64_t room = storage_->blocks() / sectors_; slot >= room) {
        throw Error(fmt::format("the disk is full: it holds {} pages; choose a larger disk.drive, "
                                "or a smaller vm.page",
                                format_count(room)));
    }
    catch_up(0);
    const std::uint32_t index = transfers_.acquire();
    transfers_[index] = {done, simulation_.now()};
    storage_->submit({slot * sectors_, sectors_, write, call<&Swap::complete>(*this, index)});
    plan();
}

void Swap::complete(std::uint64_t transfer) {
    ++requests_;
    response_time_ += simulation_.now() - transfers_[transfer].submitted;
    busy_time_ = storage_->busy_time();
    events_.schedule(events_.now(), transfers_[transfer].done);
    transfers_.release(transfer);
}

void Swap::catch_up(Time at_least) {
    const Time now = static_cast<double>(events_.now()) / hertz_;
    simulation_.run_until(std::max({now, at_least, simulation_.now()}));
}

void Swap::plan() {
    events_.cancel(std::exchange(wake_event_, {}));
    if (transfers_.in_use() == 0) {
        return;
    }
    const double cycle = std::ceil(simulation_.next_time() * hertz_);
    if (cycle > last_cycle) {
        throw Error("the disk takes more cycles than can be counted; choose a faster disk.drive");
    }
    wake_event_ = events_.schedule(std::max(events_.now(), static_cast<Tick>(cycle)),
                                   call<&Swap::wake>(*this));
}

/// Runs the disk up to its next event, even if rounding to cycles puts that just after the present
/// time.
void Swap::wake() {
    catch_up(simulation_.next_time());
    plan();
}

} // namespace strata
