/// Random jobs that gather resources one at a time, and give them all back at their end.
#pragma once

#include <strata/system/os/deadlock_spec.hpp>

#include <deque>

namespace strata::os {

/// Every policy sees the same jobs. Under ordering a job asks in the resources' order, and for the
/// instances of one resource together. Under the banker it first declares what it will ask for.
/// Under detection the job whose request closes a deadlock is aborted, and lost.
class Contention final : public Model {
public:
    Contention(const DeadlockSpec& spec, const Streams& streams);

    std::string overload() const override;

private:
    struct Request {
        std::size_t resource;
        Time work;
        Time granted = 0;
    };
    struct ActiveJob {
        Time arrival = 0;
        Time work = 0;
        std::vector<Request> requests;
        std::size_t granted = 0; // how many requests have been granted
    };
    struct ResourceUsage {
        TimeAverage held;
        Tally holding;
    };

    void register_measures();
    void arrive();
    void admit();
    void draw_requests(ActiveJob& job);
    void request_next(std::uint64_t process);
    void work(std::size_t process, const Units& units);
    void leave(std::size_t process, bool aborted);

    const DeadlockSpec& spec_;
    const RandomRequests& random_;
    Allocator allocator_;
    Variate gap_;
    Variate requests_;
    Variate work_;
    Stream choices_;
    std::deque<Time> backlog_; // arrival times of the jobs that have not begun
    std::vector<ActiveJob> jobs_;
    std::vector<std::size_t> free_;
    Counter arrivals_ = 0;
    Counter losses_ = 0;
    TimeAverage present_{sim};
    TimeAverage active_{sim};
    Tally turnaround_;
    Tally wait_;
    Tally stay_;
    Quantiles turnaround_histogram_;
    std::vector<ResourceUsage> usages_;
};

} // namespace strata::os
