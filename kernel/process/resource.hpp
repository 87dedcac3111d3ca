/// Servers that processes take turns at, by priority and with pre-emption.
#pragma once

#include <strata/kernel/analysis/tally.hpp>
#include <strata/kernel/process/process.hpp>

namespace strata {

/// The exception that is thrown in a process whose turn was taken by `Resource::preempt`.
class Preempted : public Interrupted {
public:
    explicit Preempted(Time began) : Interrupted("a process was pre-empted"), since(began) {}

    Time since; ///< when the lost turn began
};

class Resource;

/// One unit of a resource, which is given back when the turn is destroyed. A turn is false if the
/// wait timed out, or once it has been released or pre-empted.
class Turn : public ChainLink {
public:
    Turn() = default;
    Turn(Turn&&) = default;
    Turn& operator=(Turn&& other) noexcept;
    ~Turn() { release(); }

    explicit operator bool() const { return linked(); }
    std::int32_t priority() const { return priority_; }
    void release();

private:
    friend class Resource;

    Resource* resource_ = nullptr;
    std::shared_ptr<ProcessState> holder_;
    std::int32_t priority_ = 0;
    Time since_ = 0;
};

/// Waiting processes are served by priority, the lowest number first, and then in order of asking.
class Resource {
public:
    class [[nodiscard]] Request final : public Impatient<Request> {
    public:
        Request(Resource& resource, std::int32_t priority, bool preempts);

        bool await_suspend(Process::Frame frame);
        Turn await_resume();
        std::int32_t priority() const { return turn_.priority(); }

    private:
        friend class Resource;
        void withdrawn() override { turn_.resource_->waiting_.add(-1); }

        Turn turn_;
        bool preempts_;
    };

    explicit Resource(Simulation& sim, std::size_t capacity = 1);

    /// `const Turn turn = co_await till.acquire();`
    Request acquire(std::int32_t priority = 0) { return {*this, priority, false}; }

    /// Works as `acquire` does, but if every unit is taken, it pre-empts the holder with the
    /// highest priority number above `priority`. Among equal holders, the one that began last is
    /// pre-empted.
    Request preempt(std::int32_t priority) { return {*this, priority, true}; }

    const TimeAverage& busy() const { return busy_; }
    const TimeAverage& waiting() const { return waiting_; }

private:
    friend class Turn;
    void seat(Turn& turn);
    void vacate(Turn& turn);

    Simulation& sim_;
    double capacity_;
    TimeAverage busy_;
    TimeAverage waiting_;
    Chain<Turn> holders_;
    Chain<Request> line_;
};

} // namespace strata
