/// The base of the schedulers that choose by cylinder alone.
#pragma once

#include <strata/system/disk/scheduler.hpp>

#include <map>
#include <optional>

namespace strata::disk {

/// The requests of one cylinder are served in the order of their arrival.
class CylinderOrder : public Scheduler {
public:
    void add(const QueuedRequest& queued, const HardDisk& disk) final {
        queue_.emplace(disk.platters().locate(queued.request.block).track.cylinder, queued);
    }

protected:
    /// The nearest cylinder with a request, in one direction from `cylinder` or at it.
    std::optional<std::uint32_t> nearest(std::uint32_t cylinder, bool upward) const {
        if (upward) {
            const auto found = queue_.lower_bound(cylinder);
            return found == queue_.end() ? std::nullopt : std::optional(found->first);
        }
        const auto beyond = queue_.upper_bound(cylinder);
        return beyond == queue_.begin() ? std::nullopt : std::optional(std::prev(beyond)->first);
    }

    QueuedRequest remove(std::uint32_t cylinder) {
        return queue_.extract(queue_.lower_bound(cylinder)).mapped();
    }

private:
    std::multimap<std::uint32_t, QueuedRequest> queue_;
};

} // namespace strata::disk
