#include <strata/kernel/quantity.hpp>
#include <strata/system/machine/run_input.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata {

Trace open_run_input(const std::string& path, TraceOptions reading, ProgramOptions& program,
                     const RunLength& length, const std::vector<Parameter>& resolved) {
    reading.skip = length.skip;
    if (const auto page = std::ranges::find(resolved, "paging.page", &Parameter::key);
        page != resolved.end()) {
        reading.page = parse_size(page->shown).value_or(0);
    }
    program.seed = length.seed;
    const std::uint64_t goal = length.goal();
    program.limit = goal == 0 ? 0 : length.skip + std::min(goal, Range{}.most - length.skip);
    return open_input(path, std::move(reading), program);
}

void require_measured(const Trace& trace, const Extent& extent) {
    if (extent.measured > 0) {
        return;
    }
    if (const auto outcome = trace.outcome(); outcome && !outcome->fault.empty()) {
        throw Error(trace.name() + ": " + outcome->fault);
    }
    throw NothingMeasured(
        fmt::format("{}: the trace has only {}, and none is left to measure after the "
                    "warm-up; lower --warmup",
                    trace.name(), trace.extent()));
}

} // namespace strata
