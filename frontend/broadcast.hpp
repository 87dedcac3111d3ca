/// One stream for several machines at once, each on a thread of its own.
#pragma once

#include <strata/frontend/seeking_replay.hpp>

#include <functional>

namespace strata {

/// A batch is read when every listener has asked for it, and nothing is copied, so the source may
/// be a pipe or a running program. All must ask for the same things in the same order, but any may
/// stop early. The thread that makes it is the first listener. The first exception ends them all.
class Broadcast final : public SeekingFrontEnd {
public:
    explicit Broadcast(FrontEnd& source);
    Broadcast(const Broadcast&) = delete;
    Broadcast& operator=(const Broadcast&) = delete;
    /// Without `finish`, it ends the others at their next request.
    ~Broadcast() override;

    /// Runs `listen` on a new thread. All are added before the first listener asks for anything.
    void add_listener(std::function<void()> listen);

    /// The first listener wants no more. Waits for the others, and throws the first exception.
    void finish();

    StreamTraits traits() const override { return traits_; }
    Records next() override;
    std::optional<std::uint64_t> seek(std::uint64_t position) override;

private:
    void together(const std::function<void()>& step);
    void leave(const std::exception_ptr& failure);

    FrontEnd& source_;
    StreamTraits traits_;
    Records records_;
    std::optional<std::uint64_t> reached_;
    std::mutex mutex_; // guards the next five
    std::condition_variable changed_;
    std::size_t listeners_ = 1;
    std::size_t waiting_ = 0;
    std::uint64_t round_ = 0;
    std::exception_ptr failure_;
    std::vector<std::jthread> threads_;
};

} // namespace strata
