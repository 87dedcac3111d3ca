#include <strata/system/machine.hpp>

namespace strata {
namespace {

constexpr std::uint64_t first_snapshot_spacing = Batch::capacity;
constexpr std::size_t most_snapshots = 64;

} // namespace

MachineConfig MachineConfig::read(Parameters& parameters) {
    MachineConfig config;
    config.skip = parameters.count64("run.skip", 0, {}, "instructions passed over (--skip)");
    config.warmup = parameters.count64("run.warmup", 0, {},
                                       "instructions that only train, after those (--warmup)");
    config.instructions = parameters.count64(
        "run.instructions", 0, {}, "instructions measured, or 0 for all the rest (--instructions)");
    const std::uint64_t seed =
        parameters.count64("run.seed", 1, {}, "seed of the order of page frames (--seed)");
    config.core = CoreConfig::read(parameters);
    config.memory = HierarchyConfig::read(parameters, seed);
    return config;
}

Machine::Machine(const MachineConfig& config, RegisterRoles roles, PipelineObserver* observer)
    : warmup_(config.warmup),
      instructions_(config.instructions == 0 ? Range{}.most : config.instructions),
      hierarchy_(config.memory, events_, statistics_),
      core_(config.core, roles, hierarchy_, events_, statistics_, observer),
      snapshots_({"core.instructions", "core.cycles"}, first_snapshot_spacing, most_snapshots) {}

Machine::Extent Machine::run(FrontEnd& front_end,
                             const std::function<void(std::uint64_t)>& on_progress) {
    Extent extent;
    while (extent.measured < instructions_ && !extent.stream_ended) {
        Records records = front_end.next();
        extent.stream_ended = records.empty();
        if (extent.warmed < warmup_) {
            const Records warming = records.take(warmup_ - extent.warmed);
            core_.warm(warming);
            extent.warmed += warming.size();
            statistics_.reset();
        }
        measure(records.take(instructions_ - extent.measured), extent);
        if (on_progress) {
            on_progress(extent.warmed + extent.measured);
        }
    }
    core_.drain();
    events_.run(); // the last stores' misses are counted, though they take none of the cycles
    return extent;
}

void Machine::measure(Records records, Extent& extent) {
    while (!records.empty()) {
        Records part = records.take(snapshots_.next_due() - extent.measured);
        extent.measured += part.size();
        core_.feed(part);
        if (extent.measured == snapshots_.next_due()) {
            snapshots_.take(statistics_);
        }
    }
}

} // namespace strata
