#include <strata/cpu/fast/watchdog.hpp>
#include <strata/kernel/error.hpp>
#include <strata/kernel/quantity.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

std::string what_it_waits_for(const CoreConfig& config, const Window& window) {
    const Slot& oldest = window.slots[window.graduated];
    if (window.graduated < window.dispatched) {
        if (window.ready.test(window.graduated)) {
            return oldest.cause == Cause::units
                       ? fmt::format("a free {} unit", name_of(oldest.kind))
                       : "room in the data cache's queue";
        }
        return oldest.loads > 0 ? "its data from memory"
                                : fmt::format("the {} unit's result", name_of(oldest.kind));
    }
    if (window.graduated == window.fetched) {
        return "fetch";
    }
    // With bundles, the instructions that were fetched with the oldest one need room too.
    const Sequence end = config.bundles ? window.graduated + config.fetch_width : 0;
    const Slot& last = window.slots[std::clamp(end, window.graduated + 1, window.fetched) - 1];
    const Total registers = last.totals.registers_taken - window.released.registers_freed;
    if (registers > config.registers) {
        return fmt::format("a physical register: it needs {} in all, with those that hold the "
                           "program's own, and core.registers = {}",
                           registers, config.registers);
    }
    return oldest.cause == Cause::store_queue ? "room in the store queue"
                                              : "its bytes from the instruction cache";
}

} // namespace

void report_stuck(const CoreConfig& config, const Window& window, Tick now, bool for_good) {
    const std::string remedy =
        for_good ? "raise that setting"
                 : fmt::format("if {} cycles with no graduation are to be expected, raise "
                               "core.watchdog",
                               format_count(config.watchdog));
    throw Error(fmt::format("the pipeline is stuck in cycle {}: instruction {} (address {:#x}) "
                            "waits for {}; {}",
                            now, window.graduated, window.slots[window.graduated].pc,
                            what_it_waits_for(config, window), remedy));
}

} // namespace strata
