#include <strata/frontend/replay.hpp>

#include <sched.h>

#include <chrono>

namespace strata {
namespace {

/// Moves the calling thread off `processor`, and then leaves it free to go anywhere again. A
/// scheduler may start a thread beside its parent, and keep two that wake each other there.
void step_aside(int processor) {
    cpu_set_t allowed;
    if (processor >= 0 && sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        cpu_set_t others = allowed;
        CPU_CLR(processor, &others);
        sched_setaffinity(0, sizeof others, &others); // fails, harmlessly, if there is no other
        sched_setaffinity(0, sizeof allowed, &allowed);
    }
}

} // namespace

bool Replay::reads_inline(Trace& trace) {
    const bool cheap = trace.traits().kind == StreamKind::references || trace.format() == "strata";
    return trace.format() == "riscv" || (cheap && trace.wrappers().empty() && trace.file().length);
}

Replay::Replay(Trace& trace, const std::atomic<bool>* interrupt)
    : trace_(trace), slots_(reads_inline(trace) ? 1 : 8) {
    trace.file().interrupt = interrupt;
    if (slots_.size() > 1) {
        thread_ = std::thread([this, parent = sched_getcpu()] {
            step_aside(parent);
            read_ahead();
        });
    }
}

Replay::~Replay() {
    {
        const std::lock_guard lock(mutex_);
        trace_.file().closing = true;
    }
    changed_.notify_all();
    if (thread_.joinable()) {
        thread_.join();
    }
}

Records Replay::next() {
    try {
        if (!interrupted()) {
            return thread_.joinable() ? take_slot() : trace_.read(slots_[0].batch);
        }
    } catch (const Error&) {
        // To its reader, a stream that was given up looks cut short.
        if (!interrupted()) {
            throw;
        }
    }
    return {};
}

Records Replay::take_slot() {
    constexpr std::chrono::milliseconds patience{50};
    std::unique_lock lock(mutex_);
    released_ = taken_;
    // Waking the reader costs a system call, so it sleeps until half the slots are free.
    if (filled_ - released_ == slots_.size() / 2) {
        changed_.notify_all();
    }
    while (taken_ == filled_ && !ended_ && !interrupted()) {
        changed_.wait_for(lock, patience);
    }
    if (taken_ < filled_) {
        return slots_[taken_++ % slots_.size()].records;
    }
    if (failure_) {
        std::rethrow_exception(failure_);
    }
    return {};
}

void Replay::read_ahead() {
    std::unique_lock lock(mutex_);
    while (!ended_) {
        changed_.wait(
            lock, [this] { return trace_.file().closing || filled_ - released_ < slots_.size(); });
        if (trace_.file().closing) {
            return;
        }
        Slot& slot = slots_[filled_ % slots_.size()];
        lock.unlock();
        std::exception_ptr failure;
        try {
            slot.records = trace_.read(slot.batch);
        } catch (...) {
            slot.records = {};
            failure = std::current_exception();
        }
        lock.lock();
        failure_ = failure;
        ended_ = slot.records.empty();
        filled_ += ended_ ? 0 : 1;
        changed_.notify_all();
    }
}

} // namespace strata
