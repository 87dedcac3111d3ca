// The blocks that route, set values, copy and join transactions, and use chains.
#include <strata/queueing/gpss/engine/interpreter.hpp>
#include <strata/queueing/gpss/engine/lists.hpp>

#include <fmt/core.h>

namespace strata::gpss {

using Status = Transaction::Status;

Interpreter::Step Interpreter::attempt_other(Transaction& xact, std::uint32_t number) {
    Block& block = state_.blocks[number];
    const Instruction& code = *block.code;
    if (number == 0) {
        return choose(xact);
    }
    if (code.verb == Verb::end) {
        throw Error("the transaction runs past the last block; end the model with a TERMINATE or "
                    "a TRANSFER");
    }
    if (code.verb == Verb::preempt) {
        return preempt(xact, number);
    }
    const bool may_refuse = (code.verb == Verb::test || code.verb == Verb::gate) && !code.c;
    if (may_refuse) {
        if (!state_.recording) {
            state_.record(number);
        }
        if (state_.value(code.a) == 0) {
            refused_by_ = nullptr;
            return Step::refused;
        }
    }
    enter(xact, number);
    return may_refuse ? Step::on : perform(xact, block);
}

Interpreter::Step Interpreter::perform(Transaction& xact, Block& block) {
    const Instruction& code = *block.code;
    switch (code.verb) {
    case Verb::test:
    case Verb::gate:
        xact.next = state_.value(code.a) != 0 ? xact.next : state_.block_number(code.c);
        break;
    case Verb::transfer:
        transfer(xact, code);
        break;
    case Verb::assign:
    case Verb::savevalue:
    case Verb::msavevalue:
    case Verb::blet:
    case Verb::index:
        state_.store(code.a, state_.value(code.b), code.mode);
        break;
    case Verb::loop:
        xact.next = --state_.parameter(code.a) > 0 ? state_.block_number(code.b) : xact.next;
        break;
    case Verb::mark:
        (code.a ? state_.parameter(code.a) : xact.mark) = sim_.now();
        break;
    case Verb::adopt:
        xact.assembly_set = static_cast<std::uint64_t>(amount(code.a, "assembly set"));
        break;
    case Verb::logic: {
        Cells& cells = state_.cells(Family::logic_switch, Width::real,
                                    state_.number_of(code.a, Family::logic_switch));
        double& set = cells.values[0];
        set = code.mode == Mode::invert ? 1 - set : code.mode == Mode::set ? 1 : 0;
        current_.changed(cells.watchers);
        current_.restart();
        break;
    }
    case Verb::priority:
    case Verb::buffer:
        xact.rank.priority = code.a ? state_.value(code.a) : xact.rank.priority;
        if (code.a || world_) {
            current_.rank_last(xact);
        }
        current_.restart();
        if (code.verb == Verb::buffer || code.mode == Mode::buffered) {
            current_.add_to_scan(xact);
            return Step::stopped;
        }
        break;
    case Verb::tabulate:
        tabulate(code);
        break;
    case Verb::split:
        split(xact, code);
        break;
    case Verb::assemble:
    case Verb::gather:
        return assemble_or_gather(xact, code);
    case Verb::match:
        return match(xact, code);
    case Verb::link:
        return link(xact, block);
    case Verb::unlink:
        unlink(xact, block);
        break;
    case Verb::select:
    case Verb::count:
        search(xact, code);
        break;
    case Verb::favail:
        set_available(place_of(block, Family::facility), true);
        break;
    case Verb::funavail:
        make_unavailable(place_of(block, Family::facility), code);
        break;
    case Verb::savail:
    case Verb::sunavail:
        set_available(place_of(block, Family::storage), code.verb == Verb::savail);
        break;
    case Verb::bputpic:
        print(code, state_, output_);
        count_as_tries(std::exchange(state_.list_steps, 0));
        break;
    case Verb::bgetlist:
        if (const Expression* exit = read_list(code, state_)) {
            xact.next = state_.block_number(*exit);
        }
        count_as_tries(std::exchange(state_.list_steps, 0));
        break;
    case Verb::bclose:
        close_files(code, state_);
        break;
    default:
        break;
    }
    return Step::on;
}

/// A long search or list counts as many tries, so that a loop around it is soon noticed.
void Interpreter::count_as_tries(std::uint64_t steps) {
    tries_left_ -= std::min(tries_left_ - 1, steps);
}

void Interpreter::transfer(Transaction& xact, const Instruction& code) {
    if (code.mode == Mode::both || code.mode == Mode::all) {
        xact.next = 0;
    } else if (code.mode == Mode::fraction) {
        const double given = state_.value(code.a);
        if (given < 0 || given > 1000) {
            throw Error(fmt::format("the share is {:g}; write a fraction, or thousandths", given));
        }
        const bool second = state_.stream(1).uniform() < (given < 1 ? given : given / 1000);
        xact.next = state_.block_number(second ? code.c : code.b);
    } else if (code.mode == Mode::pick) {
        const std::uint32_t first = state_.block_number(code.b);
        const std::uint32_t last = state_.block_number(code.c);
        if (last < first) {
            throw Error("TRANSFER PICK's block C must not lie above its block B");
        }
        xact.next =
            first + static_cast<std::uint32_t>(state_.stream(1).uniform() * (last - first + 1));
    } else {
        xact.next = state_.block_number(code.b);
        if (code.mode == Mode::subroutine) {
            state_.store(code.c, xact.block);
        }
    }
}

/// Moves the transaction into the first block of a TRANSFER BOTH or ALL that accepts it.
Interpreter::Step Interpreter::choose(Transaction& xact) {
    const Instruction& code = *(state_.executing = state_.blocks[xact.block].code);
    state_.record(-1.0 * xact.block);
    const std::int64_t first = state_.block_number(code.b);
    const std::int64_t last = state_.block_number(code.c);
    const std::int64_t stride =
        code.mode == Mode::both ? last - first : static_cast<std::int64_t>(amount(code.d, "step"));
    if (code.mode == Mode::all && (stride == 0 || last < first || (last - first) % stride != 0)) {
        throw Error(
            fmt::format("steps of {} do not lead from block {} to block {}", stride, first, last));
    }
    for (std::int64_t number = first;; number += stride) {
        if (const Step step = attempt(xact, static_cast<std::uint32_t>(number));
            step != Step::refused) {
            return step;
        }
        if (number == last) {
            refused_by_ = nullptr;
            return Step::refused;
        }
    }
}

void Interpreter::tabulate(const Instruction& code) {
    Table& table = state_.table(state_.number_of(code.a, Family::table));
    if (table.definition->verb == Verb::qtable) {
        throw Error(fmt::format("{} is a QTABLE, which DEPART fills; leave out the TABULATE",
                                title_of(table)));
    }
    double value = state_.value(table.definition->b);
    if (table.definition->mode == Mode::differences) {
        const std::optional<double> previous = std::exchange(table.previous, value);
        if (!previous) {
            return;
        }
        value -= *previous;
    }
    table.add(value, static_cast<std::uint64_t>(amount(code.b, "weight")));
    current_.changed(table.watchers);
}

void Interpreter::split(Transaction& xact, const Instruction& code) {
    const auto copies = static_cast<std::uint64_t>(amount(code.a, "number of copies"));
    double serial = code.c ? ++state_.parameter(code.c) : 0;
    Block& block = state_.blocks[xact.block];
    for (std::uint64_t i = 0; i < copies; ++i) {
        Transaction& copy = create();
        copy.block = xact.block;
        copy.rank = xact.rank;
        copy.assembly_set = xact.assembly_set;
        copy.mark = xact.mark;
        copy.parameters = xact.parameters;
        copy.memberships = xact.memberships;
        state_.active = &copy;
        if (code.c) {
            state_.parameter(code.c) = ++serial;
        }
        copy.next = code.b ? state_.block_number(code.b) : xact.next;
        state_.active = &xact;
        block.total += world_ ? 0 : 1; // GPSS World counts only the parent as an entry
        ++block.current;
        current_.join(copy);
    }
    current_.restart();
}

/// ASSEMBLE lets only the first member of the assembly set go on, and GATHER lets them all.
Interpreter::Step Interpreter::assemble_or_gather(Transaction& xact, const Instruction& code) {
    const auto [entry, first] = state_.matching_chains.try_emplace({xact.block, xact.assembly_set});
    MatchingChain& matching_chain = entry->second;
    if (first) {
        matching_chain.missing = amount(code.a, "count");
        if (matching_chain.missing < 1) {
            throw Error(code.name + "'s count must be 1 or more");
        }
        if (matching_chain.missing == 1) {
            state_.matching_chains.erase(entry);
            return Step::on;
        }
    }
    if (first || code.verb == Verb::gather) {
        xact.status = Status::assembling;
        matching_chain.present.push_back(&xact);
    } else {
        destroy(xact);
    }
    if (--matching_chain.missing == 0) {
        for (Transaction* member : matching_chain.present) {
            current_.join(*member);
        }
        state_.matching_chains.erase(entry);
        current_.restart();
    }
    return Step::stopped;
}

Interpreter::Step Interpreter::match(Transaction& xact, const Instruction& code) {
    const auto other =
        state_.matching_chains.find({state_.block_number(code.a), xact.assembly_set});
    if (other == state_.matching_chains.end()) {
        xact.status = Status::assembling;
        state_.matching_chains[{xact.block, xact.assembly_set}].present.push_back(&xact);
        return Step::stopped;
    }
    std::list<Transaction*>& present = other->second.present;
    current_.join(*present.front());
    present.pop_front();
    if (present.empty()) {
        state_.matching_chains.erase(other);
    }
    current_.restart();
    return Step::on;
}

Interpreter::Step Interpreter::link(Transaction& xact, Block& block) {
    const Instruction& code = *block.code;
    Place& chain = place_of(block, Family::chain);
    if (!std::exchange(chain.link_indicator, true) && code.c) {
        xact.next = state_.block_number(code.c);
        return Step::on;
    }
    const double key = code.mode == Mode::ordered ? state_.value(code.b)
                       : code.mode == Mode::front ? -forever
                                                  : forever;
    xact.in_chain = chain.links.emplace_hint(
        code.mode == Mode::front ? chain.links.begin() : chain.links.end(), key, &xact);
    xact.chain = &chain;
    xact.status = Status::linked;
    chain.contents.add(1);
    ++chain.entries;
    current_.changed(chain.watchers);
    return Step::stopped;
}

void Interpreter::unlink(Transaction& xact, Block& block) {
    const Instruction& code = *block.code;
    Place& chain = place_of(block, Family::chain);
    UserChain& links = chain.links;
    const std::uint32_t target = state_.block_number(code.b);
    const double most = code.c ? amount(code.c, "count") : forever;
    state_.subject = state_.value(code.e);
    chain.link_indicator &= !links.empty();
    double taken = 0;
    for (auto at = links.begin(); at != links.end() && taken < most;) {
        Transaction& member = *(code.mode == Mode::back ? std::prev(links.end()) : at++)->second;
        state_.active = &member;
        if (!code.d || state_.value(code.d) != 0) {
            detach(member);
            member.next = target;
            current_.join(member);
            current_.restart();
            ++taken;
            at = code.mode == Mode::back ? links.begin() : at;
        }
    }
    state_.active = &xact;
    if (taken == 0 && code.f) {
        xact.next = state_.block_number(code.f);
    }
}

/// Executes SELECT or COUNT.
void Interpreter::search(Transaction& xact, const Instruction& code) {
    const double first = amount(code.b, "first number");
    const double last = amount(code.c, "last number");
    if (last < first || last > State::highest_number) {
        throw Error(fmt::format("the numbers from {} to {} must run upward, to at most 1,000,000",
                                first, last));
    }
    count_as_tries(static_cast<std::uint64_t>(last - first));
    double found = 0;
    double best = 0;
    for (state_.subject = first; state_.subject <= last; ++state_.subject) {
        const double value = state_.value(code.e);
        if (code.verb == Verb::count) {
            found += value != 0 ? 1 : 0;
        } else if (code.mode == Mode::plain) {
            if (value != 0) {
                found = state_.subject;
                break;
            }
        } else if (found == 0 || (code.mode == Mode::least ? value < best : value > best)) {
            found = state_.subject;
            best = value;
        }
    }
    state_.store(code.a, found);
    if (found == 0 && code.f) {
        xact.next = state_.block_number(code.f);
    }
}

} // namespace strata::gpss
