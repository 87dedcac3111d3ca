// The scan, and the blocks that most models are made of.
#include <strata/queueing/gpss/engine/interpreter.hpp>

#include <fmt/core.h>

#include <bit>

namespace strata::gpss {
namespace {

using Status = Transaction::Status;

template <class... Values>
[[noreturn, gnu::noinline]] void fail(const char* words, const Values&... values) {
    throw Error(fmt::format(fmt::runtime(words), values...));
}

/// Handles a time that came out below 0. As in Strata's other models, a negative draw from a normal
/// distribution counts as 0; any other is an error.
[[gnu::noinline]] Time clamp_negative_time(State& state, const Expression& source, Time time) {
    if (source.op != Op::call ||
        library_functions()[source.slot].name.find("NORM") == std::string::npos) {
        fail("the time is {:g}, and cannot be negative", time);
    }
    state.warn("the normal distribution gave a negative time, which counts as 0");
    return 0;
}

/// Whether a GENERATE has no interval and no limit, so that only the next block can hold it back.
bool is_endless_supply(const Instruction& code) {
    return code.a.is_constant() && code.a.number == 0 && !code.d;
}

[[gnu::noinline]] void count_jump(Block& from, std::uint32_t to) {
    for (auto& [target, count] : from.jumps) {
        if (target == to) {
            ++count;
            return;
        }
    }
    from.jumps.emplace_back(to, 1);
}

} // namespace

Interpreter::Interpreter(State& state, const RunOptions& options, Output& output)
    : state_(state), sim_(*state.sim), current_(*state.current), options_(options), output_(output),
      world_(state.world()), present_(sim_), tracing_(options.trace != nullptr) {
    if (options.random_ties) {
        ties_ = options.streams("ties");
    }
}

void Interpreter::run(double count, Time duration, std::uint32_t last_line) {
    start_ = state_.executing;
    state_.count_left = count_ = count;
    checked_ = {.count_left = count, .made = made_};
    began_ = sim_.now();
    duration_ = duration;
    find_paths_to_terminate();
    for (std::uint32_t number = 1; number < state_.blocks.size(); ++number) {
        Block& block = state_.blocks[number];
        if (block.code->verb == Verb::generate && !block.primed && block.code->line < last_line) {
            block.primed = true;
            generate(number, true);
        }
    }
    last_event_before_stall_ = last_event_;
    const auto ended = [this] { return state_.count_left <= 0; };
    scan();
    while (sim_.run_until(ended, began_ + duration) == Simulation::Stop::no_events) {
        if (!current_.has_passed_any()) {
            state_.executing = start_;
            refuse_stalled_model();
        }
        scan();
    }
    state_.active = nullptr;
    state_.executing = start_;
}

void Interpreter::replace(const Instruction& block) {
    Block& old = state_.blocks[block.target];
    if (old.code->verb == Verb::transfer && old.current > 0) {
        fail("transactions wait in the block that this replaces; put a CLEAR before it");
    }
    if (Transaction* const newest = std::exchange(old.newest, nullptr)) {
        newest->newest = false;
        if (newest->block == 0) {
            detach(*newest);
            ++state_.blocks[0].current;
            destroy(*newest);
        }
    }
    old.code = &block;
    old.place = nullptr;
    old.primed = false;
    old.made = 0;
    reaches_terminate_.clear();
}

/// All transactions that are due at one time join the current events chain before any of them
/// moves.
void Interpreter::join_current_chain(std::uint64_t transaction) {
    current_.join(*std::bit_cast<Transaction*>(transaction));
    if (sim_.next_time() != sim_.now()) {
        scan();
    }
}

[[gnu::flatten, gnu::noinline]] void Interpreter::scan() {
    current_.restart();
    current_.changed(state_.any_move);
    while (state_.count_left > 0) {
        Transaction* const next = current_.next();
        if (next == nullptr) {
            break;
        }
        move(*next);
    }
}

void Interpreter::move(Transaction& xact) {
    state_.active = &xact;
    bool moved = false;
    Step step = Step::on;
    while (step == Step::on) {
        if (--tries_left_ == 0) [[unlikely]] {
            check_progress();
        }
        step = attempt(xact, xact.next);
        moved |= step != Step::refused;
    }
    if (step == Step::refused) {
        wait(xact);
    }
    if (moved) {
        current_.changed(state_.any_move);
        if (world_) {
            current_.restart(); // GPSS World's retry chains miss no change
        }
        if (tracing_) [[unlikely]] {
            trace(xact);
        }
    }
}

Interpreter::Step Interpreter::attempt(Transaction& xact, std::uint32_t number) {
    Block& block = state_.blocks[number];
    const Instruction& code = *block.code;
    state_.executing = &code;
    switch (code.verb) {
    case Verb::seize:
        return seize(xact, number);
    case Verb::enter:
        return enter_storage(xact, number);
    case Verb::generate:
        if (xact.block != 0) [[unlikely]] {
            fail("no transaction may enter a GENERATE; end the blocks above it with a TERMINATE "
                 "or a TRANSFER");
        }
        xact.block = number;
        xact.next = number + 1;
        xact.mark = sim_.now();
        ++block.total;
        ++block.current;
        if (tracing_) [[unlikely]] {
            entered_.emplace_back(&xact, number);
        }
        // In GPSS World, arrivals go on while earlier ones are blocked in the GENERATE.
        xact.newest = !world_ || is_endless_supply(code);
        if (!xact.newest) {
            generate(number, false);
        }
        return Step::on;
    case Verb::release:
    case Verb::leave:
    case Verb::queue:
    case Verb::depart:
    case Verb::advance:
    case Verb::terminate:
        enter(xact, number);
        break;
    default:
        return attempt_other(xact, number);
    }
    switch (code.verb) {
    case Verb::release:
        release(xact, place_of(block, Family::facility));
        return Step::on;
    case Verb::leave:
        leave(place_of(block, Family::storage), amount(code.b, "number of units"));
        return Step::on;
    case Verb::queue:
        queue(xact, place_of(block, Family::queue), amount(code.b, "number of units"));
        return Step::on;
    case Verb::depart:
        depart(xact, place_of(block, Family::queue), amount(code.b, "number of units"));
        return Step::on;
    case Verb::advance:
        return advance(xact, code);
    default:
        state_.count_left -= amount(code.a, "count");
        destroy(xact);
        return Step::stopped;
    }
}

void Interpreter::enter(Transaction& xact, std::uint32_t number) {
    state_.recording = false;
    if (xact.delay_chain != nullptr) {
        current_.leave_delay_chain(xact);
    }
    const std::uint32_t last = std::exchange(xact.block, number);
    xact.next = number + 1;
    Block& from = state_.blocks[last];
    Block& to = state_.blocks[number];
    --from.current;
    ++to.current;
    ++to.total;
    if (number == last + 1) [[likely]] {
        ++from.onward;
    } else {
        count_jump(from, number);
    }
    if (tracing_) [[unlikely]] {
        entered_.emplace_back(&xact, number);
    }
    if (xact.newest) {
        xact.newest = false;
        generate(last, false);
    }
}

Interpreter::Step Interpreter::refuse(Place& place, double units) {
    state_.note(place.watchers);
    refused_by_ = &place;
    refused_units_ = units;
    return Step::refused;
}

/// GPSS World's delay chains are in the order of refusal.
void Interpreter::wait(Transaction& xact) {
    state_.recording = false;
    if (world_ && xact.delay_chain == nullptr) {
        current_.rank_last(xact);
    }
    if (refused_by_ != nullptr) {
        current_.wait_for(xact, *refused_by_, refused_units_);
    } else {
        current_.wait_on(xact, state_.signature, state_.read);
    }
}

Place& Interpreter::place_of(Block& block, Family family) {
    if (block.place != nullptr) [[likely]] {
        return *block.place;
    }
    Place& place = state_.place(family, state_.number_of(block.code->a, family));
    block.place = block.code->a.is_constant() ? &place : nullptr;
    return place;
}

double Interpreter::amount(const Expression& expression, const char* what) {
    const double value = state_.value(expression);
    if (value < 0 || value > 1e15) [[unlikely]] {
        fail("the {} is {:g}, and must be from 0 to 10^15", what, value);
    }
    return static_cast<double>(static_cast<std::int64_t>(value));
}

Time Interpreter::interval(const Instruction& code) {
    Time time = state_.value(code.a);
    if (code.b) {
        const double spread = state_.value(code.b);
        if (code.mode == Mode::times_function) {
            time *= spread;
        } else if (spread > time || spread < 0) [[unlikely]] {
            fail("{:g} +- {:g} could be a negative time; B must be from 0 to A", time, spread);
        } else if (spread > 0) {
            time = time - spread + 2 * spread * state_.stream(1).uniform();
        }
    }
    return time >= 0 ? time : clamp_negative_time(state_, code.a, time);
}

void Interpreter::schedule(Transaction& xact, Time delay) {
    constexpr Time latest = 1e100;
    xact.due = sim_.now() + delay;
    if (!(xact.due <= latest)) [[unlikely]] {
        fail("a delay of {:g} takes the clock past 10^100", delay);
    }
    xact.status = Status::future;
    xact.event =
        sim_.at(xact.due,
                call<&Interpreter::join_current_chain>(*this, std::bit_cast<std::uint64_t>(&xact)),
                ties_ ? static_cast<std::int32_t>(ties_->below(1 << 30)) : 0);
    last_event_ = xact.event.serial;
}

Transaction& Interpreter::create() {
    if (present_.value() >= options_.most_present) [[unlikely]] {
        refuse_too_many_transactions();
    }
    present_.add(1);
    Transaction& xact = pool_.acquire();
    xact.number = xact.assembly_set = ++made_;
    xact.block = 0;
    xact.parameters.clear();
    xact.memberships.clear();
    return xact;
}

void Interpreter::destroy(Transaction& xact) {
    --state_.blocks[xact.block].current;
    present_.add(-1);
    xact.status = Status::terminated;
    if (xact.claims > 0) [[unlikely]] {
        end_with_claims(xact);
    } else {
        pool_.release(xact);
    }
}

void Interpreter::generate(std::uint32_t number, bool first) {
    Block& block = state_.blocks[number];
    const Instruction& code = *block.code;
    const Instruction* const executing = std::exchange(state_.executing, &code);
    Transaction* const active = std::exchange(state_.active, nullptr);
    block.newest = nullptr;
    if (!code.d || block.made < amount(code.d, "limit")) {
        ++block.made;
        Time delay = first && code.c ? state_.value(code.c) : interval(code);
        delay = delay >= 0 ? delay : clamp_negative_time(state_, code.c, delay);
        Transaction& xact = *(block.newest = &create());
        xact.next = number;
        xact.rank.priority = state_.value(code.e);
        if (delay > 0) {
            schedule(xact, delay);
        } else {
            current_.join(xact);
            current_.restart();
        }
    } else if (!world_ && !first) {
        draw_unused_interval(code);
    }
    state_.executing = executing;
    state_.active = active;
}

/// GPSS/H draws the next interval before it looks at a GENERATE's limit, so the random numbers of
/// one more interval are used up.
[[gnu::noinline]] void Interpreter::draw_unused_interval(const Instruction& code) {
    try {
        interval(code);
    } catch (const Error&) {
        // A model may list only as many intervals as it needs.
        state_.abandon_evaluation();
    }
}

Interpreter::Step Interpreter::advance(Transaction& xact, const Instruction& code) {
    const Time delay = interval(code);
    if (delay == 0) {
        return Step::on;
    }
    if (xact.preemptions > 0) [[unlikely]] {
        xact.status = Status::interrupted;
        xact.due = delay;
    } else {
        schedule(xact, delay);
    }
    return Step::stopped;
}

Interpreter::Step Interpreter::seize(Transaction& xact, std::uint32_t number) {
    Place& facility = place_of(state_.blocks[number], Family::facility);
    if (!facility.takes(1)) {
        return refuse(facility, 1);
    }
    enter(xact, number);
    facility.holder = {&xact, false};
    facility.contents.set(1);
    ++facility.entries;
    ++xact.claims;
    current_.changed(facility.watchers);
    current_.restart();
    return Step::on;
}

void Interpreter::release(Transaction& xact, Place& facility) {
    if (facility.holder.transaction != &xact) [[unlikely]] {
        release_unheld(xact, facility);
        return;
    }
    --xact.claims;
    facility.holder = {};
    facility.contents.set(0);
    if (!facility.interrupted.empty()) [[unlikely]] {
        restore_holder(facility);
    }
    open(facility);
}

void Interpreter::open(Place& place) {
    if (world_ && !place.delay_chains.empty()) {
        hand_over(place);
    }
    current_.opened(place);
}

/// In GPSS World, what is freed passes straight to the transactions that wait for it.
[[gnu::flatten, gnu::noinline]] void Interpreter::hand_over(Place& place) {
    Transaction* const active = state_.active;
    const Instruction* const executing = state_.executing;
    for (;;) {
        Transaction* first = nullptr;
        for (const DelayChain* delay_chain : place.delay_chains) {
            if (delay_chain->members.empty() || !place.takes(std::max(delay_chain->units, 1.0))) {
                continue;
            }
            Transaction* const head = delay_chain->members.begin()->second;
            if (first == nullptr || delay_chain->units == by_interrupt ||
                (first->delay_chain->units != by_interrupt && head->rank < first->rank)) {
                first = head;
            }
        }
        if (first == nullptr) {
            break;
        }
        state_.active = first;
        state_.executing = state_.blocks[first->next].code;
        const Verb verb = state_.executing->verb;
        const Step step = verb == Verb::seize     ? seize(*first, first->next)
                          : verb == Verb::enter   ? enter_storage(*first, first->next)
                          : verb == Verb::preempt ? preempt(*first, first->next)
                                                  : (current_.leave_delay_chain(*first), Step::on);
        step == Step::refused ? wait(*first) : current_.join(*first);
    }
    state_.active = active;
    state_.executing = executing;
}

Interpreter::Step Interpreter::enter_storage(Transaction& xact, std::uint32_t number) {
    Block& block = state_.blocks[number];
    Place& storage = place_of(block, Family::storage);
    const double units = amount(block.code->b, "number of units");
    if (units > storage.capacity) [[unlikely]] {
        fail(storage.capacity == 0
                 ? "storage {0} is not defined; put a STORAGE above the START"
                 : "storage {} is overdrawn: ENTER asks for {} units, and its capacity is {}",
             title_of(storage), units, storage.capacity);
    }
    if (!storage.takes(units)) {
        return refuse(storage, units);
    }
    enter(xact, number);
    storage.contents.add(units);
    storage.entries += units;
    current_.changed(storage.watchers);
    current_.restart();
    return Step::on;
}

void Interpreter::leave(Place& storage, double units) {
    if (units > storage.contents.value()) [[unlikely]] {
        fail("storage {} is overdrawn: LEAVE gives back {}, with {} in use; each LEAVE needs an "
             "ENTER before it",
             title_of(storage), units, storage.contents.value());
    }
    storage.contents.add(-units);
    storage.least = std::min(storage.least, storage.contents.value());
    open(storage);
}

void Interpreter::queue(Transaction& xact, Place& queue, double units) {
    queue.contents.add(units);
    queue.entries += units;
    current_.changed(queue.watchers);
    for (Transaction::QueueMembership& membership : xact.memberships) {
        if (membership.queue == &queue) {
            membership.since = sim_.now();
            return;
        }
    }
    xact.memberships.push_back({&queue, sim_.now()});
}

/// One transaction may join a queue and another depart, but then the time in the queue is not
/// known.
void Interpreter::depart(Transaction& xact, Place& queue, double units) {
    if (units > queue.contents.value()) [[unlikely]] {
        fail("DEPART takes {} from queue {}, which holds {}; each DEPART needs a QUEUE before it",
             units, title_of(queue), queue.contents.value());
    }
    queue.contents.add(-units);
    current_.changed(queue.watchers);
    for (Transaction::QueueMembership& membership : xact.memberships) {
        if (membership.queue == &queue) {
            queue.zero_entries += membership.since == sim_.now() ? units : 0;
            for (Table* table : queue.qtables) {
                table->add(sim_.now() - membership.since, 1);
                current_.changed(table->watchers);
            }
            membership = xact.memberships.back();
            xact.memberships.pop_back();
            return;
        }
    }
}

} // namespace strata::gpss
