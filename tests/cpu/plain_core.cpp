#include "plain_core.hpp"

#include <strata/cpu/fast/decoded_buffer.hpp>
#include <strata/kernel/error.hpp>

#include <algorithm>
#include <deque>
#include <map>
#include <set>

namespace strata::test {
namespace {

enum class State { unfetched, fetched, allocated, queued, executing, finished, graduated };

struct Entry {
    Instruction instruction;
    std::span<const Reference> operands;
    State state = State::unfetched;
    StageTimes times;
    bool judged = false;
    bool needs_cache = false;
    Redirect redirect = Redirect::none;
    Tick bytes_arrive = 0;
    Tick data_arrives = 0;
    unsigned unanswered = 0;
    unsigned stores_written = 0;
    std::vector<std::size_t> reads; // physical registers
    std::vector<std::size_t> writes;
    std::vector<std::size_t> frees;
};

class PlainCore final : public PortClient {
public:
    PlainCore(const CoreConfig& config, RegisterRoles register_roles, Hierarchy& hierarchy,
              Records records)
        : config_(config), roles_(register_roles), code_(hierarchy.instruction_port()),
          data_(hierarchy.data_port()), branches_(config.branch), latches_(config.depth),
          valid_(std::min(config.registers, 4096U)) {
        records.for_each([&](const Instruction& instruction, std::span<const Reference> operands) {
            entries_.push_back({instruction, operands});
        });
        for (std::size_t name = 0; name < valid_.size(); ++name) {
            free_list_.push_back(name);
        }
        for (std::size_t kind = 0; kind < instruction_classes; ++kind) {
            unit_free_at_[kind].resize(std::min(config.units[kind].count, 4096U));
        }
        if (config.decoded_buffer.sets > 0) {
            decoded_.emplace(config.decoded_buffer);
        }
    }

    bool done() const { return times_.size() == entries_.size() && store_queue_.empty(); }
    const std::vector<StageTimes>& times() const { return times_; }

    void step(Tick now) {
        now_ = now;
        graduate();
        complete();
        issue();
        write_stores();
        config_.bundles ? decode_bundles() : decode();
        fetch();
        if (!done() && now_ > 100'000 + (times_.empty() ? 0 : times_.back().graduate)) {
            throw Error("the plain pipeline is stuck");
        }
    }

private:
    using Group = std::vector<Entry*>;

    void on_reply(std::uint32_t tag, Tick ready, LevelId /*source*/) override {
        Entry& entry = entries_[tag];
        if (entry.state == State::fetched) {
            entry.bytes_arrive = ready;
        } else {
            entry.data_arrives = std::max(entry.data_arrives, ready);
            --entry.unanswered;
        }
    }

    std::uint32_t tag_of(const Entry& entry) const {
        return static_cast<std::uint32_t>(&entry - entries_.data());
    }

    void graduate() {
        for (unsigned n = 0; n < config_.graduate_width && !rob_.empty(); ++n) {
            Entry& entry = *rob_.front();
            if (entry.state != State::finished ||
                entry.times.finish + 1 + config_.graduate_delay > now_) {
                return;
            }
            entry.state = State::graduated;
            entry.times.graduate = now_;
            free_list_.insert(free_list_.end(), entry.frees.begin(), entry.frees.end());
            times_.push_back(entry.times);
            rob_.pop_front();
        }
    }

    void complete() {
        unsigned count = 0;
        for (Entry* entry : rob_) {
            const Tick ends =
                entry->data_arrives + config_.unit(entry->instruction.kind).latency - 1;
            if (entry->state == State::executing && entry->unanswered == 0 && ends <= now_ &&
                count++ < config_.complete_width) {
                entry->state = State::finished;
                entry->times.finish = now_;
                for (const std::size_t name : entry->writes) {
                    valid_[name] = true;
                }
                if (entry->redirect == Redirect::at_execute) {
                    fetch_resumes_ = now_ + 1 + config_.mispredict_penalty;
                }
            }
        }
    }

