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

/// What an event does. An action owns nothing, so scheduling allocates nothing.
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

/// Identifies a scheduled event. A default `EventId` identifies none.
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
    bool empty() const { return size_ == 0; }
    std::size_t size() const { return size_ - cancelled_; }

    /// The time of the next event, or `end_of_time`.
    Time next_time() const { return next_time_; }

    EventId schedule(Time time, Action action, std::int32_t priority = 0) {
        assert(time >= now_);
        return apart ? insert_apart(time, action.function, action.object, action.argument, priority)
                     : insert(time, action, priority);
    }

    /// Returns false if the event has run or was cancelled before.
    bool cancel(EventId event) {
        if (event.serial == 0 || slots_[event.slot].serial != event.serial) {
            return false;
        }
        release(event.slot);
        // Cancelled keys stay in the heap until they surface or outnumber the live ones.
        if (++cancelled_ > size_ / 2) {
            const auto end =
                std::remove_if(heap_.begin(), heap_.begin() + static_cast<std::ptrdiff_t>(size_),
                               [this](const Key& key) { return !live(key); });
            std::sort(heap_.begin(), end, earlier);
            size_ -= cancelled_;
            cancelled_ = 0;
        }
        settle();
        return true;
    }

    /// Moves the clock to the next event and runs it.
    void step() {
        assert(!empty());
        apart ? run_first_apart() : run_first();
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
    struct Slot {
        Action action;
        std::uint64_t serial = 0; // 0 while free
        std::uint32_t next_free = none;
    };

    /// Four children to a node halve the levels, and so the cache misses, of a large heap.
    static constexpr std::size_t children = 4;
    static constexpr std::uint32_t none = ~std::uint32_t{0};

    /// Whether the queue's code is kept out of line. A core's cycle loop has few events, and is
    /// faster with that code out of its way. A model in real time does little else, and is faster
    /// with it inline.
    static constexpr bool apart = std::is_integral_v<Time>;

    static bool earlier(const Key& a, const Key& b) {
        if (a.time == b.time) [[unlikely]] {
            return a.priority != b.priority ? a.priority < b.priority : a.serial < b.serial;
        }
        return a.time < b.time;
    }

    [[gnu::noinline]] void run_first_apart() { run_first(); }
    [[gnu::noinline]] EventId insert_apart(Time time, decltype(Action::function) function,
                                           void* object, std::uint64_t argument,
                                           std::int32_t priority) {
        return insert(time, {function, object, argument}, priority);
    }

    void run_first() {
        now_ = heap_.front().time;
        const Slot& slot = slots_[heap_.front().slot];
        release(heap_.front().slot);
        pop();
        settle();
        slot.action.function(slot.action.object, slot.action.argument);
    }

    EventId insert(Time time, const Action& action, std::int32_t priority) {
        if (first_free_ == none) [[unlikely]] {
            add_slot();
        }
        const Key key{time, ++serial_, priority, first_free_};
        Slot& slot = slots_[key.slot];
        first_free_ = slot.next_free;
        slot.action = {action.function, action.object, action.argument};
        slot.serial = key.serial;
        next_time_ = std::min(next_time_, time);
        std::size_t hole = size_++;
        for (; hole > 0 && earlier(key, heap_[(hole - 1) / children]);
             hole = (hole - 1) / children) {
            move(heap_[(hole - 1) / children], hole);
        }
        move(key, hole);
        return {key.serial, key.slot};
    }

    /// Copies a key member by member, as it was written, because a wider load would have to wait
    /// for those stores.
    void move(const Key& key, std::size_t to) {
        heap_[to].time = key.time;
        heap_[to].serial = key.serial;
        heap_[to].priority = key.priority;
        heap_[to].slot = key.slot;
    }

    /// Cancelled keys never outnumber the live ones, so the heap needs twice the slots.
    [[gnu::noinline]] void add_slot() {
        first_free_ = static_cast<std::uint32_t>(slots_.size());
        slots_.emplace_back();
        heap_.resize(2 * slots_.size() + 1);
    }

    bool live(const Key& key) const { return slots_[key.slot].serial == key.serial; }

    void release(std::uint32_t slot) {
        slots_[slot].serial = 0;
        slots_[slot].next_free = first_free_;
        first_free_ = slot;
    }

    void pop() {
        const Key& last = heap_[--size_];
        std::size_t hole = 0;
        for (std::size_t first = 1; first < size_; first = children * hole + 1) {
            std::size_t least = first;
            for (std::size_t child = first + 1; child < std::min(first + children, size_);
                 ++child) {
                least = earlier(heap_[child], heap_[least]) ? child : least;
            }
            if (!earlier(heap_[least], last)) {
                break;
            }
            move(heap_[least], hole);
            hole = least;
        }
        move(last, hole);
    }

    /// Restores the invariant that the top of the heap is a live event.
    void settle() {
        for (; cancelled_ > 0 && !live(heap_.front()); --cancelled_) {
            pop();
        }
        next_time_ = size_ == 0 ? end_of_time : heap_.front().time;
    }

    Time now_{};
    Time next_time_ = end_of_time;
    std::vector<Key> heap_;
    std::vector<Slot> slots_;
    std::size_t size_ = 0; // the number of keys in the heap
    std::uint32_t first_free_ = none;
    std::uint64_t serial_ = 0;
    std::size_t cancelled_ = 0;
};

/// The queue that hardware models share.
using TickQueue = EventQueue<Tick>;

} // namespace strata
