/// A memory that answers every access after the same time.
#pragma once

#include <strata/kernel/event_queue.hpp>
#include <strata/memory/level.hpp>

namespace strata {

class FixedDelay final : public Level {
public:
    FixedDelay(LevelId id, Tick latency, const TickQueue& events)
        : Level(id), latency_(latency), events_(events) {}

    Tick access(const Request& /*request*/) override { return events_.now() + latency_; }

private:
    Tick latency_;
    const TickQueue& events_;
};

} // namespace strata