    /// The latest queued store before `load` to `address`.
    const Entry* store_for(const Entry& load, Address address) const {
        const Entry* found = nullptr;
        for (const Entry* store : store_queue_) {
            for (const Reference& operand :
                 store->operands.last(store->instruction.stores - store->stores_written)) {
                found = store < &load && operand.address == address ? store : found;
            }
        }
        return found;
    }

    bool has_operands(const Entry& entry) const {
        const auto loads = entry.operands.first(entry.instruction.loads);
        return std::all_of(entry.reads.begin(), entry.reads.end(),
                           [&](std::size_t name) { return valid_[name]; }) &&
               std::all_of(loads.begin(), loads.end(), [&](const Reference& load) {
                   const Entry* store = store_for(entry, load.address);
                   return store == nullptr || store->state >= State::finished;
               });
    }

    void issue() {
        unsigned count = 0;
        for (Entry* entry : rob_) {
            if (entry->state != State::queued || count == config_.issue_width) {
                continue;
            }
            const UnitConfig& unit = config_.unit(entry->instruction.kind);
            auto& units = unit_free_at_[static_cast<std::size_t>(entry->instruction.kind)];
            const auto free =
                std::find_if(units.begin(), units.end(), [&](Tick at) { return at <= now_; });
            if (has_operands(*entry) && free != units.end() &&
                (entry->instruction.loads == 0 || data_.has_room())) {
                *free = now_ + (unit.pipelined ? 1 : unit.latency);
                execute(*entry);
                ++count;
            } else if (config_.in_order) {
                return;
            }
        }
    }

    void execute(Entry& entry) {
        entry.state = State::executing;
        entry.times.issue = now_;
        entry.data_arrives = now_ + 1;
        for (const Reference& load : entry.operands.first(entry.instruction.loads)) {
            const Tick ready = store_for(entry, load.address) != nullptr
                                   ? now_ + config_.forward_latency
                                   : data_.access(AccessKind::load, load.address,
                                                  entry.instruction.address, this, tag_of(entry));
            entry.unanswered += ready == pending ? 1 : 0;
            entry.data_arrives = std::max(entry.data_arrives, ready == pending ? 0 : ready);
        }
    }

    void write_stores() {
        for (unsigned n = 0; n < config_.store_width && !store_queue_.empty(); ++n) {
            Entry& entry = *store_queue_.front();
            if (entry.state != State::graduated || !data_.has_room()) {
                return;
            }
            const Reference& store = entry.operands[entry.instruction.loads + entry.stores_written];
            data_.access(AccessKind::store, store.address, entry.instruction.address, nullptr, 0);
            if (++entry.stores_written == entry.instruction.stores) {
                store_queue_.pop_front();
            }
        }
    }

    bool arrived(const Entry& entry, Tick cycles_ago) const {
        return entry.bytes_arrive != pending && entry.bytes_arrive + cycles_ago <= now_;
    }

    bool can_allocate(const Group& group) const {
        std::size_t loads = 0;
        std::size_t stores = store_queue_.size();
        for (const Entry* entry : rob_) {
            const bool left = config_.loads_leave_early && entry->state == State::finished;
            loads += entry->instruction.loads > 0 && !left ? 1 : 0;
        }
        for (const Entry* entry : group) {
            loads += entry->instruction.loads > 0 ? 1 : 0;
            stores += entry->instruction.stores > 0 ? 1 : 0;
        }
        return rob_.size() + group.size() <= config_.rob && loads <= config_.load_queue &&
               stores <= config_.store_queue;
    }

    void allocate(Entry& entry) {
        entry.state = State::allocated;
        entry.times.allocate = now_;
        rob_.push_back(&entry);
        front_end_.pop_front();
        if (entry.instruction.stores > 0) {
            store_queue_.push_back(&entry);
        }
        if (entry.redirect == Redirect::at_decode) {
            fetch_resumes_ = now_ + config_.mispredict_penalty;
        }
    }

