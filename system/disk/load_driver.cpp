#include <strata/kernel/quantity.hpp>
#include <strata/system/disk/design.hpp>
#include <strata/system/disk/load_driver.hpp>

#include <fmt/core.h>

namespace strata::disk {

LoadDriver::LoadDriver(StorageConfig config, std::uint64_t most_present, RequestObserver observer,
                       const Control& control)
    : config_(std::move(config)), blocks_(config_.blocks()), most_present_(most_present),
      observer_(std::move(observer)), interrupt_(control.interrupt) {
    declare_times();
    declare_load();
}

void LoadDriver::declare_times() {
    const Label response{"response", "s", "time from a request's arrival to its completion"};
    measures.summary(response, response_);
    measures.quantiles(response, histogram_);
    measures.mean({"read.response.mean", "s", "mean response time of reads"}, read_response_);
    measures.mean({"write.response.mean", "s", "mean response time of writes"}, write_response_);
    measures.mean(
        {"service.mean", "s", "mean response time less the time in the queue"},
        [this] { return total_.service(); }, Measures::of(finished));
    const auto part = [&](const std::string& name, const Time& sum, const std::string& words) {
        measures.mean({"time." + name, "s", "the part of the mean response time spent " + words},
                      Measures::of(sum), Measures::of(finished));
    };
    part("queue", total_.queue, "waiting for other requests");
    part("overhead", total_.overhead, "in the controller");
    part("write_back", total_.write_back, "waiting for earlier writes to reach the platter");
    part("seek", total_.seek, "moving the arm, switching heads and settling");
    part("rotation", total_.rotation, "waiting for the first sector");
    part("transfer", total_.transfer, "reading or writing, and on the bus");
}

void LoadDriver::declare_load() {
    measures.rate({"throughput", "requests/s", "requests completed per second"}, finished);
    measures.rate({"bandwidth", "bytes/s", "bytes read or written per second"}, bytes_);
    measures.mean({"in_system.mean", "requests", "mean number of requests waiting or in service"},
                  in_system_);
    measures.maximum({"in_system.max", "requests", "the most requests present at once"},
                     [this] { return in_system_.most(); });
    const auto busy = [this] {
        Time sum = 0;
        for (const Device& device : devices_) {
            sum += device.storage ? device.storage->busy_time() : 0;
        }
        return sum;
    };
    measures.share({"utilization", "share",
                    "share of the time spent serving requests, as a mean over the drives"},
                   busy, [this] { return used_devices_ * sim.now(); });
    measures.mean(
        {"demand.mean", "s", "busy time for each request, as a mean over a device's drives"},
        [this] { return activity_.work / config_.design().layout.drives; }, Measures::of(finished));
    measures.mean({"operations.mean", "operations", "operations on drives for each request"},
                  Measures::of(activity_.operations), Measures::of(finished));
    measures.share(
        {"cache.hit_rate", "share", "share of a drive's reads that its cache held whole"},
        Measures::of(activity_.read_hits), Measures::of(activity_.reads));
    measures.count({"seek.cylinders", "cylinders", "cylinders that the arms crossed"},
                   Measures::of(activity_.cylinders));
    measures.count({"arrivals", "requests", "requests that were issued"}, Measures::of(arrivals_));
    measures.count({"completions", "requests", "requests that completed"}, Measures::of(finished));
    measures.count({"in_flight", "requests", "requests still in the storage at the end"}, [this] {
        std::size_t sum = 0;
        for (const Device& device : devices_) {
            sum += device.storage ? device.storage->present() : 0;
        }
        return static_cast<double>(sum);
    });
}

void LoadDriver::issue(const IssuedRequest& request) {
    devices_.resize(std::max<std::size_t>(devices_.size(), request.device + 1));
    std::unique_ptr<Storage>& storage = devices_[request.device].storage;
    if (!storage) {
        storage = config_.make(sim, &activity_);
        ++used_devices_;
    }
    const std::uint32_t slot = in_flight_.acquire();
    in_flight_[slot] = request;
    in_flight_[slot].arrived = sim.now();
    ++arrivals_;
    in_system_.add(1);
    storage->submit(
        {request.block, request.sectors, request.write, call<&LoadDriver::complete>(*this, slot)});
    if (activity_.begun - activity_.operations > most_present_) {
        overflowed_ = true;
        end();
    }
}

void LoadDriver::complete(std::uint64_t slot) {
    const IssuedRequest request = in_flight_[slot];
    in_flight_.release(slot);
    const Time response = sim.now() - request.arrived;
    ++finished;
    bytes_ += request.sectors * sector_bytes;
    in_system_.add(-1);
    response_.add(response);
    (request.write ? write_response_ : read_response_).add(response);
    devices_[request.device].response.add(response);
    histogram_.add(response);
    total_ += activity_.last;
    if (observer_) {
        observer_(request, response, activity_.last);
    }
    completed(request, response);
    // A scheduler that searches a long queue makes events too slow to wait for the kernel's check.
    if (interrupt_ != nullptr && *interrupt_) {
        end();
    }
}

std::string LoadDriver::overload() const {
    return !overflowed_ ? ""
                        : fmt::format("the disk is overloaded: the run was ended with more than {} "
                                      "operations waiting (run.most_present); lighten the load, or "
                                      "add drives",
                                      format_count(most_present_));
}

} // namespace strata::disk
