#include <strata/experiments/runs/machine_variants.hpp>

namespace strata::experiments {
namespace {

void double_up(std::initializer_list<std::uint32_t*> counts, std::uint32_t most) {
    for (std::uint32_t* count : counts) {
        *count = *count == unlimited ? unlimited : std::max(*count, std::min(2 * *count, most));
    }
}

constexpr std::uint32_t largest_queue = 65536;

void double_window(CoreConfig& core) {
    double_up({&core.rob, &core.issue_queue, &core.load_queue, &core.store_queue}, largest_queue);
    double_up({&core.registers}, 1U << 20);
}

void double_width(CoreConfig& core) {
    double_up({&core.fetch_width, &core.decode_width, &core.dispatch_width, &core.issue_width,
               &core.complete_width, &core.graduate_width, &core.store_width},
              CoreConfig::widest);
    double_up({&core.fetch_buffer}, largest_queue);
    for (UnitConfig& unit : core.units) {
        double_up({&unit.count}, CoreConfig::widest);
    }
    for (std::uint32_t* queue :
         {&core.rob, &core.issue_queue, &core.load_queue, &core.store_queue}) {
        *queue = std::max(*queue, core.bundles ? core.fetch_width : 0); // a bundle is never split
    }
}

} // namespace

std::vector<MachineVariant> variants_of(const RunConfig& config) {
    std::vector<MachineVariant> variants;
    const auto add = [&](const std::string& change) -> RunConfig& {
        return variants.emplace_back(MachineVariant{change, config}).config;
    };
    Parameters oracle;
    oracle.set("branch.predictor", "perfect", "--what-if");
    add("perfect prediction").core.branch.predictor =
        BranchConfig::read(oracle, predictor_policies()).predictor;
    for (std::size_t i = 0; i < config.memory.caches.size(); ++i) {
        if (const std::string& name = config.memory.caches[i].name; !name.ends_with("_victim")) {
            add("perfect " + name).memory.caches[i].perfect = true;
        }
    }
    double_window(add("doubled window").core);
    double_width(add("doubled width").core);
    return variants;
}

} // namespace strata::experiments