    std::vector<Register> renamed(std::span<const Register> names, bool folds_stack) const {
        std::vector<Register> kept;
        std::copy_if(names.begin(), names.end(), std::back_inserter(kept), [&](Register name) {
            return name != no_register && (!folds_stack || name != roles_.stack_pointer) &&
                   (config_.rename_instruction_pointer || name != roles_.instruction_pointer);
        });
        return kept;
    }
    std::vector<Register> sources(const Entry& entry) const {
        return renamed(entry.instruction.sources, false);
    }
    std::vector<Register> destinations(const Entry& entry) const {
        return renamed(entry.instruction.destinations,
                       config_.fold_stack_pointer && entry.instruction.steps_stack);
    }

    bool can_dispatch(const Group& group) const {
        std::size_t needed = 0;
        std::set<Register> named;
        for (const Entry* entry : group) {
            for (const Register source : sources(*entry)) {
                needed += !map_.contains(source) && named.insert(source).second ? 1 : 0;
            }
            for (const Register destination : destinations(*entry)) {
                named.insert(destination);
                ++needed;
            }
        }
        const auto queued = std::count_if(rob_.begin(), rob_.end(), [](const Entry* entry) {
            return entry->state == State::queued;
        });
        return needed <= free_list_.size() && queued + group.size() <= config_.issue_queue;
    }

    std::size_t take_register(bool valid) {
        const std::size_t name = free_list_.front();
        free_list_.pop_front();
        valid_[name] = valid;
        return name;
    }

    void dispatch(Entry& entry) {
        entry.state = State::queued;
        entry.times.dispatch = now_;
        for (const Register source : sources(entry)) {
            if (!map_.contains(source)) {
                map_[source] = take_register(true);
            }
            entry.reads.push_back(map_[source]);
        }
        for (const Register destination : destinations(entry)) {
            if (map_.contains(destination)) {
                entry.frees.push_back(map_[destination]);
            }
            entry.writes.push_back(map_[destination] = take_register(false));
        }
    }

    void decode() {
        unsigned dispatched = 0;
        for (Entry* entry : rob_) {
            if (entry->state == State::allocated) {
                if (dispatched++ == config_.dispatch_width || !arrived(*entry, config_.depth) ||
                    !can_dispatch({entry})) {
                    break;
                }
                dispatch(*entry);
            }
        }
        const bool together = config_.rob_depth == config_.depth;
        for (unsigned n = 0; n < config_.decode_width && !front_end_.empty(); ++n) {
            Entry& entry = *front_end_.front();
            if (!arrived(entry, config_.rob_depth) || !can_allocate({&entry}) ||
                (together && (n == config_.dispatch_width || !can_dispatch({&entry})))) {
                return;
            }
            allocate(entry);
            if (together) {
                dispatch(entry);
            }
        }
    }

    void decode_bundles() {
        for (std::size_t latch = config_.depth; latch-- > 0;) {
            Group& bundle = latches_[latch];
            const bool last = latch + 1 == config_.depth;
            const bool allocates = latch + 1 == config_.rob_depth;
            if (!std::all_of(bundle.begin(), bundle.end(),
                             [&](const Entry* entry) { return arrived(*entry, 1); }) ||
                (last ? !can_dispatch(bundle) : !latches_[latch + 1].empty()) ||
                (allocates && !can_allocate(bundle))) {
                continue;
            }
            for (Entry* entry : bundle) {
                if (allocates) {
                    allocate(*entry);
                }
                last ? dispatch(*entry) : latches_[latch + 1].push_back(entry);
            }
            bundle.clear();
        }
    }

