/// The timed hierarchy of one core, put together: TLBs, the walker, caches and main memory.
#pragma once

#include <strata/memory/hierarchy_config.hpp>
#include <strata/memory/port.hpp>

namespace strata {

class Hierarchy {
public:
    Hierarchy(const HierarchyConfig& config, TickQueue& events, Statistics& statistics);

    Port& instruction_port() { return *instruction_port_; }
    Port& data_port() { return *data_port_; }

    /// Is told a cache's `LevelId`, and the address of an instruction that had it fetch a line.
    using MissListener = std::function<void(std::size_t, Address)>;
    void listen(const MissListener& listener);

    /// The caches and then main memory, by `LevelId`.
    const std::vector<std::string>& level_names() const { return level_names_; }

    /// The levels in which a load can find its data, nearest first.
    const std::vector<LevelId>& data_levels() const { return data_levels_; }

private:
    template <class Part, class... Arguments>
    Part& add(Arguments&&... arguments);

    std::vector<std::unique_ptr<Level>> parts_;
    std::vector<Cache*> caches_;
    std::vector<std::string> level_names_;
    std::vector<LevelId> data_levels_;
    std::unique_ptr<PageTable> table_;
    std::unique_ptr<Port> instruction_port_;
    std::unique_ptr<Port> data_port_;
};

} // namespace strata
