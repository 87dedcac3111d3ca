// Pre-emption, and the availability of facilities and storages.
#include <strata/queueing/gpss/engine/interpreter.hpp>

#include <fmt/core.h>

namespace strata::gpss {

using Status = Transaction::Status;

Interpreter::Step Interpreter::preempt(Transaction& xact, std::uint32_t number) {
    Block& block = state_.blocks[number];
    const Instruction& code = *block.code;
    Place& facility = place_of(block, Family::facility);
    const Transaction* const holder = facility.holder.transaction;
    if (holder == &xact) {
        throw Error(fmt::format("the transaction holds facility {} already", title_of(facility)));
    }
    const bool ranked = code.mode == Mode::by_priority;
    const double priority = state_.note_own_value(0, xact.rank.priority);
    if (!facility.available || (holder != nullptr && (ranked ? priority <= holder->rank.priority
                                                             : facility.holder.by_preemption))) {
        return refuse(facility, ranked ? by_priority : by_interrupt);
    }
    enter(xact, number);
    if (holder != nullptr) {
        preempt_holder(facility, code.displacements[0]);
    }
    facility.holder = {&xact, true};
    facility.contents.set(1);
    ++facility.entries;
    ++xact.claims;
    current_.changed(facility.watchers);
    current_.restart();
    return Step::on;
}

/// Takes the facility from its holder. A holder that is not in an ADVANCE goes on until it comes to
/// one.
void Interpreter::preempt_holder(Place& facility, const Displacement& displacement) {
    Transaction& holder = *facility.holder.transaction;
    facility.interrupted.push_back(std::exchange(facility.holder, {}));
    facility.contents.set(0);
    ++holder.preemptions;
    if (holder.status == Status::future) {
        sim_.cancel(holder.event);
        holder.due -= sim_.now();
        holder.status = Status::interrupted;
    }
    displace(holder, displacement);
    if (displacement.removed) {
        give_up_claim(holder, facility);
    }
}

void Interpreter::displace(Transaction& xact, const Displacement& displacement) {
    if (xact.status == Status::terminated) {
        return;
    }
    Transaction* const active = state_.active;
    const std::uint32_t target = displacement.to ? state_.block_number(displacement.to) : 0;
    if (displacement.time_left) {
        state_.active = &xact;
        state_.parameter(displacement.time_left) =
            xact.status == Status::interrupted ? xact.due : 0;
        state_.active = active;
    }
    if (target != 0) {
        xact.next = target;
    }
    // A blocked transaction's delay chain depends on its parameters, so the transaction is tried
    // afresh.
    if (&xact != active &&
        (target != 0 || (displacement.time_left && xact.delay_chain != nullptr))) {
        detach(xact);
        current_.join(xact);
    }
}

/// Takes the transaction off whatever chain it is on.
void Interpreter::detach(Transaction& xact) {
    if (xact.status == Status::future) {
        sim_.cancel(xact.event);
    } else if (xact.status == Status::linked) {
        xact.chain->links.erase(xact.in_chain);
        xact.chain->contents.add(-1);
        current_.changed(xact.chain->watchers);
    } else if (xact.status == Status::assembling) {
        const auto matching_chain = state_.matching_chains.find({xact.block, xact.assembly_set});
        matching_chain->second.present.remove(&xact);
        ++matching_chain->second.missing;
        if (matching_chain->second.present.empty()) {
            state_.matching_chains.erase(matching_chain);
        }
    } else if (xact.delay_chain != nullptr) {
        current_.leave_delay_chain(xact);
    }
    xact.awaits_scan = false;
}

void Interpreter::resume(Transaction& xact) {
    if (--xact.preemptions == 0 && xact.status == Status::interrupted) {
        xact.due > 0 ? schedule(xact, xact.due) : current_.join(xact);
    }
}

void Interpreter::restore_holder(Place& facility) {
    if (facility.available && facility.holder.transaction == nullptr &&
        !facility.interrupted.empty()) {
        facility.holder = facility.interrupted.back();
        facility.interrupted.pop_back();
        facility.contents.set(1);
        resume(*facility.holder.transaction);
    }
}

/// Returns false if the transaction was not preempted from this facility.
bool Interpreter::give_up_claim(Transaction& xact, Place& facility) {
    const auto claim = std::ranges::find(facility.interrupted, &xact, &Place::Claim::transaction);
    if (claim == facility.interrupted.end()) {
        return false;
    }
    facility.interrupted.erase(claim);
    --xact.claims;
    resume(xact);
    return true;
}

void Interpreter::release_unheld(Transaction& xact, Place& facility) {
    if (!give_up_claim(xact, facility)) {
        const Transaction* const holder = facility.holder.transaction;
        throw Error(fmt::format(
            "{} of facility {}, which is not held by this transaction: {}; it needs a {} first",
            state_.executing->name, title_of(facility),
            holder == nullptr ? "it is free" : fmt::format("transaction {} has it", holder->number),
            state_.executing->name == "RETURN" ? "PREEMPT" : "SEIZE"));
    }
}

/// Ends a transaction that still has claims. A facility that it holds stays busy and points to it,
/// so its record is not reused.
void Interpreter::end_with_claims(Transaction& xact) {
    for (auto& [number, facility] : state_.places[static_cast<int>(Family::facility)].all) {
        while (give_up_claim(xact, facility)) {
        }
        if (facility.holder.transaction == &xact) {
            state_.warn(fmt::format("transaction {} ends at clock {:.10g} while it holds facility "
                                    "{}, which stays busy; is a RELEASE missing?",
                                    xact.number, sim_.now(), title_of(facility)));
        }
    }
    if (xact.claims == 0) {
        pool_.release(xact);
    }
}

void Interpreter::set_available(Place& place, bool available) {
    if (place.available != available) {
        place.available = available;
        place.outage.set(available ? 0 : 1);
        place.used_in_outages += available ? place.contents.area() : -place.contents.area();
        restore_holder(place);
        open(place);
    }
}

void Interpreter::make_unavailable(Place& facility, const Instruction& code) {
    if (!facility.available) {
        return;
    }
    set_available(facility, false);
    for (const Place::Claim& claim : std::vector(facility.interrupted)) {
        displace(*claim.transaction, code.displacements[1]);
        if (code.displacements[1].removed) {
            give_up_claim(*claim.transaction, facility);
        }
    }
    if (facility.holder.transaction != nullptr && code.mode != Mode::keep) {
        preempt_holder(facility, code.displacements[0]);
    }
    if (code.displacements[2].to) {
        Members waiting;
        for (const DelayChain* delay_chain : facility.delay_chains) {
            waiting.insert(delay_chain->members.begin(), delay_chain->members.end());
        }
        for (const auto& [rank, member] : waiting) {
            displace(*member, code.displacements[2]);
        }
    }
}

} // namespace strata::gpss
