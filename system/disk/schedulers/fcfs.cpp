#include <strata/system/disk/scheduler.hpp>

#include <deque>

namespace strata::disk {
namespace {

/// Serves requests in the order of their arrival.
class Fcfs final : public Scheduler {
public:
    void add(const QueuedRequest& queued, const HardDisk& /*disk*/) override {
        queue_.push_back(queued);
    }

    Dispatch take(const HardDisk& /*disk*/) override {
        const Dispatch choice{queue_.front()};
        queue_.pop_front();
        return choice;
    }

private:
    std::deque<QueuedRequest> queue_;
};

} // namespace

SchedulerPolicy fcfs_scheduler() {
    return plain_scheduler<Fcfs>("fcfs", "first come, first served");
}

} // namespace strata::disk
