#include <strata/cpu/cpi_stack.hpp>

#include <numeric>

namespace strata {

CpiStack::CpiStack(std::uint32_t width, const Hierarchy& hierarchy)
    : width_(width), hierarchy_(hierarchy),
      lost_(static_cast<std::size_t>(Cause::first_level) + hierarchy.level_names().size()) {}

void CpiStack::report_to(Statistics& statistics) {
    statistics.add("core.instructions", "instructions",
                   "instructions graduated (committed, retired)", instructions_);
    statistics.add("core.cycles", "cycles", "cycles up to the last graduation", cycles_,
                   merge_as::duration);
    statistics.add_ratio("core.ipc", "ratio", "IPC: instructions per cycle", [this] {
        return Ratio{{static_cast<double>(instructions_)}, time_total(cycles_)};
    });
    statistics.add_ratio(
        "core.cpi", "ratio", "CPI: cycles per instruction, the sum of the cpi.* parts", [this] {
            return Ratio{time_total(cycles_), {static_cast<double>(instructions_)}};
        });
    statistics.add_unnamed(surplus_);
    for (Counter& counter : lost_) {
        statistics.add_unnamed(counter);
    }
    const auto part = [&](const std::string& name, const std::string& meaning, auto slots) {
        statistics.add_ratio("cpi." + name, "cycles an instruction", meaning, [this, slots] {
            return Ratio{time_total(slots()), {static_cast<double>(width_ * instructions_)}};
        });
    };
    const auto loss = [&](const std::string& name, Cause cause, const std::string& meaning) {
        part(name, meaning, [this, cause] { return lost(cause); });
    };
    part("base", "useful work at the core's full width", [this] {
        return cycles_ * width_ - std::accumulate(lost_.begin(), lost_.end(), Counter{0});
    });
    loss("branches", Cause::branches, "refilling the pipeline after mispredicted branches");
    loss("instruction_supply", Cause::instruction_supply,
         "waiting for fetch: its cache and TLB, taken branches, and the start");
    loss("dependences", Cause::dependences, "instructions waiting for each other's results");
    loss("units", Cause::units, "busy or slow functional units");
    loss("window", Cause::window,
         "a full reorder buffer, issue queue, load queue or register file");
    loss("store_queue", Cause::store_queue, "a store queue full of stores waiting to be written");
    loss("translation", Cause::translation, "loads waiting for the TLBs and page walks");
    for (const LevelId level : hierarchy_.data_levels()) {
        // A load that is still unanswered counts as the first level's for the time being.
        const bool first = level == hierarchy_.data_levels().front();
        const std::string& name = hierarchy_.level_names()[level];
        part(name, "loads waiting for data from " + name, [this, level, first] {
            return lost(cause_of(level)) + (first ? lost(Cause::unanswered) : 0);
        });
    }
    if (hierarchy_.is_paged()) {
        loss("disk", Cause::disk, "page faults waiting for the disk");
    }
}

} // namespace strata
