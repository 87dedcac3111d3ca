/// The settings of the core.
#pragma once

#include <strata/cpu/branch/branch_unit.hpp>

namespace strata {

/// The functional units of one class of instruction.
struct UnitConfig {
    std::uint32_t count = unlimited;
    std::uint32_t latency = 1;
    bool pipelined = true;
};

struct CoreConfig {
    static constexpr std::uint32_t widest = 64;
    static constexpr std::uint32_t deepest = 64;

    std::uint32_t fetch_width = 8;
    std::uint32_t decode_width = 6;   ///< into the ROB (reorder buffer)
    std::uint32_t dispatch_width = 6; ///< through renaming into the issue queue
    std::uint32_t issue_width = 8;
    std::uint32_t complete_width = 8;
    std::uint32_t graduate_width = 8;
    std::uint32_t store_width = 2;

    std::uint32_t depth = 10;     ///< cycles from fetch to the issue queue
    std::uint32_t rob_depth = 10; ///< cycles from fetch to the ROB; at most `depth`
    bool bundles = false;
    std::uint32_t fetch_buffer = 128;
    std::uint32_t fetch_ahead = 0;
    bool taken_ends_fetch = true;
    std::uint32_t mispredict_penalty = 0;
    Geometry decoded_buffer{0, 8, 4}; ///< the micro-op cache; absent if it has no sets
    bool decoded_hit_skips_redirect = false;

    std::uint32_t rob = 320;
    std::uint32_t issue_queue = 128;
    std::uint32_t load_queue = 128;
    std::uint32_t store_queue = 72;
    std::uint32_t registers = 512;
    bool in_order = false;
    bool fold_stack_pointer = true;
    bool rename_instruction_pointer = false;
    bool loads_leave_early = false;
    std::uint32_t forward_latency = 4;
    std::uint32_t graduate_delay = 1;
    std::array<UnitConfig, instruction_classes> units;

    std::uint32_t first_cycle = 0;
    std::uint32_t watchdog = 10'000'000;
    BranchConfig branch;

    const UnitConfig& unit(InstructionClass kind) const {
        return units[static_cast<std::size_t>(kind)];
    }

    /// The highest IPC that the core can sustain.
    std::uint32_t narrowest_width() const;

    static CoreConfig read(Parameters& parameters, const std::vector<PredictorPolicy>& predictors);
};

} // namespace strata
