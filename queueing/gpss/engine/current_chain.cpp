#include <strata/queueing/gpss/engine/current_chain.hpp>

namespace strata::gpss {

void CurrentEventsChain::add_retries_to_scan() {
    if (restarts_) {
        for (DelayChain* delay_chain : passed_) {
            delay_chain->passed = false;
            mark_for_retry(*delay_chain);
        }
        passed_.clear();
    }
    for (DelayChain* delay_chain : due_for_retry_) {
        delay_chain->retry_due = false;
        if (delay_chain->place != nullptr && !delay_chain->place->takes(delay_chain->units)) {
            continue;
        }
        const auto first =
            restarts_ ? delay_chain->members.begin() : delay_chain->members.upper_bound(position_);
        if (first != delay_chain->members.end() && !first->second->awaits_scan) {
            add_to_scan(*first->second);
        }
        if (first != delay_chain->members.begin() && !delay_chain->passed) {
            delay_chain->passed = true;
            passed_.push_back(delay_chain);
        }
    }
    due_for_retry_.clear();
}

void CurrentEventsChain::join_delay_chain(Transaction& transaction, DelayChain& delay_chain) {
    if (transaction.delay_chain == &delay_chain) {
        return;
    }
    if (transaction.delay_chain != nullptr) {
        leave_delay_chain(transaction);
    }
    transaction.delay_chain = &delay_chain;
    if (transaction.spare.empty()) {
        transaction.in_delay_chain = delay_chain.members.emplace_hint(
            delay_chain.members.end(), transaction.rank, &transaction);
    } else {
        transaction.spare.key() = transaction.rank;
        transaction.in_delay_chain =
            delay_chain.members.insert(delay_chain.members.end(), std::move(transaction.spare));
    }
}

void CurrentEventsChain::wait_for(Transaction& transaction, Place& place, double units) {
    auto found = std::ranges::find(place.delay_chains, units, &DelayChain::units);
    if (found == place.delay_chains.end()) {
        found = place.delay_chains.insert(found, &delay_chains_.acquire());
        (*found)->place = &place;
        (*found)->units = units;
    }
    join_delay_chain(transaction, **found);
}

void CurrentEventsChain::wait_on(Transaction& transaction, const DelayChain::Signature& signature,
                                 const std::vector<Watchers*>& read) {
    const auto [entry, is_new] = by_signature_.try_emplace(signature);
    if (is_new) {
        entry->second = &delay_chains_.acquire();
        entry->second->entry = entry;
    }
    DelayChain& delay_chain = *entry->second;
    for (Watchers* watchers : read) {
        if (std::ranges::none_of(delay_chain.watched,
                                 [&](const auto& each) { return each.first == watchers; })) {
            delay_chain.watched.emplace_back(watchers,
                                             watchers->insert(watchers->end(), &delay_chain));
        }
    }
    join_delay_chain(transaction, delay_chain);
}

/// The next member may get through too, so the delay chain is retried. A facility or a storage
/// keeps its delay chains; any other is freed with its last member.
void CurrentEventsChain::leave_delay_chain(Transaction& transaction) {
    DelayChain& delay_chain = *transaction.delay_chain;
    transaction.delay_chain = nullptr;
    transaction.spare = delay_chain.members.extract(transaction.in_delay_chain);
    mark_for_retry(delay_chain);
    if (delay_chain.place == nullptr && delay_chain.members.empty()) {
        for (const auto& [watchers, position] : delay_chain.watched) {
            watchers->erase(position);
        }
        delay_chain.watched.clear();
        by_signature_.erase(delay_chain.entry);
        delay_chains_.release(delay_chain);
    }
}

} // namespace strata::gpss
