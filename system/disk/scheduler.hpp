/// The order in which a hard disk serves the requests that wait for it.
#pragma once

#include <strata/kernel/policy.hpp>
#include <strata/system/disk/hard_disk.hpp>

namespace strata::disk {

struct QueuedRequest {
    StorageRequest request;
    Time arrived = 0;
};

struct Dispatch {
    QueuedRequest next;
    /// The first `detours` entries are cylinders that the arm visits on its way.
    std::array<std::uint32_t, 2> via{};
    std::size_t detours = 0;
};

class Scheduler {
public:
    virtual ~Scheduler() = default;

    virtual void add(const QueuedRequest& queued, const HardDisk& disk) = 0;
    /// Removes the request to serve next. It is called only while a request waits.
    virtual Dispatch take(const HardDisk& disk) = 0;
};

using SchedulerFactory = std::function<std::unique_ptr<Scheduler>()>;
using SchedulerPolicy = Policy<SchedulerFactory>;

/// Makes the policy for a scheduler that has no keys.
template <class Derived>
SchedulerPolicy plain_scheduler(std::string name, std::string description) {
    return {std::move(name), std::move(description),
            [](Parameters& /*parameters*/, const std::string& /*section*/) -> SchedulerFactory {
                return [] { return std::make_unique<Derived>(); };
            }};
}

} // namespace strata::disk

namespace strata {

/// Returns a policy for each file in `schedulers/`.
std::vector<disk::SchedulerPolicy> disk_schedulers();

} // namespace strata
