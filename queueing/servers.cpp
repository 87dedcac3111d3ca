#include <strata/queueing/servers.hpp>

namespace strata {

Servers::Servers(Simulation& sim, Client& client, std::uint32_t count, const Discipline& discipline,
                 Time quantum, Stream stream)
    : sim_(sim), client_(client), discipline_(discipline), runs_to_end_(discipline.runs_to_end()),
      quantum_(quantum), idle_(count), line_(discipline, std::move(stream)) {}

void Servers::end_service(void* task, std::uint64_t /*unused*/) {
    Task& done = *static_cast<Task*>(task);
    Servers& self = *done.servers;
    done.running = false;
    if (self.discipline_.preempts) {
        std::erase(self.running_, &done);
    }
    self.client_.served(done);
}

void Servers::end_quantum(void* task, std::uint64_t /*unused*/) {
    Task& sliced = *static_cast<Task*>(task);
    Servers& self = *sliced.servers;
    sliced.remaining -= self.quantum_;
    if (self.line_.empty()) {
        self.take_turn(sliced);
    } else {
        sliced.ticket = ++self.tickets_;
        self.pause(sliced);
        self.run(self.line_.pop());
    }
    self.client_.quantum_ended(sliced);
}

void Servers::submit_general(Task& task) {
    if (discipline_.shares) {
        advance_virtual_time();
        task.running = true;
        task.ends = forever;
        sharing_.push_back({virtual_time_ + task.demand, &task});
        std::push_heap(sharing_.begin(), sharing_.end());
        schedule_next_finish();
        client_.started(task);
    } else if (idle_ > 0) {
        --idle_;
        run(task);
    } else if (Task* const victim = victim_of(task)) {
        sim_.cancel(victim->turn);
        std::erase(running_, victim);
        pause(*victim);
        run(task);
    } else {
        line_.push(task);
    }
}

void Servers::release_general() {
    if (discipline_.shares) {
        advance_virtual_time();
        ++idle_;
        schedule_next_finish();
    } else if (line_.empty()) {
        ++idle_;
    } else {
        run(line_.pop());
    }
}

void Servers::run(Task& task) {
    const bool first = task.turn.serial == 0;
    if (discipline_.preempts) {
        running_.push_back(&task);
    }
    take_turn(task);
    first ? client_.started(task) : client_.resumed(task);
}

void Servers::take_turn(Task& task) {
    if (in_last_turn(task)) {
        run_to_end(task);
        return;
    }
    task.running = true;
    task.ends = sim_.now() + quantum_;
    task.turn = sim_.at(task.ends, {end_quantum, &task}, instant::quantum_ends);
}

void Servers::pause(Task& task) {
    task.running = false;
    line_.push(task);
    client_.paused(task);
}

/// The running task that would be served last, if the newcomer outranks it.
Task* Servers::victim_of(const Task& newcomer) {
    Task* victim = nullptr;
    const auto order = [&](const Task& task) {
        return std::pair{discipline_.rank(task), task.ticket};
    };
    for (Task* const task : running_) {
        task->remaining = task->ends - sim_.now();
        victim = victim == nullptr || order(*task) > order(*victim) ? task : victim;
    }
    const double margin = discipline_.by_size ? sim_.now() * instant::rounding : 0;
    return victim != nullptr && discipline_.rank(newcomer) < discipline_.rank(*victim) - margin
               ? victim
               : nullptr;
}

double Servers::service_rate_each() const {
    return std::min(1.0, idle_ / static_cast<double>(sharing_.size()));
}

void Servers::advance_virtual_time() {
    virtual_time_ = sharing_.empty() ? 0
                                     : virtual_time_ + (sim_.now() - virtual_time_updated_) *
                                                           service_rate_each();
    virtual_time_updated_ = sim_.now();
}

void Servers::schedule_next_finish() {
    if (sim_.cancel(next_finish_)) {
        next_to_finish_->ends = forever;
    }
    if (sharing_.empty() || idle_ == 0) {
        return;
    }
    next_to_finish_ = sharing_.front().task;
    next_to_finish_->ends =
        sim_.now() +
        std::max(0.0, sharing_.front().virtual_finish - virtual_time_) / service_rate_each();
    next_finish_ = sim_.at(next_to_finish_->ends, call<&Servers::finish_sharing_task>(*this),
                           instant::service_ends);
}

void Servers::finish_sharing_task() {
    advance_virtual_time();
    std::pop_heap(sharing_.begin(), sharing_.end());
    Task& done = *sharing_.back().task;
    sharing_.pop_back();
    done.running = false;
    --idle_;
    const std::uint64_t planned = next_finish_.serial;
    client_.served(done);
    if (next_finish_.serial == planned) { // the client has kept the server
        schedule_next_finish();
    }
}

} // namespace strata
