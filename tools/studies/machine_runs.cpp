#include <strata/frontend/broadcast.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/machine/multicore.hpp>
#include <strata/system/sampling/sampler.hpp>
#include <strata/tools/studies/difference.hpp>
#include <strata/tools/studies/machine_runs.hpp>
#include <strata/tools/studies/what_if.hpp>
#include <strata/tools/views/machine/summary.hpp>

#include <fmt/core.h>

namespace strata::studies {
namespace {

constexpr std::size_t fewest_sound_windows = 30;

struct Variant {
    std::string change;
    RunConfig config;
    SampleEstimate found; ///< of a whole run, only the extent, the statistics and the series
};

void double_up(std::initializer_list<std::uint32_t*> counts, std::uint32_t most) {
    for (std::uint32_t* count : counts) {
        *count = *count == unlimited ? unlimited : std::max(*count, std::min(2 * *count, most));
    }
}

constexpr std::uint32_t largest_queue = 65536;

void double_window(CoreConfig& core) {
    double_up({&core.rob, &core.issue_queue, &core.load_queue, &core.store_queue}, largest_queue);
    double_up({&core.registers}, 1U << 20);
}

void double_width(CoreConfig& core) {
    double_up({&core.fetch_width, &core.decode_width, &core.dispatch_width, &core.issue_width,
               &core.complete_width, &core.graduate_width, &core.store_width},
              CoreConfig::widest);
    double_up({&core.fetch_buffer}, largest_queue);
    for (UnitConfig& unit : core.units) {
        double_up({&unit.count}, CoreConfig::widest);
    }
    for (std::uint32_t* queue :
         {&core.rob, &core.issue_queue, &core.load_queue, &core.store_queue}) {
        *queue = std::max(*queue, core.bundles ? core.fetch_width : 0); // a bundle is never split
    }
}

void add_variants(const RunConfig& config, std::vector<Variant>& variants) {
    const auto add = [&](const std::string& change) -> RunConfig& {
        return variants.emplace_back(Variant{change, config}).config;
    };
    Parameters oracle;
    oracle.set("branch.predictor", "perfect", "--what-if");
    add("perfect prediction").core.branch.predictor =
        BranchConfig::read(oracle, predictor_policies()).predictor;
    for (std::size_t i = 0; i < config.memory.caches.size(); ++i) {
        if (const std::string& name = config.memory.caches[i].name; !name.ends_with("_victim")) {
            add("perfect " + name).memory.caches[i].perfect = true;
        }
    }
    double_window(add("doubled window").core);
    double_width(add("doubled width").core);
}

void run_variant(Variant& variant, SeekingFrontEnd& front_end, const OnProgress& on_progress) {
    if (variant.config.sample) {
        variant.found = run_sampled(variant.config, front_end, on_progress);
        return;
    }
    Machine machine(variant.config, front_end.traits().registers);
    variant.found.extent = machine.run(front_end, on_progress);
    variant.found.statistics = statistics_of(machine);
    variant.found.series = machine.snapshots().series();
}

/// The IPC and the cycles take their intervals and their batches from the CPI's.
void add_intervals(const SampleEstimate& found, Result& result) {
    const auto [low, high] = *found.cpi_interval;
    const double cpi = result.number("core.cpi");
    const double instructions = result.number("core.instructions");
    result.intervals = {{"core.cpi", {low, high}},
                        {"core.ipc", {1 / high, 1 / low}},
                        {"core.cycles", {instructions * low, instructions * high}}};
    ResultTable& table =
        result.tables.emplace_back(ResultTable{"batches", {"core.cpi", "core.ipc", "core.cycles"}});
    for (const double batch : found.cpi_batches) {
        table.cells.insert(table.cells.end(),
                           {batch, (2 * cpi - batch) / (cpi * cpi), instructions * batch});
    }
}

void add_found(const SampleEstimate& found, Result& result) {
    result.stats = found.statistics;
    result.series = found.series;
    result.warnings.insert(result.warnings.end(), found.warnings.begin(), found.warnings.end());
    if (found.cpi_interval) {
        add_intervals(found, result);
    }
    if (found.regions.empty()) {
        return;
    }
    ResultTable& table = result.tables.emplace_back(
        ResultTable{"regions", {"interval", "cluster", "weight", "instructions", "cpi"}});
    for (const SampleEstimate::Region& region : found.regions) {
        table.cells.insert(table.cells.end(), {region.interval, region.cluster, region.weight,
                                               region.instructions, region.cpi});
    }
}

/// Refuses an estimate that the stream was too short for, and warns of one that it barely served.
void check_sample(const SamplePlan& plan, const SampleEstimate& found, Result& result) {
    const std::string name = display_name(result.input.path);
    const std::string length = format_count(found.extent.measured);
    if (result.partial && found.statistics.empty()) {
        throw Error(name + ": interrupted before anything was measured");
    }
    if (!result.partial && found.regions.size() < plan.regions.size()) {
        const std::uint64_t missing = plan.regions[found.regions.size()].interval;
        throw Error(fmt::format("{}: interval {} starts at instruction {}, and there are only {}; "
                                "check --interval, and that the regions are of this trace",
                                name, missing, format_count(missing * plan.interval), length));
    }
    if (!plan.regions.empty()) {
        if (const SampleEstimate::Region& last = found.regions.back();
            last.instructions < plan.interval && !result.partial) {
            result.warnings.push_back(
                fmt::format("{}: it ends {} instructions into interval {}, which keeps its weight",
                            name, format_count(last.instructions), last.interval));
        }
        return;
    }
    if (!found.cpi_interval && !result.partial) {
        throw Error(fmt::format("{}: {} instructions are too few for two windows; run them all, or "
                                "lower --sample-period from {}",
                                name, length, format_count(plan.period_at(0))));
    }
    if (result.number("sample.windows") < fewest_sound_windows) {
        result.warnings.push_back(fmt::format("{} windows are too few for a sound interval; run "
                                              "every instruction, or lower --sample-period",
                                              result.count("sample.windows")));
    }
}

Result run_cores(StudyCommand& command, const RunConfig& config) {
    std::optional<Multicore> machine;
    Result result = command.run_jointly(
        [&](std::span<FrontEnd* const> front_ends, const OnProgress& on_progress) {
            return machine.emplace(config, front_ends).run(on_progress);
        });
    result.stats = machine->statistics();
    return result;
}

std::string regions_text(const Result& result) {
    const auto table = std::ranges::find(result.tables, "regions", &ResultTable::name);
    if (table == result.tables.end()) {
        return "";
    }
    const std::vector<double> weights = numbers_in(result, "regions", "weight");
    const std::vector<double> cpis = numbers_in(result, "regions", "cpi");
    std::vector<Row> rows{{"Interval", "weight", "CPI", "IPC"}};
    for (std::size_t i = 0; i < weights.size(); ++i) {
        rows.push_back(
            {fmt::format("  {}", std::get<std::uint64_t>(table->cells[i * table->columns.size()])),
             fmt::format("{:.1f}%", 100 * weights[i]), fmt::format("{:.3f}", cpis.at(i)),
             fmt::format("{:.3f}", 1 / cpis[i])});
    }
    return "\n" + aligned(rows, "lrrr");
}

std::string summarize_sample(const Result& result, const std::string& machine) {
    const std::string regions = regions_text(result);
    std::string headline = fmt::format("IPC {:.3f}", result.number("core.ipc"));
    if (const auto interval = result.intervals.find("core.ipc");
        interval != result.intervals.end()) {
        headline += fmt::format(" ({:g}% interval {:.3f} to {:.3f})", 100 * confidence_of(result),
                                interval->second[0], interval->second[1]);
    }
    std::vector<Row> subject = subject_of(result, machine);
    if (regions.empty()) {
        headline += fmt::format(": {} instructions, estimated from {} windows",
                                result.count("core.instructions"), result.count("sample.windows"));
        subject.push_back(
            {"Sample", fmt::format("{} instructions were measured; counts are scaled to the whole",
                                   result.count("sample.instructions"))});
    } else {
        headline += fmt::format(": the weighted CPI of {} regions is {:.3f}",
                                result.count("sample.windows"), result.number("core.cpi"));
        subject.push_back(
            {"Sample", fmt::format("{} instructions were measured; counts are weighted",
                                   result.count("sample.instructions"))});
    }
    return fmt::format("{}{}\n{}\n{}{}", headline, result.partial ? " (partial: interrupted)" : "",
                       largest_loss(result), details_of(result, subject), regions);
}

} // namespace

std::vector<Statistic> statistics_of(const Machine& machine) {
    std::vector<Statistic> all = machine.statistics().read();
    std::ranges::rotate(all, std::ranges::find_if(all, [](const Statistic& each) {
                            return each.name.starts_with("core.");
                        }));
    return all;
}

Result run_machine(StudyCommand& command, const RunConfig& config, bool what_if) {
    if (command.is_joint()) {
        if (config.sample || what_if) {
            throw UsageError(fmt::format("{} is for a single core; leave it out, or run one input",
                                         what_if ? "--what-if" : "sampling"));
        }
        return run_cores(command, config);
    }
    if (command.traits().kind != StreamKind::instructions) {
        command.refuse_stream();
    }
    std::vector<Variant> variants{{"", config}};
    if (what_if) {
        add_variants(config, variants);
    }
    Result result = command.run([&](SeekingFrontEnd& front_end, const OnProgress& on_progress) {
        Broadcast stream(front_end);
        for (Variant& variant : std::span(variants).subspan(1)) {
            stream.add_listener([&stream, &variant] { run_variant(variant, stream, nullptr); });
        }
        run_variant(variants[0], stream, on_progress);
        stream.finish();
        return variants[0].found.extent;
    });
    add_found(variants[0].found, result);
    if (config.sample) {
        check_sample(*config.sample, variants[0].found, result);
    }
    if (what_if) {
        std::vector<Trial> trials;
        for (const Variant& variant : std::span(variants).subspan(1)) {
            Trial& trial = trials.emplace_back(
                Trial{variant.change, {.input = result.input, .config = result.config}});
            add_found(variant.found, trial.result);
        }
        add_what_if(trials, "core.ipc", false, result);
    }
    return result;
}

std::string summarize_machine(const Result& result, const std::string& machine) {
    const bool sampled = result.find("sample.windows") != nullptr;
    return with_what_if(sampled ? summarize_sample(result, machine) : summarize(result, machine),
                        result);
}

} // namespace strata::studies
