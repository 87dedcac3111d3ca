/// Identical servers that work through tasks under any discipline.
#pragma once

#include <strata/queueing/waiting_line.hpp>

namespace strata {

/// The priorities of the queueing layer's events, and so the order of those at one instant.
namespace instant {
inline constexpr std::int32_t service_ends = 0;
inline constexpr std::int32_t move = 1;
inline constexpr std::int32_t arrival = 2;
inline constexpr std::int32_t quantum_ends = 3;
inline constexpr std::int32_t patience_ends = 4;

/// Times that differ by less than this share of the clock differ only by rounding, and count as one
/// instant.
inline constexpr double rounding = 0x1p-44;
} // namespace instant

class Servers {
public:
    class Client {
    public:
        virtual ~Client() = default;

        /// A task has got a server for the first time.
        virtual void started(Task& /*task*/) {}
        /// A task has lost its server before finishing, and waits again.
        virtual void paused(Task& /*task*/) {}
        /// A paused task has got a server again.
        virtual void resumed(Task& /*task*/) {}
        /// A task's quantum has ended, and the server has gone on with that task or with another.
        virtual void quantum_ended(Task& /*task*/) {}
        /// A task has finished. Its server stays taken until `release` is called.
        virtual void served(Task& task) = 0;
    };

    Servers(Simulation& sim, Client& client, std::uint32_t count, const Discipline& discipline,
            Time quantum, Stream stream);
    Servers(const Servers&) = delete;
    Servers& operator=(const Servers&) = delete;

    /// The task must keep its address until it has finished or is withdrawn.
    void submit(Task& task) {
        submit(task, [this](Task& first) { client_.started(first); });
    }

    /// Frees the server of a task that has finished.
    void release() {
        release([this](Task& next) { client_.started(next); });
    }

    /// These forms of `submit` and `release` avoid a virtual call. `started` must call the client's
    /// own `started`, and is inlined.
    void submit(Task& task, std::invocable<Task&> auto started) {
        task.servers = this;
        task.remaining = task.demand;
        task.ticket = ++tickets_;
        task.turn = {};
        if (!runs_to_end_) {
            submit_general(task);
        } else if (idle_ > 0) {
            --idle_;
            run_to_end(task);
            started(task);
        } else {
            line_.push(task);
        }
    }
    void release(std::invocable<Task&> auto started) {
        if (!runs_to_end_) {
            release_general();
        } else if (line_.empty()) {
            ++idle_;
        } else {
            Task& next = line_.pop();
            run_to_end(next);
            started(next);
        }
    }

    /// Takes out a task that is waiting.
    void withdraw(const Task& task) { line_.withdraw(task); }

    std::size_t waiting() const { return line_.size(); }

    /// Whether the task needs no turn after this one. A remainder that comes only from rounding
    /// needs no turn.
    bool in_last_turn(const Task& task) const {
        return !discipline_.slices || task.remaining <= quantum_ * (1 + 1e-9);
    }

private:
    struct SharingTask {
        /// The task's finish in virtual time, which counts the service that each sharing task has
        /// had.
        double virtual_finish;
        Task* task;

        bool operator<(const SharingTask& other) const {
            return virtual_finish != other.virtual_finish ? virtual_finish > other.virtual_finish
                                                          : task->ticket > other.task->ticket;
        }
    };

    static void end_service(void* task, std::uint64_t /*unused*/);
    static void end_quantum(void* task, std::uint64_t /*unused*/);

    void run_to_end(Task& task) {
        task.running = true;
        task.ends = sim_.now() + task.remaining;
        task.turn = sim_.at(task.ends, {end_service, &task}, instant::service_ends);
    }
    void submit_general(Task& task);
    void release_general();
    void run(Task& task);
    void take_turn(Task& task);
    void pause(Task& task);
    Task* victim_of(const Task& newcomer);
    double service_rate_each() const;
    void advance_virtual_time();
    void schedule_next_finish();
    void finish_sharing_task();

    Simulation& sim_;
    Client& client_;
    Discipline discipline_;
    bool runs_to_end_; // every service runs to its end
    Time quantum_;
    // Under processor sharing, this counts all servers but those that finished tasks still hold.
    std::uint32_t idle_;
    std::uint64_t tickets_ = 0;
    WaitingLine line_;
    std::vector<Task*> running_; // kept only under pre-emption
    std::vector<SharingTask> sharing_;
    double virtual_time_ = 0;
    Time virtual_time_updated_ = 0;
    EventId next_finish_;
    Task* next_to_finish_ = nullptr;
};

} // namespace strata
