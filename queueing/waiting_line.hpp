/// The tasks that wait for a server, in the order of a discipline.
#pragma once

#include <strata/kernel/ring.hpp>
#include <strata/kernel/variates/stream.hpp>
#include <strata/queueing/discipline.hpp>

#include <unordered_set>

namespace strata {

/// On average, no operation costs more than the logarithm of the line's length.
class WaitingLine {
public:
    /// The stream serves a discipline that picks at random.
    WaitingLine(const Discipline& discipline, Stream stream)
        : rank_(discipline.rank), in_order_(rank_ == nullptr && !discipline.at_random),
          stream_(std::move(stream)) {}

    bool empty() const { return size_ == 0; }
    std::size_t size() const { return size_; }

    /// No two tasks in the line may have the same ticket.
    void push(Task& task) {
        ++size_;
        if (!in_order_) {
            push_ranked(task);
            return;
        }
        if (tail_ - head_ == ring_.capacity()) [[unlikely]] {
            ring_.grow(head_);
        }
        ring_[tail_++] = {&task, task.ticket};
    }

    Task& pop() {
        --size_;
        return in_order_ && withdrawn_.empty() ? *ring_[head_++].task : pop_general();
    }

    /// Takes out a task that is in the line. The task may be used again at once.
    void withdraw(const Task& task);

private:
    struct Entry {
        Task* task;
        std::uint64_t ticket;
    };
    struct RankedEntry : Entry {
        double rank;

        /// Orders a heap so that its top is served first.
        bool operator<(const RankedEntry& other) const {
            return rank != other.rank ? rank > other.rank : ticket > other.ticket;
        }
    };

    void push_ranked(Task& task);
    Task& pop_general();
    Entry take_first();

    double (*rank_)(const Task&);
    bool in_order_;
    Stream stream_;
    std::size_t size_ = 0;
    Ring<Entry> ring_{4};
    std::uint64_t head_ = 0;
    std::uint64_t tail_ = 0;
    std::vector<RankedEntry> ranked_;
    // Withdrawn tasks keep their entries until those reach the front or outnumber the others.
    std::unordered_set<std::uint64_t> withdrawn_;
};

} // namespace strata
