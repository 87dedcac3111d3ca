#include <strata/cpu/core.hpp>
#include <strata/cpu/stages/complete.hpp>
#include <strata/cpu/stages/decode.hpp>
#include <strata/cpu/stages/execute.hpp>
#include <strata/cpu/stages/fetch.hpp>
#include <strata/cpu/stages/graduate.hpp>
#include <strata/cpu/stages/issue.hpp>
#include <strata/cpu/watchdog.hpp>

namespace strata {

class Core::Pipeline {
public:
    Pipeline(const CoreConfig& config, RegisterRoles roles, Hierarchy& hierarchy, TickQueue& events,
             Statistics& statistics, PipelineObserver* observer)
        : config_(config), events_(events), instruction_port_(hierarchy.instruction_port()),
          data_port_(hierarchy.data_port()), window_(config),
          log_(observer == nullptr ? nullptr
                                   : std::make_unique<StageLog>(config, roles, window_, *observer)),
          stack_(config.narrowest_width(), hierarchy), branches_(config.branch),
          renamer_(config, roles, window_), memory_(config, window_, renamer_, data_port_),
          units_(config, events), fetch_(config_, window_, instruction_port_, log_.get()),
          decode_(config_, window_, memory_, log_.get()),
          execute_(config, window_, units_, memory_, data_port_, stack_, events),
          issue_(config, window_, units_, execute_, log_.get()),
          complete_(config, window_, renamer_, execute_, fetch_, log_.get()),
          graduate_(config, window_, stack_, log_.get()) {
        stack_.report_to(statistics);
        statistics.add("core.forwarded_loads", "loads", "loads served by a queued store",
                       execute_.forwarded_loads());
        branches_.report_to(statistics, stack_.instructions());
    }

    Tick now() const { return window_.now; }

    void feed(Records& records, Tick until) {
        while (!records.empty() && window_.now < until) {
            if (window_.prepared - window_.fetched < config_.fetch_width) {
                prepare(records);
            }
            // Fetch must never find fewer instructions than it could take.
            if (window_.prepared >= config_.fetch_width) {
                run(window_.prepared - config_.fetch_width, until);
            }
        }
    }

    bool drain(Tick until) {
        run(never, until);
        return empty();
    }

    void warm(Records records) {
        assert(empty());
        branches_.warm(records.instructions);
        records.for_each([&](const Instruction& instruction, std::span<const Reference> operands) {
            fetch_.warm(instruction);
            for (const Reference& operand : operands) {
                const bool write = operand.kind == ReferenceKind::write;
                data_port_.warm(write ? AccessKind::store : AccessKind::load, operand.address,
                                instruction.address);
            }
        });
    }

private:
    bool empty() const {
        return window_.graduated == window_.prepared && !memory_.has_graduated_store();
    }

    /// Gives the next chunk of `records` its slots.
    [[gnu::noinline]] void prepare(Records& records) {
        const auto instructions =
            records.instructions.first(std::min(records.size(), Window::chunk));
        std::array<Verdict, Window::chunk> verdicts{};
        for (const auto [index, verdict] : branches_.judge(instructions)) {
            verdicts[index] = verdict;
        }
        const Sequence first = window_.prepared;
        const Reference* operands = records.references.data();
        for (std::size_t index = 0; index < instructions.size(); ++index) {
            const Instruction& instruction = instructions[index];
            const Sequence sequence = first + index;
            Slot& slot = window_.slots[sequence];
            slot.address = instruction.address;
            slot.kind = instruction.kind;
            slot.loads = instruction.loads;
            slot.dependants = no_link;
            slot.producers = 0;
            fetch_.prepare(instruction, verdicts[index], slot);
            renamer_.rename(instruction, sequence, slot);
            memory_.prepare(instruction, operands, sequence, slot);
            operands += instruction.operands();
            window_.finished.clear(sequence);
            window_.ready.set_if(sequence, slot.producers == 0);
        }
        window_.prepared += instructions.size();
        records = {records.instructions.subspan(instructions.size()),
                   records.references.subspan(
                       static_cast<std::size_t>(operands - records.references.data()))};
        if (log_) {
            log_->open(instructions, first);
        }
    }

    /// Runs cycles until fetch has passed `last`, or nothing is left, or `until` is reached.
    [[gnu::noinline]] void run(Sequence last, Tick until) {
        window_.now = std::max(window_.now, events_.now());
        while (window_.fetched <= last && window_.now < until && !empty()) {
            events_.run_until(window_.now);
            // Back to front, so that what a stage frees is of use to the one before in this cycle.
            bool moved = graduate_.run();
            moved |= complete_.run();
            moved |= issue_.run();
            moved |= memory_.write_stores();
            moved |= decode_.run();
            moved |= fetch_.run(decode_.fetch_limit());
            if (moved) [[likely]] {
                ++window_.now;
            } else {
                skip_idle_cycles(until);
            }
        }
    }

    /// After a cycle in which nothing moved, nothing will until something falls due.
    void skip_idle_cycles(Tick until) {
        const Tick following = window_.now + 1;
        Tick next = std::min({events_.next_time(), execute_.next_change(), decode_.next_change(),
                              fetch_.next_change()});
        if (next < following || data_port_.has_backlog() || instruction_port_.has_backlog()) {
            next = following;
        }
        if (window_.graduated < window_.prepared &&
            next - graduate_.last_graduation() > config_.watchdog) [[unlikely]] {
            report_stuck(config_, window_, next == never);
        }
        next = std::min(next, until);
        graduate_.idle(next - following);
        window_.now = next;
    }

    const CoreConfig config_;
    TickQueue& events_;
    Port& instruction_port_;
    Port& data_port_;
    Window window_;
    std::unique_ptr<StageLog> log_;
    CpiStack stack_;
    BranchUnit branches_;
    Renamer renamer_;
    LoadStoreQueue memory_;
    FunctionalUnits units_;

    Fetch fetch_;
    Decode decode_;
    Execute execute_;
    Issue issue_;
    Complete complete_;
    Graduate graduate_;
};

Core::Core(const CoreConfig& config, RegisterRoles roles, Hierarchy& hierarchy, TickQueue& events,
           Statistics& statistics, PipelineObserver* observer)
    : pipeline_(
          std::make_unique<Pipeline>(config, roles, hierarchy, events, statistics, observer)) {}

Core::~Core() = default;

void Core::feed(Records& records, Tick until) {
    pipeline_->feed(records, until);
}

bool Core::drain(Tick until) {
    return pipeline_->drain(until);
}

void Core::warm(Records records) {
    pipeline_->warm(records);
}

Tick Core::now() const {
    return pipeline_->now();
}

} // namespace strata
