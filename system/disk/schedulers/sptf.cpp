#include <strata/system/disk/scheduler.hpp>

#include <deque>

namespace strata::disk {
namespace {

/// Serves the request whose first sector can be reached soonest, and the oldest of equals.
class Sptf final : public Scheduler {
public:
    void add(const QueuedRequest& queued, const HardDisk& disk) override {
        queue_.push_back({queued, disk.platters().locate(queued.request.block)});
    }

    Dispatch take(const HardDisk& disk) override {
        const auto end = queue_.begin() + std::min(std::ssize(queue_), window);
        auto best = queue_.begin();
        Time least = forever;
        for (auto entry = queue_.begin(); entry != end; ++entry) {
            if (const Time time = disk.positioning(entry->queued.request, entry->start);
                time < least - tie) {
                least = time;
                best = entry;
            }
        }
        const Dispatch choice{best->queued};
        queue_.erase(best);
        return choice;
    }

private:
    /// Only this many of the oldest requests are considered, as in a drive's own queue, which
    /// bounds the cost of a choice.
    static constexpr std::ptrdiff_t window = 256;
    /// Sectors at one angle are reached together, whatever the rounding says.
    static constexpr Time tie = 1e-8;

    struct Entry {
        QueuedRequest queued;
        SectorRun start;
    };

    std::deque<Entry> queue_;
};

} // namespace

SchedulerPolicy sptf_scheduler() {
    return plain_scheduler<Sptf>("sptf", "shortest positioning time first: seek and rotation");
}

} // namespace strata::disk
