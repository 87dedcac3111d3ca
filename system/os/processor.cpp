#include <strata/queueing/servers.hpp>
#include <strata/system/os/processor.hpp>

#include <utility>

namespace strata::os {
namespace {

constexpr std::int32_t boost_instant = instant::quantum_ends + 1;
constexpr std::int32_t reschedule_instant = instant::quantum_ends + 2;

} // namespace

Processor::Processor(Simulation& sim, Client& client, const SchedulingPolicy& policy)
    : running(sim), switching(sim), ready(sim), sim_(sim), client_(client), policy_(policy) {
    for (std::size_t level = 0; level < policy.quanta.size(); ++level) {
        levels_.emplace_back(policy.discipline, Streams()("unused"));
    }
}

void Processor::submit(Job& job) {
    job.remaining = job.demand;
    job.level = job.boosts_seen == boosts_ ? job.level : 0;
    join(job);
    ready.add(1);
    request_reschedule();
}

/// Puts the job at the back of its level's ready queue, with a whole quantum.
void Processor::join(Job& job) {
    job.ticket = ++tickets_;
    job.quantum_left = policy_.quanta[job.level];
    levels_[job.level].push(job);
}

void Processor::request_reschedule() {
    const bool may_change = current_ == nullptr || (policy_.discipline.preempts && !in_switch_);
    if (may_change && !reschedule_pending_) {
        reschedule_pending_ = true;
        sim_.at(sim_.now(), call<&Processor::reschedule>(*this), reschedule_instant);
    }
}

void Processor::reschedule() {
    reschedule_pending_ = false;
    if (current_ != nullptr && policy_.discipline.preempts && should_preempt()) {
        if (current_->running) {
            interrupt_slice();
        }
        ++preemptions;
        // The job keeps its old ticket, and so stays ahead of its equals.
        levels_[current_->level].push(*current_);
        current_ = nullptr;
    }
    if (current_ == nullptr) {
        dispatch();
    } else if (!current_->running) {
        begin_slice();
    }
}

bool Processor::should_preempt() {
    if (policy_.has_levels()) {
        return std::any_of(levels_.begin(),
                           levels_.begin() + static_cast<std::ptrdiff_t>(current_->level),
                           [](const WaitingLine& line) { return !line.empty(); });
    }
    if (levels_[0].empty()) {
        return false;
    }
    Task present = *current_;
    present.remaining = policy_.grid(present.remaining - used());
    Task& rival = levels_[0].pop();
    levels_[0].push(rival);
    return policy_.discipline.rank(rival) < policy_.discipline.rank(present);
}

void Processor::dispatch() {
    const auto line = std::find_if(levels_.begin(), levels_.end(),
                                   [](const WaitingLine& each) { return !each.empty(); });
    if (line == levels_.end()) {
        return;
    }
    const bool was_idle = last_job_ == 0 || sim_.now() > since_;
    account(CpuInterval::Activity::idle);
    current_ = &static_cast<Job&>(line->pop());
    const bool switched = was_idle ? policy_.switch_after_idle : current_->number != last_job_;
    last_job_ = current_->number;
    switches += switched ? 1 : 0;
    if (switched && policy_.switch_time > 0) {
        in_switch_ = true;
        switching.set(1);
        sim_.at(policy_.grid(sim_.now() + policy_.switch_time), call<&Processor::end_switch>(*this),
                instant::service_ends);
    } else {
        begin_slice();
    }
}

/// After a context switch, the job begins only if no job that outranks it has arrived meanwhile.
void Processor::end_switch() {
    account(CpuInterval::Activity::switching);
    switching.set(0);
    in_switch_ = false;
    reschedule_pending_ = true;
    sim_.at(sim_.now(), call<&Processor::reschedule>(*this), reschedule_instant);
}

void Processor::begin_slice() {
    Job& job = *current_;
    job.running = true;
    job.first_run = job.first_run.value_or(sim_.now());
    running.set(1);
    ready.add(-1);
    const Time end = policy_.grid(sim_.now() + std::min(job.remaining, job.quantum_left));
    slice_end_ = job.remaining <= job.quantum_left
                     ? sim_.at(end, call<&Processor::end_burst>(*this), instant::service_ends)
                     : sim_.at(end, call<&Processor::end_quantum>(*this), instant::quantum_ends);
}

void Processor::end_slice(Time used) {
    account(CpuInterval::Activity::running);
    current_->running = false;
    current_->remaining = std::max(0.0, policy_.grid(current_->remaining - used));
    current_->quantum_left = std::max(0.0, policy_.grid(current_->quantum_left - used));
    running.set(0);
}

void Processor::interrupt_slice() {
    sim_.cancel(slice_end_);
    end_slice(used());
    ready.add(1);
}

void Processor::end_burst() {
    end_slice(current_->remaining);
    Job& job = *std::exchange(current_, nullptr);
    job.boosts_seen = boosts_;
    request_reschedule();
    client_.burst_ended(job);
}

void Processor::end_quantum() {
    end_slice(current_->quantum_left);
    Job& job = *std::exchange(current_, nullptr);
    if (job.level + 1 < levels_.size()) {
        ++job.level;
        schedule_boost();
    }
    join(job);
    ready.add(1);
    request_reschedule();
}

/// Boosts fall on the multiples of their period. A boost is scheduled only once some job has been
/// demoted.
void Processor::schedule_boost() {
    if (policy_.boost == 0 || std::exchange(boost_pending_, true)) {
        return;
    }
    const double periods = std::rint(sim_.now() / policy_.boost);
    const Time nearest = policy_.grid(periods * policy_.boost);
    sim_.at(nearest >= sim_.now() ? nearest : policy_.grid((periods + 1) * policy_.boost),
            call<&Processor::boost>(*this), boost_instant);
}

void Processor::boost() {
    boost_pending_ = false;
    // Jobs that are away on I/O see the new count, and are boosted, when they return.
    ++boosts_;
    for (std::size_t level = 1; level < levels_.size(); ++level) {
        while (!levels_[level].empty()) {
            Job& job = static_cast<Job&>(levels_[level].pop());
            job.level = 0;
            join(job);
        }
    }
    if (current_ != nullptr && current_->level > 0) {
        const bool ran = current_->running;
        if (ran) {
            interrupt_slice();
        }
        current_->level = 0;
        current_->quantum_left = policy_.quanta[0];
        if (ran) {
            begin_slice();
        }
    }
}

void Processor::account(CpuInterval::Activity use) {
    if (sim_.now() > since_) {
        client_.spent({since_, sim_.now(), use, current_ == nullptr ? 0 : current_->number,
                       current_ == nullptr ? 0 : current_->level});
    }
    since_ = sim_.now();
}

} // namespace strata::os
