#include <strata/queueing/waiting_line.hpp>

namespace strata {

void WaitingLine::push_ranked(Task& task) {
    ranked_.push_back({{&task, task.ticket}, rank_ == nullptr ? 0 : rank_(task)});
    if (rank_ != nullptr) {
        std::push_heap(ranked_.begin(), ranked_.end());
    }
}

WaitingLine::Entry WaitingLine::take_first() {
    if (in_order_) {
        return ring_[head_++];
    }
    if (rank_ == nullptr) {
        std::swap(ranked_[stream_.below(ranked_.size())], ranked_.back());
    } else {
        std::pop_heap(ranked_.begin(), ranked_.end());
    }
    const Entry entry = ranked_.back();
    ranked_.pop_back();
    return entry;
}

Task& WaitingLine::pop_general() {
    for (;;) {
        const Entry entry = take_first();
        if (withdrawn_.empty() || withdrawn_.erase(entry.ticket) == 0) {
            return *entry.task;
        }
    }
}

void WaitingLine::withdraw(const Task& task) {
    withdrawn_.insert(task.ticket);
    if (withdrawn_.size() <= --size_) {
        return;
    }
    const auto gone = [&](const Entry& entry) { return withdrawn_.contains(entry.ticket); };
    std::uint64_t kept = head_;
    for (std::uint64_t at = head_; at < tail_; ++at) {
        if (!gone(ring_[at])) {
            ring_[kept++] = ring_[at];
        }
    }
    tail_ = kept;
    std::erase_if(ranked_, gone);
    std::make_heap(ranked_.begin(), ranked_.end());
    withdrawn_ = {};
}

} // namespace strata
