/// Transactions, and the facilities, queues, tables and values of a GPSS run.
#pragma once

#include <strata/kernel/analysis/tally.hpp>
#include <strata/queueing/gpss/language/program.hpp>

#include <list>
#include <optional>
#include <utility>

namespace strata::gpss {

struct DelayChain;
struct Place;
struct Transaction;

/// A mean or a share, which GPSS gives as 0 while there is nothing to divide by.
inline double quotient(double part, double whole) {
    return whole > 0 ? part / whole : 0;
}

/// A position on the current events chain.
struct Rank {
    double priority = 0;
    std::uint64_t serial = 0; ///< rises in the order of joining the chain

    bool operator<(const Rank& other) const {
        return priority != other.priority ? priority > other.priority : serial < other.serial;
    }
};

using Members = std::map<Rank, Transaction*>;
/// A user chain, sorted by the key that LINK gave each member.
using UserChain = std::multimap<double, Transaction*>;
/// The delay chains that must be retried when an entity changes.
using Watchers = std::list<DelayChain*>;

struct Transaction {
    enum class Status : std::uint8_t {
        terminated,
        future,
        current,
        linked,
        assembling,
        interrupted
    };

    struct Value {
        double key; ///< from `parameter_key`
        double value;
    };
    struct QueueMembership {
        const Place* queue;
        Time since;
    };

    Rank rank;
    std::uint32_t block = 0; ///< 0 until it has arrived
    std::uint32_t next = 0;  ///< 0 while TRANSFER BOTH or ALL has yet to choose
    Status status = Status::terminated;
    bool awaits_scan = false;      ///< the scan will visit this transaction
    bool newest = false;           ///< its GENERATE waits for it to leave
    std::uint32_t claims = 0;      ///< facilities that it holds or was preempted from
    std::uint32_t preemptions = 0; ///< facilities that it was preempted from
    std::uint64_t number = 0;
    std::uint64_t assembly_set = 0;
    Time mark = 0;
    /// The time at which the transaction leaves the future events chain. While it is interrupted,
    /// this is the time that it has left.
    Time due = 0;
    EventId event;
    std::vector<Value> parameters;
    std::vector<QueueMembership> memberships;

    DelayChain* delay_chain = nullptr; ///< null unless it is blocked
    Members::iterator in_delay_chain;
    Members::node_type spare; ///< a spare node, so that waiting allocates nothing
    Place* chain = nullptr;
    UserChain::iterator in_chain;
};

inline double parameter_key(std::uint32_t number, Width width) {
    return 4.0 * number + static_cast<int>(width);
}

/// Blocked transactions that wait for the same thing, so that if one is refused, all would be.
struct DelayChain {
    using Signature = std::vector<double>;

    Members members;
    /// This is set if the members wait for `units` of a facility or a storage.
    const Place* place = nullptr;
    double units = 0;
    bool retry_due = false;
    bool passed = false;
    /// This is set if the members wait on a condition instead.
    std::map<Signature, DelayChain*>::iterator entry;
    std::vector<std::pair<Watchers*, Watchers::iterator>> watched;
};

struct Entity {
    std::uint32_t number = 0;
    std::string name; ///< empty if the entity has only a number
    Watchers watchers;
};

struct Table : Entity {
    void add(double value, std::uint64_t weight);

    const Instruction* definition = nullptr;
    double first = 0; ///< the upper limit of the first class
    double width = 0;
    std::vector<std::uint64_t> counts;
    double entries = 0;
    double sum = 0;
    double squares = 0;
    std::optional<double> previous; ///< the last value, in a table of differences
};

/// An entity that holds transactions: a facility, a storage, a queue or a user chain.
struct Place : Entity {
    struct Claim {
        Transaction* transaction = nullptr;
        bool by_preemption = false;
    };

    explicit Place(const Simulation& sim) : contents(sim), outage(sim) {}

    double room() const { return capacity - contents.value(); }
    bool takes(double units) const { return available && room() >= units; }
    /// The number of transactions that wait to enter, and the units that they ask for.
    std::pair<double, double> waiting() const;

    TimeAverage contents;
    double capacity = 0; ///< 0 for a storage that was never defined
    double entries = 0;
    double zero_entries = 0;
    double least = 0;
    bool available = true;
    bool link_indicator = false;
    Claim holder;
    std::vector<DelayChain*> delay_chains;
    std::vector<Table*> qtables;
    std::vector<Claim> interrupted; ///< the last is the next to resume
    UserChain links;
    TimeAverage outage;
    /// The integral of `contents` over the times of unavailability. During one, the integral up to
    /// its start has already been subtracted.
    double used_in_outages = 0;
    double asked_at_reset = 0; ///< units waited for at the last RESET
};

/// A matrix, or with one cell a savevalue or a logic switch.
struct Cells : Entity {
    std::size_t columns = 0;
    std::vector<double> values;
};

/// A function or a variable.
struct Formula : Entity {
    const Instruction* definition = nullptr;
};

/// The entities of one family, by number. An entity never changes its address.
template <class Kind>
class Numbered {
public:
    Kind* find(std::uint32_t number) const {
        return number < index_.size() ? index_[number] : nullptr;
    }

    Kind& add(std::uint32_t number, Kind made) {
        index_.resize(std::max<std::size_t>(index_.size(), number + 1));
        Kind& added = all.emplace(number, std::move(made)).first->second;
        added.number = number;
        return *(index_[number] = &added);
    }

    std::map<std::uint32_t, Kind> all;

private:
    std::vector<Kind*> index_;
};

} // namespace strata::gpss
