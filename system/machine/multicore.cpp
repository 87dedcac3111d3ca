#include <strata/frontend/broadcast.hpp>
#include <strata/system/machine/feeder.hpp>
#include <strata/system/machine/joint_statistics.hpp>
#include <strata/system/machine/multicore.hpp>
#include <strata/system/machine/swap.hpp>

#include <deque>

namespace strata {

struct Multicore::Member {
    Statistics statistics;
    Hierarchy hierarchy;
    Core core;
    Snapshots snapshots = Machine::blank_snapshots(statistics);

    Member(const MachineConfig& config, RegisterRoles roles, SharedLevels& shared,
           std::uint8_t number, TickQueue& events)
        : hierarchy(config.memory, shared, number, events, statistics),
          core(config.core, roles, hierarchy, events, statistics) {}
};

Multicore::Multicore(const MachineConfig& config, std::span<FrontEnd* const> front_ends)
    : length_(config.length), front_ends_(front_ends.begin(), front_ends.end()),
      shared_(config.memory, front_ends.size(), events_) {
    if (front_ends.empty() || front_ends.size() > most_cores) {
        throw Error("a machine has from 1 to " + std::to_string(most_cores) + " cores");
    }
    shared_.report_to(shared_statistics_);
    if (config.swap) {
        swap_ = std::make_unique<Swap>(*config.swap, front_ends.size(), events_,
                                       [this](Pager::Space space, Address page) {
                                           members_[space]->hierarchy.discard_page(page);
                                       });
        swap_->report_to(shared_statistics_);
    }
    for (const FrontEnd* front_end : front_ends) {
        const auto number = static_cast<std::uint8_t>(members_.size());
        const RegisterRoles roles = front_end->traits().registers;
        members_.push_back(std::make_unique<Member>(config, roles, shared_, number, events_));
        if (swap_) {
            swap_->pager().report_to(members_.back()->statistics, number);
        }
        if (config.runs_alone) {
            alone_.push_back(std::make_unique<Machine>(config, roles));
        }
    }
}

Multicore::~Multicore() = default;

void Multicore::run_alone(std::size_t core, FrontEnd& source) {
    try {
        alone_[core]->run(source);
    } catch (const Error& error) {
        throw Error("core " + std::to_string(core) + ", alone: " + error.what());
    }
}

std::vector<Extent> Multicore::run(const OnProgress& on_progress) {
    std::deque<Broadcast> streams;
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
    std::vector<Core*> cores;
    std::vector<InstructionSupply*> supplies;
    for (std::size_t i = 0; i < members_.size(); ++i) {
        Member& member = *members_[i];
        Broadcast& source = streams.emplace_back(*front_ends_[i]);
        if (!alone_.empty()) {
            source.add_listener([this, i, &source] { run_alone(i, source); });
        }
        const Feeder::Target target{member.core, member.statistics, member.snapshots,
                                    swap_ ? &swap_->pager() : nullptr,
                                    static_cast<Pager::Space>(i)};
        cores.push_back(&member.core);
        supplies.push_back(&feeders.emplace_back(source, length_, target, on_batch));
    }
    for (bool more = true; std::exchange(more, false);) {
        for (Feeder& feeder : feeders) {
            more |= feeder.warm_a_turn();
        }
    }
    shared_statistics_.reset();
    for (const auto& member : members_) {
        member->statistics.reset();
    }
    Core::run_in_lockstep(cores, supplies);
    events_.run();
    for (Broadcast& stream : streams) {
        stream.finish();
    }
    std::vector<Extent> extents(feeders.size());
    std::ranges::transform(feeders, extents.begin(), &Feeder::extent);
    return extents;
}

std::vector<Statistic> Multicore::statistics() const {
    std::vector<const Statistics*> cores(members_.size());
    std::vector<const Statistics*> alone(alone_.size());
    std::ranges::transform(members_, cores.begin(), [](auto& each) { return &each->statistics; });
    std::ranges::transform(alone_, alone.begin(), [](auto& each) { return &each->statistics(); });
    return joint_statistics(cores, shared_statistics_, alone);
}

std::vector<Snapshots::Series> Multicore::series() const {
    std::vector<Snapshots::Series> all;
    for (std::size_t i = 0; i < members_.size(); ++i) {
        for (const Snapshots::Series& each : members_[i]->snapshots.series()) {
            all.push_back({name_on_core(i, each.name), each.totals});
        }
    }
    return all;
}

} // namespace strata