    void predict(Entry& entry) {
        const Instruction& instruction = entry.instruction;
        const Entry* before = next_ == 0 ? nullptr : &entry - 1;
        entry.judged = true;
        entry.needs_cache = before == nullptr || before->instruction.taken ||
                            before->redirect != Redirect::none ||
                            before->instruction.address >> code_.line_bits() !=
                                instruction.address >> code_.line_bits();
        for (const BranchUnit::Misprediction& wrong : branches_.predict({&instruction, 1})) {
            entry.redirect = wrong.redirect;
        }
        if (decoded_) {
            entry.needs_cache = decoded_->needs_cache(instruction.address, entry.needs_cache);
            if (entry.redirect != Redirect::none && decoded_->hit() &&
                config_.decoded_hit_skips_redirect) {
                entry.redirect = Redirect::at_execute;
            }
        }
    }

    bool too_far_past_a_miss() const {
        return std::any_of(front_end_.begin(), front_end_.end(), [&](const Entry* entry) {
            return entry->bytes_arrive == pending && next_ - tag_of(*entry) > config_.fetch_ahead;
        });
    }

    void fetch() {
        if (now_ < fetch_resumes_ || !latches_[0].empty()) {
            return;
        }
        for (unsigned n = 0; n < config_.fetch_width && next_ < entries_.size(); ++n) {
            Entry& entry = entries_[next_];
            if (!entry.judged) {
                predict(entry);
            }
            if ((!config_.bundles && front_end_.size() == config_.fetch_buffer) ||
                too_far_past_a_miss() || (entry.needs_cache && !code_.has_room())) {
                return;
            }
            const Address address = entry.instruction.address;
            entry.state = State::fetched;
            entry.times.fetch = now_;
            entry.bytes_arrive = entry.needs_cache ? code_.access(AccessKind::fetch, address,
                                                                  address, this, tag_of(entry))
                                                   : now_;
            ++next_;
            front_end_.push_back(&entry);
            if (config_.bundles) {
                latches_[0].push_back(&entry);
            }
            if (entry.redirect != Redirect::none) {
                fetch_resumes_ = never;
                return;
            }
            if (entry.instruction.taken && config_.taken_ends_fetch) {
                return;
            }
        }
    }

    const CoreConfig& config_;
    RegisterRoles roles_;
    Port& code_;
    Port& data_;
    BranchUnit branches_;
    std::optional<DecodedBuffer> decoded_;
    std::vector<Entry> entries_;
    std::vector<StageTimes> times_;
    Tick now_ = 0;
    Tick fetch_resumes_ = 0;
    std::size_t next_ = 0;
    std::deque<Entry*> front_end_;
    std::vector<Group> latches_;
    std::deque<Entry*> rob_;
    std::deque<Entry*> store_queue_;
    std::map<Register, std::size_t> map_;
    std::deque<std::size_t> free_list_;
    std::vector<bool> valid_;
    std::array<std::vector<Tick>, instruction_classes> unit_free_at_;
};

} // namespace

std::vector<StageTimes> run_plain_core(const CoreConfig& config, RegisterRoles register_roles,
                                       Hierarchy& hierarchy, TickQueue& events, Records records) {
    return run_plain_cores(config, register_roles, {{&hierarchy, records}}, events)[0];
}

std::vector<std::vector<StageTimes>>
run_plain_cores(const CoreConfig& config, RegisterRoles register_roles,
                const std::vector<std::pair<Hierarchy*, Records>>& work, TickQueue& events) {
    std::deque<PlainCore> cores;
    for (const auto& [hierarchy, records] : work) {
        cores.emplace_back(config, register_roles, *hierarchy, records);
    }
    for (Tick now = config.first_cycle; !std::ranges::all_of(cores, &PlainCore::done); ++now) {
        events.run_until(now);
        for (PlainCore& core : cores) {
            core.step(now);
        }
    }
    std::vector<std::vector<StageTimes>> times(cores.size());
    std::ranges::transform(cores, times.begin(), &PlainCore::times);
    return times;
}

} // namespace strata::test
