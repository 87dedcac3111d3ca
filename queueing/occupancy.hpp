/// The number of customers at a station, and the integrals over time from which its averages come.
#pragma once

#include <strata/kernel/simulation.hpp>

namespace strata {

/// One reading of the clock serves all the integrals, whereas a `TimeAverage` for each would read
/// it several times.
class Occupancy {
public:
    /// The time spent with each number present is kept for the first `states`, and for the rest
    /// together.
    Occupancy(const Simulation& sim, std::uint32_t servers, std::size_t states = 0)
        : sim_(sim), servers_(servers), last_state_(static_cast<std::int64_t>(states)),
          time_with_(states + 1) {}

    /// Adds to the numbers present and blocked. A blocked customer is present, and holds a server
    /// that does no work.
    void change(std::int64_t present, std::int64_t blocked = 0) {
        const Time span = open_span();
        changed_ = sim_.now();
        if (present_ < last_state_) {
            time_with_[present_] += span;
        } else {
            time_with_.back() += span;
            waiting_beyond_ += span * static_cast<double>(waiting());
            held_beyond_ += span * static_cast<double>(held());
        }
        if (blocked_ != 0) [[unlikely]] {
            blocked_area_ += span * static_cast<double>(blocked_);
        }
        present_ += present;
        blocked_ += blocked;
        if (present > 0) {
            most_present_ = std::max(most_present_, present_);
        }
    }

    std::int64_t present() const { return present_; }
    std::int64_t blocked() const { return blocked_; }
    std::int64_t busy() const { return held() - blocked_; }
    std::int64_t waiting() const { return present_ - held(); }
    std::int64_t most_present() const { return most_present_; }
    std::int64_t most_waiting() const {
        return std::max<std::int64_t>(0, most_present_ - servers_);
    }

    double present_area() const { return waiting_area() + held_area(); }
    double blocked_area() const { return up_to_now(blocked_area_, blocked_); }
    double busy_area() const { return held_area() - blocked_area(); }
    double waiting_area() const {
        return area_of(waiting_beyond_, [this](auto n) { return n - std::min(n, servers_); });
    }
    double time_with(std::int64_t state) const {
        return up_to_now(time_with_[state], std::min(present_, last_state_) == state ? 1 : 0);
    }

private:
    std::int64_t held() const { return std::min(present_, servers_); }
    double held_area() const {
        return area_of(held_beyond_, [this](auto n) { return std::min(n, servers_); });
    }

    /// The integral of a level that is a function of the number present. `beyond` is its part
    /// outside the listed states; the times in the listed states give the rest.
    template <class Level>
    double area_of(double beyond, Level level) const {
        double area = up_to_now(beyond, level(present_));
        for (std::int64_t state = 1; state < last_state_; ++state) {
            area += time_with_[state] * static_cast<double>(level(state));
        }
        return area;
    }

    Time open_span() const { return sim_.now() - changed_; }
    double up_to_now(double area, std::int64_t level) const {
        return area + open_span() * static_cast<double>(level);
    }

    const Simulation& sim_;
    std::int64_t servers_;
    std::int64_t last_state_;
    std::int64_t present_ = 0;
    std::int64_t blocked_ = 0;
    std::int64_t most_present_ = 0;
    Time changed_ = 0;
    // These two integrals cover the time in which the number present was past the listed states.
    double waiting_beyond_ = 0;
    double held_beyond_ = 0;
    double blocked_area_ = 0;
    std::vector<double> time_with_;
};

} // namespace strata
