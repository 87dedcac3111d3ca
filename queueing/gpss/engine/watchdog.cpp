// Says why a model cannot end or is overloaded, and what each move did.
#include <strata/kernel/quantity.hpp>
#include <strata/queueing/gpss/engine/interpreter.hpp>

#include <fmt/core.h>

namespace strata::gpss {
namespace {

using Status = Transaction::Status;

std::string counted(double count) {
    return format_count(static_cast<std::uint64_t>(count));
}

/// The blocks to which a transaction may go from this block; 0 stands for any block.
std::vector<std::size_t> exits_of(const Instruction& code, std::size_t number, std::size_t blocks) {
    std::vector<std::size_t> exits;
    const auto add = [&](const Expression& target) {
        if (target) {
            const bool known = target.op == Op::number && target.number >= 1 &&
                               target.number <= static_cast<double>(blocks);
            exits.push_back(known ? static_cast<std::size_t>(target.number) : 0);
        }
    };
    const Verb verb = code.verb;
    if (verb == Verb::transfer) {
        add(code.b);
        add(code.mode == Mode::subroutine ? Expression{} : code.c);
        exits.resize(exits.size() + (code.mode == Mode::all || code.mode == Mode::pick ? 1 : 0));
    } else if (verb != Verb::terminate) {
        exits.push_back(number + 1);
    }
    if (verb == Verb::test || verb == Verb::gate) {
        add(code.c);
    } else if (verb == Verb::bgetlist) {
        add(code.c);
        add(code.d);
    } else if (verb == Verb::loop || verb == Verb::split) {
        add(code.b);
    } else if (verb == Verb::unlink || verb == Verb::select) {
        add(code.f);
    }
    // Another block decides where a linked or preempted transaction goes next.
    if (verb == Verb::link || std::ranges::any_of(code.displacements, [](const Displacement& each) {
            return !!each.to;
        })) {
        exits.push_back(0);
    }
    return exits;
}

/// Lists the numbers of the first few transactions.
std::string listed(const std::vector<const Transaction*>& all, bool with_times) {
    constexpr std::size_t most = 6;
    std::string text;
    for (std::size_t i = 0; i < std::min(all.size(), most); ++i) {
        text += fmt::format("{}{}", i == 0 ? "" : " ", all[i]->number);
        text += with_times ? fmt::format("@{:.6g}", all[i]->due) : "";
    }
    return all.size() > most ? fmt::format("{} and {} more", text, all.size() - most) : text;
}

} // namespace

void Interpreter::find_paths_to_terminate() {
    const std::vector<Block>& blocks = state_.blocks;
    if (reaches_terminate_.empty()) {
        std::vector<std::vector<std::size_t>> sources(blocks.size());
        std::vector<std::size_t> found;
        for (std::size_t number = 1; number + 1 < blocks.size(); ++number) {
            const Instruction& code = *blocks[number].code;
            for (const std::size_t exit : exits_of(code, number, blocks.size() - 2)) {
                sources[exit].push_back(number);
            }
            if (code.verb == Verb::terminate && (!code.a.is_constant() || code.a.number >= 1)) {
                found.insert(found.end(), {number, 0});
            }
        }
        reaches_terminate_.assign(blocks.size(), false);
        while (!found.empty()) {
            const std::size_t number = found.back();
            found.pop_back();
            if (!reaches_terminate_[number]) {
                reaches_terminate_[number] = true;
                found.insert(found.end(), sources[number].begin(), sources[number].end());
            }
        }
    }
    bool reachable = duration_ != forever;
    for (std::size_t number = 1; number < blocks.size(); ++number) {
        reachable |= reaches_terminate_[number] &&
                     (blocks[number].code->verb == Verb::generate || blocks[number].current > 0);
    }
    if (!reachable) {
        throw Error(fmt::format("the model cannot end, since nothing lowers the count: {}; write "
                                "TERMINATE 1 where a transaction should count, or give --until",
                                reaches_terminate_[0]
                                    ? "no transaction can reach a TERMINATE with an operand"
                                    : "no TERMINATE has an operand above 0"));
    }
}

/// Whether a transaction that can lower the count has been on the future events chain since the
/// count last fell, or since the last call.
bool Interpreter::awaits_timer() const {
    return std::ranges::any_of(pool_.all(), [&](const Transaction& xact) {
        return xact.status == Status::future && reaches_terminate_[xact.next] &&
               xact.event.serial <= last_event_before_stall_;
    });
}

void Interpreter::check_progress() {
    tries_left_ = tries_between_checks;
    entered_.resize(std::min<std::size_t>(entered_.size(), tries_between_checks));
    const bool same_count = checked_.count_left == state_.count_left;
    // A falling count is progress, unless only the clock can end the run.
    const bool same_instant = checked_.clock == sim_.now() && (same_count || duration_ != forever);
    checked_.at_this_instant = same_instant ? checked_.at_this_instant + tries_between_checks : 0;
    checked_.at_this_count = same_count ? checked_.at_this_count + tries_between_checks : 0;
    checked_.clock = sim_.now();
    checked_.count_left = state_.count_left;
    if (checked_.at_this_instant > options_.most_at_one_instant) {
        throw Error(fmt::format("the model cannot end, since no time passes: {} blocks were tried "
                                "at one instant; put an ADVANCE in the loop, or raise "
                                "gpss.most_at_one_instant",
                                format_count(options_.most_at_one_instant)));
    }
    if (checked_.at_this_count > options_.patience && duration_ == forever) {
        if (!awaits_timer()) {
            state_.active = nullptr;
            state_.executing = start_;
            throw Error(fmt::format(
                "the model does not end, since nothing lowers the count: it has stood at {} while "
                "{} blocks were tried, and no timer is on its way{}; mend the way to a TERMINATE "
                "with an operand, give --until, or raise gpss.patience",
                counted(state_.count_left), format_count(options_.patience), describe_waiting()));
        }
        checked_.at_this_count = 0;
    }
    if (checked_.at_this_count == 0) {
        last_event_before_stall_ = last_event_;
    }
    const double done = std::max(1 - state_.count_left / count_, (sim_.now() - began_) / duration_);
    if (options_.on_progress &&
        !options_.on_progress(made_ - std::exchange(checked_.made, made_), done)) {
        throw Interrupted{};
    }
}

std::string Interpreter::describe(std::uint32_t block) const {
    const Instruction& code = *state_.blocks[block].code;
    return fmt::format("{} {} on line {}", code.name, code.operands, code.line);
}

/// Describes the blocks at which the most transactions wait, each after a semicolon.
std::string Interpreter::describe_waiting() const {
    struct Group {
        std::uint64_t size = 0;
        const Transaction* first = nullptr;
    };
    std::map<std::pair<Status, std::uint32_t>, Group> groups;
    for (const Transaction& xact : pool_.all()) {
        if (xact.block != 0 && xact.status != Status::terminated &&
            (xact.status != Status::current || xact.delay_chain != nullptr)) {
            Group& group =
                groups[{xact.status,
                        xact.delay_chain != nullptr && xact.next != 0 ? xact.next : xact.block}];
            ++group.size;
            group.first =
                group.size == 1 || xact.number < group.first->number ? &xact : group.first;
        }
    }
    std::vector<std::pair<Group, std::uint32_t>> largest;
    largest.reserve(groups.size());
    for (const auto& [key, group] : groups) {
        largest.emplace_back(group, key.second);
    }
    std::ranges::stable_sort(largest, std::greater{},
                             [](const auto& each) { return each.first.size; });
    largest.resize(std::min<std::size_t>(largest.size(), 4));
    std::string text;
    for (const auto& [group, block] : largest) {
        const Transaction& first = *group.first;
        text += fmt::format("; transaction {}{} {} {}", first.number,
                            group.size == 1 ? " is"
                                            : " and " + format_count(group.size - 1) + " more are",
                            first.delay_chain != nullptr ? "blocked at" : "in", describe(block));
        if (first.delay_chain != nullptr && first.delay_chain->place != nullptr) {
            const Place& place = *first.delay_chain->place;
            const Transaction* const holder = place.holder.transaction;
            text +=
                !place.available ? ", which is unavailable"
                : holder == nullptr
                    ? ""
                    : fmt::format(", which transaction {} {}", holder->number,
                                  holder->status == Status::terminated ? "ended with" : "holds");
        }
    }
    return text;
}

void Interpreter::refuse_too_many_transactions() {
    const bool timeless = sim_.now() == began_ || checked_.at_this_instant > 0;
    throw Error(fmt::format("{}: the model holds {} transactions{}; {}, or raise run.most_present",
                            timeless ? "no time passes, and a queue grows without bound"
                                     : "a queue grows without bound",
                            counted(present_.value()), describe_waiting(),
                            timeless ? "give the GENERATE an interval or a limit"
                                     : "lighten the load or add servers"));
}

void Interpreter::refuse_stalled_model() {
    state_.active = nullptr;
    const std::string left = counted(state_.count_left);
    throw Error(present_.value() > 0
                    ? fmt::format("the model cannot end, since every transaction is blocked, with "
                                  "the count still at {}{}",
                                  left, describe_waiting())
                    : fmt::format("the model cannot end, since no transaction is left or to come, "
                                  "with the count still at {}; lower START's count, or raise a "
                                  "GENERATE's limit",
                                  left));
}

/// A stable queue's length varies by at most about the square root of the number of arrivals. A
/// closed model can have a long queue too, but there the number of transactions does not grow.
std::vector<std::string> Interpreter::overloads() const {
    std::vector<std::string> found;
    if (present_.value() < 1.4 * present_.mean()) {
        return found;
    }
    const auto is_long = [](double waiting, double arrivals) {
        return waiting >= std::max(10.0, 2 * std::sqrt(arrivals));
    };
    const std::string ending = "; the queue grows without bound, and there is no steady state";
    for (const Family family : {Family::facility, Family::storage}) {
        for (const auto& [number, place] : state_.places[static_cast<int>(family)].all) {
            const auto [waiting, units] = place.waiting();
            const double load = load_of(place, sim_.now() - state_.reset_at);
            if (load > 1 && is_long(waiting, place.entries * waiting / std::max(units, 1.0))) {
                found.push_back(fmt::format(
                    "{} {} is overloaded, with a measured load of {:.2f} and {} waiting{}",
                    name_of(family), title_of(place), load, counted(waiting), ending));
            }
        }
    }
    for (std::uint32_t number = 1; number < state_.blocks.size() && found.empty(); ++number) {
        const Block& block = state_.blocks[number];
        const auto waiting = static_cast<double>(block.current);
        if (block.code->verb != Verb::advance &&
            is_long(waiting, static_cast<double>(block.total))) {
            found.push_back(fmt::format("the model seems overloaded: {} of the {} transactions "
                                        "that entered {} are still there",
                                        counted(waiting), format_count(block.total),
                                        describe(number)));
        }
    }
    return found;
}

void Interpreter::trace(const Transaction& moved) {
    std::vector<Move>& moves = *options_.trace;
    const auto entered = std::exchange(entered_, {});
    tracing_ = moves.size() < options_.most_moves;
    if (sim_.now() < options_.trace_from || !tracing_) {
        return;
    }
    Move chains{.time = sim_.now()};
    std::vector<const Transaction*> current;
    std::vector<const Transaction*> future;
    for (const Transaction& xact : pool_.all()) {
        if (xact.status == Status::current || xact.status == Status::future) {
            (xact.status == Status::current ? current : future).push_back(&xact);
        }
    }
    std::ranges::sort(current, [](auto* a, auto* b) { return a->rank < b->rank; });
    std::ranges::sort(future, {},
                      [](auto* xact) { return std::pair(xact->due, xact->event.serial); });
    chains.current_chain = listed(current, false);
    chains.future_chain = listed(future, true);
    for (const auto& [number, chain] : state_.places[static_cast<int>(Family::chain)].all) {
        std::vector<const Transaction*> members;
        for (const auto& [key, member] : chain.links) {
            members.push_back(member);
        }
        if (!members.empty()) {
            chains.user_chains += (chains.user_chains.empty() ? "" : "; ") + title_of(chain) +
                                  ": " + listed(members, false);
        }
    }
    // Transactions that were handed a facility or a storage in this move have entered a block too.
    std::vector<const Transaction*> movers{&moved};
    for (const auto& [xact, block] : entered) {
        movers.insert(movers.end(), xact == &moved || xact == movers.back() ? 0 : 1, xact);
    }
    movers.resize(std::min(movers.size(), options_.most_moves - moves.size()));
    for (const Transaction* xact : movers) {
        constexpr std::size_t longest_path = 100;
        Move& move = moves.emplace_back(chains);
        move.transaction = xact->number;
        for (const auto& [who, block] : entered) {
            if (who == xact && move.blocks.size() < longest_path) {
                move.blocks.emplace_back(block, state_.blocks[block].code);
            }
        }
        move.outcome = xact->status == Status::terminated   ? "ends"
                       : xact->status == Status::future     ? fmt::format("until {:.6g}", xact->due)
                       : xact->status == Status::linked     ? "joins " + title_of(*xact->chain)
                       : xact->status == Status::assembling ? "waits for its set"
                       : xact->status == Status::interrupted ? "is interrupted"
                       : xact->delay_chain == nullptr        ? "waits its turn"
                       : xact->next == 0                     ? "refused by all"
                                         : fmt::format("refused by {} {}", xact->next,
                                                       state_.blocks[xact->next].code->name);
    }
}

} // namespace strata::gpss
