/// What every model of a core provides, so that one driver can run any of them.
#pragma once

#include <strata/cpu/core_config.hpp>
#include <strata/cpu/observer.hpp>
#include <strata/memory/hierarchy/hierarchy.hpp>

namespace strata {

class CoreDriver;

/// A core is a clocked component: `CoreDriver` gives it instructions and turns to run. How the
/// instructions are cut into batches has no effect on any result.
class Core {
public:
    /// Why a core has stopped in the middle of a turn.
    enum class Need : std::uint8_t {
        nothing,
        instructions, ///< fetch is about to run out; call `feed` or `drain`
        restart,      ///< the pipeline has drained; call `feed` or `resume_after_fault`
    };

    virtual ~Core() = default;

    Need need() const { return need_; }

    /// The first cycle that the core has not accounted for.
    virtual Tick now() const = 0;

    /// Trains the caches, TLBs and predictors, in no time and with no statistics. Instructions that
    /// are in flight stay where they are.
    virtual void warm(Records records) = 0;

    /// Trains the branch predictors alone, which is far quicker.
    virtual void warm_predictors(Records records) = 0;

    virtual BranchTotals branch_totals() const = 0;

    /// Gives the core more instructions. They must stay valid until it next needs some.
    virtual void feed(Records records) = 0;

    /// No more instructions come for now, so the core is to graduate those that it has and write
    /// their stores.
    virtual void drain() = 0;

    /// A drained core goes on. The cycles since it drained count as waiting for the disk.
    virtual void resume_after_fault() = 0;

    /// Accounts for the idle cycles before `now`. The driver calls it before a cycle's events,
    /// which may read the core's clock and settle its CPI stack.
    virtual void catch_up(Tick now) = 0;

    /// Runs cycle `now`, whose events have run. While it stays busy, the core goes on with the
    /// cycles before `limit`, and runs their events too. Returns the next cycle in which it has
    /// something to do if no event wakes it sooner.
    virtual Tick take_turn(Tick now, Tick limit) = 0;

    /// The watchdog. Nothing can happen between the cycles `now` and `next`; throws `Error` if the
    /// pipeline then counts as stuck. Returns the first cycle in which that could be so.
    virtual Tick check_progress(Tick now, Tick next) const = 0;

    /// Calls `driver.run_cycles`. A model may override it, only to give its own class for speed.
    virtual void run_cycles_of(CoreDriver& driver, Tick now) const;

protected:
    Need need_ = Need::instructions;
};

/// The model that `config` asks for. `observer` may be null.
std::unique_ptr<Core> make_core(const CoreConfig& config, RegisterRoles roles, Hierarchy& hierarchy,
                                TickQueue& events, Statistics& statistics,
                                PipelineObserver* observer = nullptr);

} // namespace strata
