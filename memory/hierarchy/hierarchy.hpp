/// The timed hierarchy of one core, put together: TLBs, the walker, caches and main memory.
#pragma once

#include <strata/memory/hierarchy/port.hpp>
#include <strata/memory/hierarchy/shared_levels.hpp>

namespace strata {

class Hierarchy {
public:
    /// Builds the hierarchy of a core that has all the levels to itself.
    Hierarchy(const HierarchyConfig& config, TickQueue& events, Statistics& statistics);
    /// Builds the private levels of one of several cores. `core` is also the number of its address
    /// space.
    Hierarchy(const HierarchyConfig& config, SharedLevels& shared, std::uint8_t core,
              TickQueue& events, Statistics& statistics);

    /// Keeps what the warm-up prefetched out of the counts that follow.
    void end_warm_up();

    Port& instruction_port() { return *instruction_port_; }
    Port& data_port() { return *data_port_; }

    /// A listener is given a cache's `LevelId`, and the PC of an instruction whose miss made that
    /// cache fetch a line.
    using MissListener = std::function<void(std::size_t, Address)>;
    void listen(const MissListener& listener);

    /// The names of the caches and then of main memory, indexed by `LevelId`.
    const std::vector<std::string>& level_names() const { return level_names_; }

    /// The levels in which a load can find its data, nearest first.
    const std::vector<LevelId>& data_levels() const { return data_levels_; }

    /// Whether pages can be on a disk.
    bool is_paged() const { return paged_; }

    /// Removes the page that starts at `address` from the TLBs and caches, because it has lost its
    /// frame.
    void discard_page(Address address);

private:
    void build_caches(const HierarchyConfig& config, TickQueue& events, Statistics& statistics);
    void build_ports(const HierarchyConfig& config, TickQueue& events, Statistics& statistics);

    template <class Part, class... Arguments>
    Part& add(Arguments&&... arguments);

    std::unique_ptr<SharedLevels> own_; // owns `shared_` if there is no other core
    SharedLevels& shared_;
    std::uint8_t core_ = 0;
    bool paged_;
    std::vector<std::unique_ptr<Level>> parts_;
    std::vector<Cache*> caches_;
    std::vector<Cache*> tlbs_;
    std::vector<std::string> level_names_;
    std::vector<LevelId> data_levels_;
    std::unique_ptr<Port> instruction_port_;
    std::unique_ptr<Port> data_port_;
};

} // namespace strata
