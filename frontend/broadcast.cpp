#include <strata/frontend/broadcast.hpp>
#include <strata/kernel/error.hpp>

namespace strata {

Broadcast::Broadcast(FrontEnd& source) : source_(source), traits_(source.traits()) {}

Broadcast::~Broadcast() {
    if (!threads_.empty()) {
        leave(std::make_exception_ptr(Error("the run was given up")));
        threads_.clear();
    }
}

void Broadcast::add_listener(std::function<void()> listen) {
    const std::lock_guard lock(mutex_);
    threads_.emplace_back([this, work = std::move(listen)] {
        std::exception_ptr failure;
        try {
            work();
        } catch (...) {
            failure = std::current_exception();
        }
        leave(failure);
    });
    ++listeners_;
}

void Broadcast::finish() {
    leave(nullptr);
    threads_.clear();
    if (failure_) {
        std::rethrow_exception(failure_);
    }
}

Records Broadcast::next() {
    together([this] { records_ = source_.next(); });
    return records_;
}

std::optional<std::uint64_t> Broadcast::seek(std::uint64_t position) {
    auto* const seeking = dynamic_cast<SeekingFrontEnd*>(&source_);
    if (seeking == nullptr) {
        return std::nullopt;
    }
    together([&] { reached_ = seeking->seek(position); });
    return reached_;
}

/// The last to come takes the step for all. Its failure is noted here, so that the message does not
/// depend on who that was.
void Broadcast::together(const std::function<void()>& step) {
    std::unique_lock lock(mutex_);
    const std::uint64_t round = round_;
    ++waiting_;
    changed_.wait(lock, [&] { return failure_ || round_ != round || waiting_ == listeners_; });
    if (!failure_ && round_ == round) {
        try {
            step();
        } catch (...) {
            failure_ = std::current_exception();
        }
        waiting_ = 0;
        ++round_;
        changed_.notify_all();
    }
    if (failure_) {
        std::rethrow_exception(failure_);
    }
}

void Broadcast::leave(const std::exception_ptr& failure) {
    const std::lock_guard lock(mutex_);
    failure_ = failure_ ? failure_ : failure;
    --listeners_;
    changed_.notify_all();
}

} // namespace strata
