/// A tank of something uniform, such as fuel or free memory, that processes fill and drain.
#pragma once

#include <strata/kernel/analysis/tally.hpp>
#include <strata/kernel/process/process.hpp>

namespace strata {

/// Processes that put are served strictly in the order in which they asked, and so are processes
/// that get.
class Container {
public:
    /// Awaiting a transfer gives false after a time-out.
    class [[nodiscard]] Transfer final : public Impatient<Transfer> {
    public:
        Transfer(Container& container, double change) : container_(container), change_(change) {}

        bool await_suspend(Process::Frame frame);
        bool await_resume() const { return finish(); }

    private:
        friend class Container;
        void withdrawn() override { container_.serve(); }

        Container& container_;
        double change_;
    };

    Container(Simulation& sim, double capacity, double level = 0);

    /// `put` and `get` throw `Error` for an amount that is negative or beyond the capacity.
    Transfer put(double amount) { return {*this, checked(amount)}; }
    Transfer get(double amount) { return {*this, -checked(amount)}; }

    const TimeAverage& level() const { return level_; }

private:
    double checked(double amount) const;
    bool apply(double change);
    void serve();

    double capacity_;
    TimeAverage level_;
    Chain<Transfer> putters_;
    Chain<Transfer> getters_;
};

} // namespace strata
