#include <strata/kernel/error.hpp>
#include <strata/system/machine/feeder.hpp>
#include <strata/system/machine/machine.hpp>
#include <strata/system/machine/swap.hpp>
#include <strata/system/plugins/loader.hpp>

namespace strata {

namespace {

MachineConfig with_own_plugins(MachineConfig config) {
    PluginCopies copies;
    copies.give_to(config.memory.caches);
    copies.give_to(config.core.branch.predictor);
    if (config.swap) {
        SwapConfig swap = *config.swap;
        copies.give_to(swap.paging.replacement);
        config.swap = std::make_shared<const SwapConfig>(std::move(swap));
    }
    return config;
}

} // namespace

MachineConfig MachineConfig::read(Parameters& parameters, const Policies& policies) {
    MachineConfig config{RunLength::read(parameters),
                         CoreConfig::read(parameters, policies.predictors),
                         HierarchyConfig::read(parameters, policies.caches)};
    if (config.memory.paging) {
        config.swap = std::make_shared<SwapConfig>(
            SwapConfig{*config.memory.paging, StorageConfig::read(parameters, "disk"),
                       read_core_mhz(parameters)});
    }
    config.runs_alone = parameters.flag(
        "run.alone", true,
        "whether each of several inputs also runs alone, for the speed-up (--no-alone)");
    return config;
}

Machine::Machine(const MachineConfig& config, RegisterRoles roles, PipelineObserver* observer)
    : length_(config.length) {
    wire(with_own_plugins(config), {&roles, 1}, observer);
}

Machine::Machine(const MachineConfig& config, std::span<const RegisterRoles> roles)
    : length_(config.length) {
    if (roles.empty() || roles.size() > most_cores) {
        throw Error("a machine has from 1 to " + std::to_string(most_cores) + " cores");
    }
    const MachineConfig own = with_own_plugins(config);
    shared_ = std::make_unique<SharedLevels>(own.memory, roles.size(), events_);
    shared_->report_to(shared_statistics_);
    wire(own, roles, nullptr);
}

void Machine::wire(const MachineConfig& config, std::span<const RegisterRoles> roles,
                   PipelineObserver* observer) {
    if (config.swap) {
        swap_ = std::make_unique<Swap>(*config.swap, roles.size(), events_,
                                       [this](Pager::Space space, Address page) {
                                           nodes_[space].hierarchy->discard_page(page);
                                       });
    }
    for (const RegisterRoles& own_roles : roles) {
        const auto number = static_cast<std::uint8_t>(nodes_.size());
        Node& node = nodes_.emplace_back();
        node.hierarchy = shared_
                             ? std::make_unique<Hierarchy>(config.memory, *shared_, number, events_,
                                                           node.statistics)
                             : std::make_unique<Hierarchy>(config.memory, events_, node.statistics);
        node.core =
            make_core(config.core, own_roles, *node.hierarchy, events_, node.statistics, observer);
        node.snapshots = blank_snapshots(node.statistics);
        if (swap_) {
            swap_->pager().report_to(node.statistics, number);
        }
    }
    if (swap_) {
        swap_->report_to(shared_ ? shared_statistics_ : nodes_[0].statistics);
    }
}

Machine::~Machine() = default;

Snapshots Machine::blank_snapshots(const Statistics& statistics, std::uint64_t spacing,
                                   std::size_t capacity) {
    std::vector<std::string> names{"core.instructions", "core.cycles", "branch.branches",
                                   "branch.mispredictions"};
    for (const Statistic& statistic : statistics.read()) {
        if (statistic.name.ends_with(".accesses") || statistic.name.ends_with(".misses")) {
            names.push_back(statistic.name);
        }
    }
    return {names, spacing, capacity};
}

std::vector<Extent> Machine::run(std::span<FrontEnd* const> front_ends,
                                 const OnProgress& on_progress) {
    assert(front_ends.size() == nodes_.size());
    std::deque<Feeder> feeders;
    const auto on_batch = [&] {
        std::uint64_t used = 0;
        for (const Feeder& feeder : feeders) {
            used += feeder.extent().warmed + feeder.extent().measured;
        }
        if (on_progress) {
            on_progress(used);
        }
    };
    CoreDriver driver(events_);
    for (Node& node : nodes_) {
        const Feeder::Target target{*node.core, node.statistics, node.snapshots,
                                    swap_ ? &swap_->pager() : nullptr,
                                    static_cast<Pager::Space>(feeders.size())};
        driver.add(*node.core,
                   feeders.emplace_back(*front_ends[feeders.size()], length_, target, on_batch));
    }

    for (bool more = true; std::exchange(more, false);) {
        for (Feeder& feeder : feeders) {
            more |= feeder.warm_a_turn();
        }
    }
    shared_statistics_.reset();
    for (Node& node : nodes_) {
        node.statistics.reset();
        node.hierarchy->end_warm_up();
    }
    driver.run();
    events_.run(); // the last stores' misses are counted, though they take none of the cycles

    std::vector<Extent> extents(feeders.size());
    std::ranges::transform(feeders, extents.begin(), &Feeder::extent);
    return extents;
}

Extent Machine::run(FrontEnd& front_end, const OnProgress& on_progress) {
    return run(std::array{&front_end}, on_progress)[0];
}

std::vector<Statistic> core_first(std::vector<Statistic> statistics) {
    std::ranges::rotate(statistics,
                        std::ranges::find(statistics, "core.instructions", &Statistic::name));
    return statistics;
}

} // namespace strata
