/// How a view follows a network's run.
#pragma once

#include <strata/kernel/simulation.hpp>

namespace strata {

class Network;

/// An event that has happened to a customer, or is due to happen.
struct NetworkEvent {
    enum class Kind { arrival, departure, move, quantum, renege };

    Time time = 0;
    Kind kind = Kind::arrival;
    std::uint64_t customer = 0; ///< numbered from 1 in order of arrival; 0 for one yet to come
    std::uint32_t station = 0;  ///< unused for an arrival
};

/// A customer's stay at a station, once it is over.
struct Sojourn {
    enum class Fate { served, refused, balked, reneged };

    std::uint64_t customer = 0;
    std::uint32_t kind = 0;
    std::uint32_t station = 0;
    Fate fate = Fate::served;
    Time arrived = 0;
    /// `began` and `service` are set only if the customer was served.
    Time began = 0;
    Time service = 0;
    Time left = 0;
};

class NetworkObserver {
public:
    virtual ~NetworkObserver() = default;

    /// This is called before the first event.
    virtual void on_start(const Network& /*network*/) {}
    /// This is called once everything that follows from the event has been done.
    virtual void on_event(const Network& /*network*/, const NetworkEvent& /*event*/) {}
    /// The number present or blocked at a station has changed.
    virtual void on_change(const Network& /*network*/, std::uint32_t /*station*/) {}
    virtual void on_sojourn(const Sojourn& /*stay*/) {}
};

} // namespace strata
