/// Several cores with caches of their own, which share the last level, memory and any disk.
#pragma once

#include <strata/system/machine/machine.hpp>

namespace strata {

/// Each core runs one stream in an address space of its own, and stands idle once that has ended.
class Multicore {
public:
    static constexpr std::size_t most_cores = 64;

    /// One core for each of `front_ends`. Throws `Error`.
    Multicore(const MachineConfig& config, std::span<FrontEnd* const> front_ends);
    ~Multicore();

    /// As `Machine::run`, with the run's lengths for each core. The cores warm up in turns, and
    /// then all start in one cycle. `on_progress` is told the records that all have used.
    std::vector<Extent> run(const OnProgress& on_progress = {});

    /// Those of the whole under a single core's names, then `cores.*`, and then each core's own:
    /// `core0.ipc`, `core0.l1d.misses`.
    std::vector<Statistic> statistics() const;
    /// `core0.instructions`, `core0.cycles` and so on.
    std::vector<Snapshots::Series> series() const;

private:
    struct Member;

    void run_alone(std::size_t core, FrontEnd& source);

    RunLength length_;
    std::vector<FrontEnd*> front_ends_;
    TickQueue events_;
    Statistics shared_statistics_;
    SharedLevels shared_;
    std::unique_ptr<Swap> swap_;
    std::vector<std::unique_ptr<Member>> members_;
    std::vector<std::unique_ptr<Machine>> alone_; // none unless the run compares with them
};

} // namespace strata
