/// The current events chain: which transaction the scan comes to next.
#pragma once

#include <strata/kernel/stable_pool.hpp>
#include <strata/queueing/gpss/engine/entities.hpp>

namespace strata::gpss {

/// By GPSS's rule, every scan tries every blocked transaction. Here blocked transactions wait in
/// delay chains. The scan tries only the first member of a delay chain, and only after a change to
/// something that its refusal depended on. `tests/tools/plain_gpss.py` tries them all, and must
/// give the same run.
class CurrentEventsChain {
public:
    /// Puts the transaction on the chain, behind the others of its priority.
    void join(Transaction& transaction) {
        rank_last(transaction);
        transaction.status = Transaction::Status::current;
        add_to_scan(transaction);
    }
    void rank_last(Transaction& transaction) { transaction.rank.serial = ++serial_; }

    /// Makes the scan visit the transaction, in the order of its rank.
    void add_to_scan(Transaction& transaction) {
        transaction.awaits_scan = true;
        scan_heap_.push_back({transaction.rank, &transaction});
        if (scan_heap_.size() > 1) {
            std::push_heap(scan_heap_.begin(), scan_heap_.end());
        }
    }

    /// The scan goes back to the front once the moving transaction has stopped.
    void restart() { restarts_ = true; }

    /// The next transaction to try, or null at the end of the chain.
    Transaction* next() {
        if (!due_for_retry_.empty() || !passed_.empty()) {
            add_retries_to_scan();
        }
        while (!scan_heap_.empty()) {
            if (scan_heap_.size() > 1) {
                std::pop_heap(scan_heap_.begin(), scan_heap_.end());
            }
            Transaction* const first = scan_heap_.back().transaction;
            const std::uint64_t serial = scan_heap_.back().rank.serial;
            scan_heap_.pop_back();
            if (first->awaits_scan && first->rank.serial == serial) {
                first->awaits_scan = restarts_ = false;
                position_ = first->rank;
                return first;
            }
        }
        return nullptr;
    }

    /// Whether the scan has gone past a transaction that may now be free to move.
    bool has_passed_any() const { return !passed_.empty(); }

    void changed(const Watchers& watchers) {
        for (DelayChain* delay_chain : watchers) {
            mark_for_retry(*delay_chain);
        }
    }
    /// Reports a change to a facility or a storage that may let waiting transactions in.
    void opened(const Place& place) {
        changed(place.watchers);
        for (DelayChain* delay_chain : place.delay_chains) {
            mark_for_retry(*delay_chain);
        }
        restart();
    }

    void wait_for(Transaction& transaction, Place& place, double units);
    /// Blocks a transaction on a condition. `signature` holds the block and the transaction's own
    /// values that the condition read, and `read` stands for everything else that it read.
    void wait_on(Transaction& transaction, const DelayChain::Signature& signature,
                 const std::vector<Watchers*>& read);
    void leave_delay_chain(Transaction& transaction);

private:
    struct Entry {
        Rank rank;
        Transaction* transaction;

        bool operator<(const Entry& other) const { return other.rank < rank; }
    };

    void mark_for_retry(DelayChain& delay_chain) {
        if (!delay_chain.retry_due && !delay_chain.members.empty()) {
            delay_chain.retry_due = true;
            due_for_retry_.push_back(&delay_chain);
        }
    }
    void add_retries_to_scan();
    void join_delay_chain(Transaction& transaction, DelayChain& delay_chain);

    std::vector<Entry> scan_heap_; // a heap
    Rank position_;                // how far the scan has got, unless it restarts
    bool restarts_ = true;
    std::uint64_t serial_ = 0;
    std::vector<DelayChain*> due_for_retry_;
    // These delay chains were due for a retry, but the scan had already passed some of their
    // members.
    std::vector<DelayChain*> passed_;
    StablePool<DelayChain> delay_chains_;
    std::map<DelayChain::Signature, DelayChain*> by_signature_;
};

} // namespace strata::gpss
