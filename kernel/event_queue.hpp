/// The event queue that every model runs on, whether its time is integer ticks or real.
#pragma once

#include <strata/kernel/clock.hpp>

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <vector>

namespace strata {

/// What an event does. It owns nothing, so scheduling allocates nothing.
struct Action {
    void (*function)(void* object, std::uint64_t argument) = nullptr;
    void* object = nullptr;
    std::uint64_t argument = 0;
};

/// The action `object.Method(argument)`, or `object.Method()` if it takes none.
template <auto Method, class Object>
Action call(Object& object, std::uint64_t argument = 0) {
    const auto invoke = [](void* target, [[maybe_unused]] std::uint64_t value) {
        if constexpr (std::is_invocable_v<decltype(Method), Object&>) {
            (static_cast<Object*>(target)->*Method)();
        } else {
            (static_cast<Object*>(target)->*Method)(value);
        }
    };
    return {invoke, &object, argument};
}

/// Names a scheduled event. A default one names none.
struct EventId {
    std::uint64_t serial = 0;
    std::uint32_t slot = 0;
};

/// Runs events by time, then by priority (lowest first), then first in, first out.
template <class Time>
class EventQueue {
public:
    static constexpr Time end_of_time = std::numeric_limits<Time>::max();

    Time now() const { return now_; }
    bool empty() const { return heap_.empty(); }
    std::size_t size() const { return heap_.size() - cancelled_; }

    /// The time of the next event, or `end_of_time`.
    Time next_time() const { return next_time_; }

    [[gnu::noinline]] EventId schedule(Time time, Action action, std::int32_t priority = 0) {
        assert(time >= now_);
        auto slot = static_cast<std::uint32_t>(slots_.size());
        if (free_slots_.empty()) {
            slots_.emplace_back();
        } else {
            slot = free_slots_.back();
            free_slots_.pop_back();
        }
        slots_[slot] = {action, ++serial_};
        heap_.push_back({time, serial_, priority, slot});
        std::push_heap(heap_.begin(), heap_.end(), Later{});
        next_time_ = std::min(next_time_, time);
        return {serial_, slot};
    }

    /// Returns false if the event has run or was cancelled before.
    bool cancel(EventId event) {
        if (event.serial == 0 || slots_[event.slot].serial != event.serial) {
            return false;
        }
        release(event.slot);
        // Cancelled keys stay in the heap until they surface or outnumber the live ones.
        if (++cancelled_ > heap_.size() / 2) {
            std::erase_if(heap_, [this](const Key& key) { return !live(key); });
            std::make_heap(heap_.begin(), heap_.end(), Later{});
            cancelled_ = 0;
        }
        settle();
        return true;
    }

    /// Moves the clock to the next event and runs it.
    [[gnu::noinline]] void step() {
        assert(!empty());
        const Key key = heap_.front();
        const Action action = slots_[key.slot].action;
        release(key.slot);
        pop();
        settle();
        now_ = key.time;
        action.function(action.object, action.argument);
    }

    /// Runs every event up to and including `time`, and leaves the clock there.
    void run_until(Time time) {
        assert(time >= now_ && time < end_of_time);
        while (next_time_ <= time) {
            step();
        }
        now_ = time;
    }

    /// Runs until no event is left.
    void run() {
        while (!empty()) {
            step();
        }
    }

private:
    struct Key {
        Time time;
        std::uint64_t serial;
        std::int32_t priority;
        std::uint32_t slot;
    };
    struct Later {
        bool operator()(const Key& a, const Key& b) const {
            if (a.time != b.time) {
                return a.time > b.time;
            }
            return a.priority != b.priority ? a.priority > b.priority : a.serial > b.serial;
        }
    };
    struct Slot {
        Action action;
        std::uint64_t serial = 0; // 0 while free
    };

    bool live(const Key& key) const { return slots_[key.slot].serial == key.serial; }

    void release(std::uint32_t slot) {
        slots_[slot].serial = 0;
        free_slots_.push_back(slot);
    }

    void pop() {
        std::pop_heap(heap_.begin(), heap_.end(), Later{});
        heap_.pop_back();
    }

    /// Restores the invariant that the top of the heap is a live event.
    void settle() {
        for (; cancelled_ > 0 && !live(heap_.front()); --cancelled_) {
            pop();
        }
        next_time_ = heap_.empty() ? end_of_time : heap_.front().time;
    }

    Time now_{};
    Time next_time_ = end_of_time;
    std::vector<Key> heap_;
    std::vector<Slot> slots_;
    std::vector<std::uint32_t> free_slots_;
    std::uint64_t serial_ = 0;
    std::size_t cancelled_ = 0;
};

/// The queue that hardware models share.
using TickQueue = EventQueue<Tick>;

} // namespace strata
