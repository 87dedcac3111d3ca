#include <strata/cpu/core_driver.hpp>
#include <strata/kernel/error.hpp>

#include <algorithm>
#include <typeinfo>

namespace strata {

void CoreDriver::add(Core& core, InstructionSupply& supply) {
    assert(!started_); // events point into the list
    cores_.push_back({&core, &supply});
}

/// Gives the core what it needs to go on, or notes why it cannot.
void CoreDriver::DrivenCore::serve() {
    while (core->need() == Core::Need::instructions) {
        if (const Records records = supply->next(); !records.empty()) {
            core->feed(records);
        } else if (supply->pauses()) {
            state = State::paused;
            return;
        } else {
            core->drain();
        }
    }
    if (core->need() == Core::Need::restart) {
        state = supply->trap(call<&DrivenCore::resume>(*this)) ? State::trapped : State::ended;
    }
}

void CoreDriver::DrivenCore::resume() {
    state = State::running;
    core->resume_after_fault();
    serve();
}

bool CoreDriver::has(DrivenCore::State state) const {
    return std::ranges::count(cores_, state, &DrivenCore::state) > 0;
}

/// Returns the cycle in which the watchdogs have to be asked again.
Tick CoreDriver::check_progress(Tick now, Tick next) const {
    Tick due = never;
    for (std::size_t i = 0; i < cores_.size(); ++i) {
        try {
            if (cores_[i].state != DrivenCore::State::ended) {
                due = std::min(due, cores_[i].core->check_progress(now, next));
            }
        } catch (const Error& error) {
            throw Error((cores_.size() == 1 ? "" : "core " + std::to_string(i) + ": ") +
                        error.what());
        }
    }
    return due;
}

void CoreDriver::run() {
    using State = DrivenCore::State;
    Tick now = 0;
    for (const DrivenCore& driven : cores_) {
        now = std::max(now, driven.core->now());
    }
    if (!std::exchange(started_, true)) {
        events_.run_until(now); // a page fault of the first instruction starts in this cycle
    }
    for (DrivenCore& driven : cores_) {
        if (driven.state == State::ended) {
            driven.core->feed({});
        }
        if (driven.state != State::trapped) {
            driven.state = State::running;
            driven.serve();
        }
    }

    const Core& first = *cores_[0].core;
    const bool alike = std::ranges::all_of(cores_, [&first](const DrivenCore& driven) {
        const Core& core = *driven.core;
        return typeid(core) == typeid(first);
    });
    alike ? first.run_cycles_of(*this, now) : run_cycles<Core>(now);
}

void Core::run_cycles_of(CoreDriver& driver, Tick now) const {
    driver.run_cycles<Core>(now);
}

} // namespace strata
