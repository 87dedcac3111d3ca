#include <strata/cpu/core_config.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata {
namespace {

constexpr std::uint32_t largest_queue = 65536;
constexpr Range widths{1, CoreConfig::widest};
constexpr Range width_or_unlimited{1, CoreConfig::widest, true};
constexpr Range queue{1, largest_queue};
constexpr Range queue_or_unlimited{1, largest_queue, true};

/// The default functional units, in the order of `InstructionClass`.
constexpr std::array<UnitConfig, instruction_classes> default_units{{{4, 1, true},
                                                                     {1, 3, true},
                                                                     {1, 14, false},
                                                                     {2, 3, true},
                                                                     {2, 4, true},
                                                                     {1, 13, false},
                                                                     {3, 1, true},
                                                                     {2, 1, true},
                                                                     {2, 1, true}}};

/// Reads a key into a field, whose present value is the key's default.
class Reader {
public:
    explicit Reader(Parameters& parameters) : parameters_(parameters) {}

    void operator()(const std::string& key, std::uint32_t& value, Range range,
                    const char* meaning) const {
        value = parameters_.count(key, value, range, meaning);
    }
    void operator()(const std::string& key, bool& value, const char* meaning) const {
        value = parameters_.flag(key, value, meaning);
    }

private:
    Parameters& parameters_;
};

void read_widths(Parameters& parameters, CoreConfig& core) {
    const Reader read(parameters);
    parameters.count("core.width", core.decode_width, widths,
                     "if given, sets the width of every stage that is not unlimited");
    const auto stage = [&](const char* key, std::uint32_t& value, Range range, const char* what) {
        parameters.inherit(key, "core.width");
        read(key, value, range, what);
    };
    stage("core.fetch_width", core.fetch_width, widths, "instructions fetched per cycle");
    stage("core.decode_width", core.decode_width, widths,
          "instructions decoded into the ROB per cycle");
    stage("core.dispatch_width", core.dispatch_width, width_or_unlimited,
          "instructions renamed and dispatched to the issue queue per cycle");
    stage("core.issue_width", core.issue_width, widths, "instructions issued per cycle");
    stage("core.complete_width", core.complete_width, width_or_unlimited,
          "instructions completed (written back) per cycle");
    stage("core.graduate_width", core.graduate_width, widths,
          "instructions graduated (committed, retired) per cycle");
    read("core.store_width", core.store_width, widths,
         "graduated stores written to the data cache per cycle");
}

void read_front_end(Parameters& parameters, CoreConfig& core) {
    const Reader read(parameters);
    read("core.depth", core.depth, {1, CoreConfig::deepest},
         "front-end depth: cycles from fetch to the issue queue, beyond the instruction cache's "
         "latency");
    const std::uint32_t lead = parameters.count(
        "core.rob_lead", 0, {0, CoreConfig::deepest},
        "cycles by which ROB allocation comes before dispatch; part of core.depth");
    if (lead >= core.depth) {
        parameters.refuse("core.rob_lead", "must be less than core.depth; lower it",
                          {"core.depth"});
    }
    core.rob_depth = core.depth - lead;
    read("core.bundles", core.bundles,
         "whether instructions fetched together move as one bundle, through a pipeline latch for "
         "each cycle of core.depth");
    read("core.fetch_buffer", core.fetch_buffer, queue,
         "entries in the fetch buffer, between fetch and the ROB; unused with core.bundles");
    read("core.fetch_ahead", core.fetch_ahead, {0, largest_queue},
         "instructions fetched past an instruction-cache miss");
    read("core.taken_ends_fetch", core.taken_ends_fetch,
         "whether a taken branch is the last fetched in its cycle");
    read("branch.penalty", core.mispredict_penalty, {0, 1000},
         "extra cycles to redirect fetch after a misprediction");
    core.decoded_buffer = read_table_geometry(
        parameters, "decoded_buffer", core.decoded_buffer,
        "the micro-op cache of decoded 16-byte blocks, whose hits skip the instruction cache", 0);
    read("decoded_buffer.hit_skips_redirect", core.decoded_hit_skips_redirect,
         "whether, after a micro-op cache hit, a wrong direct target redirects fetch at execute "
         "instead of decode");
}

void read_window(Parameters& parameters, CoreConfig& core) {
    const Reader read(parameters);
    read("core.rob", core.rob, queue, "entries in the ROB (reorder buffer)");
    read("core.issue_queue", core.issue_queue, queue_or_unlimited,
         "entries in the issue queue (scheduler)");
    read("core.load_queue", core.load_queue, queue_or_unlimited,
         "entries in the LSQ's load queue: loads in flight");
    read("core.store_queue", core.store_queue, queue,
         "entries in the LSQ's store queue: stores in flight or waiting to be written");
    read("core.registers", core.registers, {1, 1U << 20, true},
         "physical registers, the architectural ones included");
    read("core.in_order", core.in_order, "whether instructions issue in program order");
    read("core.fold_stack_pointer", core.fold_stack_pointer,
         "whether a stack engine in decode updates the stack pointer for pushes, pops, calls and "
         "returns");
    read("core.rename_instruction_pointer", core.rename_instruction_pointer,
         "whether the PC (instruction pointer) is renamed like any other register");
    read("core.loads_leave_early", core.loads_leave_early,
         "whether a load frees its load-queue entry when its data arrives, not at graduation");
    read("core.forward_latency", core.forward_latency, {0, 1000},
         "cycles for store-to-load forwarding");
    read("core.graduate_delay", core.graduate_delay, {0, 1},
         "cycles from completion to the earliest graduation");
}

void read_units(Parameters& parameters, CoreConfig& core) {
    const Reader read(parameters);
    core.units = default_units;
    for (std::size_t kind = 0; kind < instruction_classes; ++kind) {
        const std::string section =
            fmt::format("units.{}.", name_of(static_cast<InstructionClass>(kind)));
        UnitConfig& unit = core.units[kind];
        read(section + "count", unit.count, width_or_unlimited, "functional units of this class");
        read(section + "latency", unit.latency, {1, 100000},
             "cycles to execute; a load's first cycle overlaps the cache access");
        read(section + "pipelined", unit.pipelined,
             "whether a unit can start an instruction every cycle");
    }
}

/// A bundle is never split, so it has to fit in every stage and queue that it passes through.
void check_bundles(const Parameters& parameters, const CoreConfig& core) {
    for (const auto& [key, value] : {std::pair{"core.rob", core.rob},
                                     {"core.issue_queue", core.issue_queue},
                                     {"core.load_queue", core.load_queue},
                                     {"core.store_queue", core.store_queue},
                                     {"core.decode_width", core.decode_width},
                                     {"core.dispatch_width", core.dispatch_width}}) {
        if (value < core.fetch_width) {
            parameters.refuse(key,
                              fmt::format("cannot take a whole bundle of {0} instructions; raise "
                                          "it to {0}, or lower core.width",
                                          core.fetch_width),
                              {"core.fetch_width", "core.bundles"});
        }
    }
}

} // namespace

std::uint32_t CoreConfig::narrowest_width() const {
    return std::min(
        {fetch_width, decode_width, dispatch_width, issue_width, complete_width, graduate_width});
}

CoreConfig CoreConfig::read(Parameters& parameters,
                            const std::vector<PredictorPolicy>& predictors) {
    CoreConfig core;
    const Reader read(parameters);
    read_widths(parameters, core);
    read_front_end(parameters, core);
    read_window(parameters, core);
    read_units(parameters, core);
    read("core.first_cycle", core.first_cycle, {0, 1}, "the number of the first cycle");
    read("core.watchdog", core.watchdog, {1, unlimited},
         "cycles with no graduation after which the pipeline counts as stuck");
    core.branch = BranchConfig::read(parameters, predictors);
    if (core.bundles) {
        check_bundles(parameters, core);
        parameters.note_unused("core.fetch_buffer", "core.bundles = true has latches instead");
    }
    if (core.decoded_buffer.sets == 0) {
        for (const char* key : {"decoded_buffer.ways", "decoded_buffer.hit_skips_redirect"}) {
            parameters.note_unused(key, "decoded_buffer.entries = 0");
        }
    }
    return core;
}

} // namespace strata
