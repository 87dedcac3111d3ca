/// Processes: coroutines that let time pass, wait for signals and for each other, and are
/// interrupted.
#pragma once

#include <strata/kernel/error.hpp>
#include <strata/kernel/simulation.hpp>

#include <coroutine>
#include <memory>
#include <optional>
#include <utility>

namespace strata {

/// The exception that is thrown in a process, out of the `co_await` at which it was interrupted.
/// Like any exception, it ends the run unless the process catches it.
class Interrupted : public Error {
public:
    using Error::Error;
};

class SignalWait;
class Wait;

struct SignalState {
    struct Listener : ChainLink {
        SignalWait* wait = nullptr;
    };

    void fire();

    bool fired = false;
    Chain<Listener> listeners;
};

struct ProcessState : ChainLink, SignalState {
    struct Interruption {
        std::exception_ptr exception;
        const void* cause; ///< identifies who may withdraw the interruption
    };

    /// If the process is not waiting, its next `co_await` throws.
    void interrupt(std::exception_ptr exception, const void* cause = nullptr);
    void resume() const { frame.resume(); }

    Simulation* sim = nullptr;
    std::coroutine_handle<> frame;
    Wait* waiting = nullptr; ///< null once the awaited thing has happened
    std::vector<Interruption> interruptions;
};

/// What a coroutine returns. The process runs once it is given to `Simulation::start`.
class [[nodiscard]] Process {
public:
    struct promise_type {
        ~promise_type() {
            state->unlink();
            state->frame = nullptr;
            state->waiting = nullptr;
        }

        Process get_return_object() {
            state->frame = std::coroutine_handle<promise_type>::from_promise(*this);
            return Process(state);
        }
        std::suspend_always initial_suspend() const noexcept { return {}; }
        std::suspend_never final_suspend() const noexcept { return {}; }
        void return_void() const { state->fire(); }
        void unhandled_exception() const { throw; }

        std::shared_ptr<ProcessState> state = std::make_shared<ProcessState>();
    };
    using Frame = std::coroutine_handle<promise_type>;

    Process(Process&&) = default;
    ~Process() {
        if (state_) {
            state_->frame.destroy();
        }
    }

private:
    friend class Simulation;
    explicit Process(std::shared_ptr<ProcessState> state) : state_(std::move(state)) {}

    std::shared_ptr<ProcessState> state_;
};

/// The base of all that a process can `co_await`. A wait links itself into the queue of whatever it
/// waits for.
class Wait : public ChainLink {
public:
    Wait() = default;
    Wait(Wait&&) = default;
    virtual ~Wait() = default;

    bool await_ready() const noexcept { return false; }

    /// Ends the wait successfully. The process resumes at this instant.
    void grant() { wake(End::granted); }

protected:
    /// `await_suspend` must call this first, and return false at once if this does.
    bool begin(Process::Frame frame) {
        process_ = frame.promise().state.get();
        end_ = process_->interruptions.empty() ? End::granted : End::interrupted;
        return end_ == End::granted;
    }

    /// `await_suspend` must call this last if the process has to wait. Returns true.
    bool suspend() {
        if (patience_ != forever) {
            timer_ = process_->sim->at(process_->sim->after(patience_), call<&Wait::expire>(*this),
                                       timer_priority_);
        }
        process_->waiting = this;
        return true;
    }

    /// `await_resume` calls this. It returns false if the time ran out, and throws if the process
    /// was interrupted.
    bool finish() const {
        if (end_ == End::interrupted) [[unlikely]] {
            raise();
        }
        return end_ == End::granted;
    }

    /// This is called when a time-out or an interruption has taken the wait out of its queue.
    virtual void withdrawn() {}

    ProcessState* process_ = nullptr;
    Time patience_ = forever;
    /// The timer runs after other events, so that a grant at the very instant of a time-out is
    /// still in time.
    std::int32_t timer_priority_ = 1;

private:
    friend struct ProcessState;
    enum class End { granted, timed_out, interrupted };

    void wake(End end);
    void expire();
    [[noreturn]] void raise() const;

    EventId timer_;
    End end_ = End::granted;
};

/// A wait that can be given a time-out: `co_await till.acquire().within(10)`.
template <class Derived>
class Impatient : public Wait {
public:
    Derived within(Time patience) && {
        patience_ = patience;
        return std::move(static_cast<Derived&>(*this));
    }
};

class [[nodiscard]] Hold final : public Wait {
public:
    explicit Hold(Time delay) {
        patience_ = delay;
        timer_priority_ = 0;
    }

    bool await_suspend(Process::Frame frame) { return begin(frame) && suspend(); }
    void await_resume() const { finish(); }
};

inline Hold Simulation::hold(Time delay) {
    return Hold(delay);
}

/// Something that happens once, and that any number of processes can `co_await`. Copies are the
/// same signal. Any code may fire it, which is how events and entities wake processes.
class Signal {
public:
    Signal() : state_(std::make_shared<SignalState>()) {}

    void fire() const { state_->fire(); }
    bool fired() const { return state_->fired; }

    SignalWait operator co_await() const;
    SignalWait within(Time patience) const;

protected:
    friend class SignalWait;
    explicit Signal(std::shared_ptr<SignalState> state) : state_(std::move(state)) {}

    std::shared_ptr<SignalState> state_;
};

/// A process that was started. As a signal, it fires when the process returns.
class ProcessHandle : public Signal {
public:
    /// Throws `Interrupted` in the process, with `cause` as its `what()`. Returns false if the
    /// process has ended.
    bool interrupt(const std::string& cause = "a process was interrupted") const;

private:
    friend class Simulation;
    using Signal::Signal;
};

/// Awaiting this gives the position of the first of its signals that has fired, or nothing after a
/// time-out.
class [[nodiscard]] SignalWait final : public Impatient<SignalWait> {
public:
    SignalWait(std::vector<Signal> signals, std::size_t needed)
        : signals_(std::move(signals)), missing_(needed) {}

    bool await_suspend(Process::Frame frame);
    std::optional<std::size_t> await_resume() const;

private:
    friend struct SignalState;
    void heard();
    void withdrawn() override { listeners_.clear(); }

    std::vector<Signal> signals_;
    std::vector<SignalState::Listener> listeners_;
    std::size_t missing_;
};

SignalWait any_of(std::vector<Signal> signals);
SignalWait all_of(std::vector<Signal> signals);

template <std::derived_from<Signal>... Signals>
SignalWait any_of(const Signals&... signals) {
    return any_of(std::vector<Signal>{signals...});
}

template <std::derived_from<Signal>... Signals>
SignalWait all_of(const Signals&... signals) {
    return all_of(std::vector<Signal>{signals...});
}

/// A signal that fires after `delay`.
Signal timeout(Simulation& sim, Time delay);

} // namespace strata
