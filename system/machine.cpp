#include <strata/system/machine.hpp>

namespace strata {
namespace {

constexpr std::uint64_t first_snapshot_spacing = Batch::capacity;
constexpr std::size_t most_snapshots = 64;

} // namespace

MachineConfig MachineConfig::read(Parameters& parameters, const Policies& policies) {
    return {RunLength::read(parameters), CoreConfig::read(parameters, policies.predictors),
            HierarchyConfig::read(parameters, policies.caches)};
}

Machine::Machine(const MachineConfig& config, RegisterRoles roles, PipelineObserver* observer)
    : length_(config.length), hierarchy_(config.memory, events_, statistics_),
      core_(config.core, roles, hierarchy_, events_, statistics_, observer),
      snapshots_({"core.instructions", "core.cycles"}, first_snapshot_spacing, most_snapshots) {}

Extent Machine::run(FrontEnd& front_end, const OnProgress& on_progress) {
    const auto warm = [this](Records records) {
        core_.warm(records);
        statistics_.reset();
    };
    const Extent extent = length_.run(
        front_end, warm, [this](Records records) { measure(records); }, on_progress);
    core_.drain();
    events_.run(); // the last stores' misses are counted, though they take none of the cycles
    return extent;
}

void Machine::measure(Records records) {
    while (!records.empty()) {
        Records part = records.take(snapshots_.next_due() - measured_);
        measured_ += part.size();
        core_.feed(part);
        if (measured_ == snapshots_.next_due()) {
            snapshots_.take(statistics_);
        }
    }
}

} // namespace strata
