#include <strata/kernel/process/resource.hpp>

namespace strata {

Turn& Turn::operator=(Turn&& other) noexcept {
    release();
    resource_ = other.resource_;
    holder_ = std::move(other.holder_);
    priority_ = other.priority_;
    since_ = other.since_;
    ChainLink::operator=(std::move(other));
    return *this;
}

void Turn::release() {
    if (linked()) {
        resource_->vacate(*this);
    } else if (holder_ && !holder_->interruptions.empty()) {
        // The holder was pre-empted just as its turn ended, and so has lost nothing.
        std::erase_if(holder_->interruptions,
                      [this](const auto& pending) { return pending.cause == resource_; });
    }
    holder_.reset();
}

Resource::Request::Request(Resource& resource, std::int32_t priority, bool preempts)
    : preempts_(preempts) {
    turn_.resource_ = &resource;
    turn_.priority_ = priority;
}

bool Resource::Request::await_suspend(Process::Frame frame) {
    if (!begin(frame)) {
        return false;
    }
    Resource& resource = *turn_.resource_;
    turn_.holder_ = frame.promise().state;
    if (resource.busy_.value() < resource.capacity_) {
        resource.busy_.add(1);
    } else if (Turn& victim = resource.holders_.back();
               preempts_ && victim.priority() > priority()) {
        victim.unlink();
        ProcessState& holder = *victim.holder_;
        holder.interrupt(std::make_exception_ptr(Preempted(victim.since_)),
                         holder.waiting == nullptr ? &resource : nullptr);
    } else {
        resource.line_.insert_by_priority(*this);
        resource.waiting_.add(1);
        return suspend();
    }
    resource.seat(turn_);
    return false;
}

Turn Resource::Request::await_resume() {
    return finish() ? std::move(turn_) : Turn();
}

Resource::Resource(Simulation& sim, std::size_t capacity)
    : sim_(sim), capacity_(static_cast<double>(capacity)), busy_(sim), waiting_(sim) {
    if (capacity == 0) {
        throw Error("a resource needs a capacity of 1 or more");
    }
}

void Resource::seat(Turn& turn) {
    turn.since_ = sim_.now();
    holders_.insert_by_priority(turn);
}

void Resource::vacate(Turn& turn) {
    turn.unlink();
    if (line_.empty()) {
        busy_.add(-1);
        return;
    }
    Request& next = line_.front();
    waiting_.add(-1);
    seat(next.turn_);
    next.grant();
}

} // namespace strata
