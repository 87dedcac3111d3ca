#include <strata/frontend/shared_stream.hpp>
#include <strata/system/machine/joint_statistics.hpp>
#include <strata/system/machine/multicore.hpp>

namespace strata {

MulticoreResult run_multicore(const MachineConfig& config, std::span<FrontEnd* const> front_ends,
                              const OnProgress& on_progress) {
    std::vector<RegisterRoles> roles(front_ends.size());
    std::ranges::transform(front_ends, roles.begin(),
                           [](const FrontEnd* source) { return source->traits().registers; });
    Machine machine(config, roles);

    // Each stream is read once, for its core and for the machine on which it runs alone.
    std::deque<Machine> lone_machines;
    std::deque<SharedStream> streams;
    std::vector<FrontEnd*> sources(front_ends.begin(), front_ends.end());
    for (std::size_t core = 0; config.runs_alone && core < roles.size(); ++core) {
        Machine& lone = lone_machines.emplace_back(config, roles[core]);
        SharedStream& stream = streams.emplace_back(*front_ends[core], SharedStream::Options{});
        stream.add_reader([&lone, core](FrontEnd& source) {
            try {
                lone.run(source);
            } catch (const Error& error) {
                throw Error("core " + std::to_string(core) + ", alone: " + error.what());
            }
        });
        sources[core] = &stream.first_reader();
    }
    MulticoreResult result{machine.run(sources, on_progress)};
    for (SharedStream& stream : streams) {
        stream.finish();
    }

    std::vector<const Statistics*> together;
    for (std::size_t core = 0; core < machine.cores(); ++core) {
        together.push_back(&machine.node(core).statistics);
        for (const Snapshots::Series& each : machine.node(core).snapshots.series()) {
            result.series.push_back({name_on_core(core, each.name), each.totals});
        }
    }
    std::vector<const Statistics*> alone(lone_machines.size());
    std::ranges::transform(lone_machines, alone.begin(),
                           [](const Machine& lone) { return &lone.node().statistics; });
    result.statistics = joint_statistics(together, machine.shared_statistics(), alone);
    return result;
}

} // namespace strata
