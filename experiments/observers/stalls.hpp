/// Says in words how an instruction was renamed, and what it waited for.
#pragma once

#include <strata/cpu/observer.hpp>
#include <strata/system/machine/machine.hpp>
#include <strata/traces/code_map.hpp>

namespace strata {

/// It has to see every instruction in order, to know who wrote each register.
class Stalls {
public:
    Stalls(const MachineConfig& config, const CodeMap& code) : config_(config), code_(code) {}

    /// "$2: p1 -> p4". Only a register that was named before has an old one.
    std::string renaming(const CommitRecord& commit) const;
    /// Empty if it never waited.
    std::string reasons(const CommitRecord& commit) const;

    /// Comes after those two.
    void remember(const CommitRecord& commit);

private:
    struct Writer {
        std::uint64_t number = 0;
        Tick finish = 0;
    };

    /// What kept it from dispatch. One that stood behind another waited for the same thing.
    Cause held_by(const CommitRecord& commit) const;
    std::string before_decode(const CommitRecord& commit) const;
    std::string before_issue(const CommitRecord& commit) const;

    const MachineConfig& config_;
    const CodeMap& code_;
    std::array<Writer, no_register + 1> writers_{};
    Tick last_dispatch_ = 0;
    Cause last_held_by_ = Cause::instruction_supply;
    Tick last_issue_ = 0;
};

} // namespace strata
