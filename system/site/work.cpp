#include <strata/frontend/program.hpp>
#include <strata/frontend/replay.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/config/setup.hpp>
#include <strata/system/config/user_cache.hpp>
#include <strata/system/site/work.hpp>

#include <fmt/core.h>

#include <iterator>
#include <sstream>

namespace strata::site {

struct Work::Setup {
    std::string input;
    ProgramOptions program;
    std::string machine_name;
    strata::Setup<MachineConfig> machine;
    std::uint64_t instructions = 0;
    double mhz = 0;
    double variation = 0;
};

namespace {

/// The keys of the machine, which the model's result then keeps too.
std::vector<Setting> machine_settings(Parameters& parameters, const std::string& section,
                                      const std::string& within = {}) {
    std::vector<Setting> settings;
    const std::string table = within.empty() ? section : section + "." + within;
    for (const std::string& member : parameters.members(table)) {
        const std::string key = within.empty() ? member : fmt::format("{}.{}", within, member);
        const std::string full = fmt::format("{}.{}", section, key);
        if (!within.empty() && parameters.has(full)) {
            const std::string place = parameters.place_of(full);
            settings.push_back({key, parameters.text(full, "", "a key of that machine"),
                                place.substr(0, place.size() - 2)});
        }
        const std::vector<Setting> deeper = std::count(key.begin(), key.end(), '.') < 8
                                                ? machine_settings(parameters, section, key)
                                                : std::vector<Setting>();
        settings.insert(settings.end(), deeper.begin(), deeper.end());
    }
    return settings;
}

} // namespace

Work::Work(ModelSource& source, const std::string& name) : name_(name) {
    Parameters& parameters = source.parameters;
    const std::string section = "work." + name;
    Setup setup;
    const std::string input = parameters.text(section + ".input", "", "a trace or a program");
    std::istringstream arguments(
        parameters.text(section + ".arguments", "", "the program's, with blanks between them"));
    setup.program = {.arguments = {std::istream_iterator<std::string>(arguments), {}},
                     .region =
                         parameters.text(section + ".region", "", "use only this function's calls"),
                     .output_to_errors = true,
                     .natively = source.may_run_natively,
                     .to_run_natively = "--allow-native"};
    setup.machine_name =
        parameters.text(section + ".machine", "default", "a preset or a machine file");
    setup.instructions = parameters.count64(section + ".instructions", 0, {},
                                            "in one use; 0 for as many as are measured");
    const std::uint64_t warmup = parameters.count64(
        section + ".warmup", 0, {}, "instructions that only train, before those measured");
    const std::uint64_t measured = parameters.count64(
        section + ".measure", 0, {}, "instructions that give the CPI; 0 for all the rest");
    setup.variation = parameters.real(
        section + ".variation", 0, 0, 10,
        "a use's deviation over its mean, in a gamma distribution; 1 is exponential");
    setup.mhz =
        parameters.real(section + ".mhz", 0, 0, 1e6, "the clock, if not the machine's core.mhz");
    std::vector<Setting> settings = machine_settings(parameters, section);
    if (input.empty() || input == "-") {
        parameters.refuse_unread(section + ".", 0);
        parameters.refuse(section + ".input", "must name a file: a trace or a program",
                          {section + ".machine", section + ".instructions"});
    }
    setup.input = source.locate(input);
    settings.insert(settings.end(), {{"run.warmup", std::to_string(warmup)},
                                     {"run.instructions", std::to_string(measured)}});
    const bool is_file = setup.machine_name.find_first_of("./") != std::string::npos;
    setup.machine = set_up<MachineConfig>(
        is_file ? source.locate(setup.machine_name) : setup.machine_name, settings);
    for (const Parameter& key : setup.machine.resolved) {
        setup.mhz =
            key.key == "core.mhz" && setup.mhz == 0 ? parse_real(key.shown).value_or(0) : setup.mhz;
    }
    if (setup.mhz == 0) {
        parameters.refuse(section + ".mhz",
                          "must be set, since this machine has no DRAM and so no core.mhz",
                          {section + ".machine"});
    }
    const RunLength& length = setup.machine.config.length;
    setup.program.limit = length.goal() == 0 ? 0 : length.skip + length.goal();
    setup_ = std::make_shared<const Setup>(std::move(setup));
}

/// All that a trace's run depends on. The command's own file stands for the model's code.
std::string Work::fingerprint() const {
    std::string text = file_identity("/proc/self/exe");
    const std::string input = file_identity(setup_->input);
    if (text.empty() || input.empty()) {
        return {};
    }
    text += input + setup_->program.region;
    for (const Parameter& key : setup_->machine.resolved) {
        text += fmt::format(" {}={}", key.key, key.shown);
    }
    return text;
}

Work::Count Work::run(const Control& control, std::vector<std::string>& warnings) const {
    const MachineConfig& config = setup_->machine.config;
    Trace trace = open_input(setup_->input, {.skip = config.length.skip}, setup_->program);
    if (trace.traits().kind != StreamKind::instructions) {
        throw Error(fmt::format("{}: holds only {}, and work.{} needs instructions", trace.name(),
                                name_of(trace.traits().kind), name_));
    }
    // A program may read anything, so its result is never kept.
    const bool is_program = trace.format() == "riscv" || trace.format() == "native";
    const std::string key = is_program ? "" : fingerprint();
    Count count;
    if (std::istringstream(recall("work", key)) >> count.instructions >> count.cycles &&
        count.instructions > 0) {
        return count;
    }
    Machine machine(config, trace.traits().registers);
    {
        Replay replay(trace, control.interrupt);
        count.instructions = machine.run(replay).measured;
    }
    const std::string fault = trace.outcome().value_or(Outcome{}).fault;
    if (control.interrupted() || !fault.empty() || count.instructions == 0) {
        throw Error(fmt::format("{}: work.{} could not be measured: {}", trace.name(), name_,
                                control.interrupted() ? "it was interrupted"
                                : !fault.empty()      ? fault
                                                 : "nothing is left after the warm-up; lower it"));
    }
    count.cycles = static_cast<std::uint64_t>(machine.statistics().value("core.cycles"));
    if (count.instructions < config.length.measured) {
        warnings.push_back(fmt::format(
            "{}: has only {} instructions to measure, and {} were asked for", trace.name(),
            format_count(count.instructions), format_count(config.length.measured)));
    } else {
        remember("work", key, fmt::format("{} {}", count.instructions, count.cycles));
    }
    return count;
}

Work::Measured Work::measure(const Control& control) const {
    Measured measured;
    const Count count = run(control, measured.warnings);
    const std::uint64_t instructions =
        setup_->instructions == 0 ? count.instructions : setup_->instructions;
    const double cpi = ratio(count.cycles, count.instructions);
    const double seconds = static_cast<double>(instructions) * cpi / (setup_->mhz * 1e6);
    const double squared = setup_->variation * setup_->variation;
    measured.time = Distribution::parse(
        squared < 1e-8 ? fmt::format("{}", seconds)
        : squared == 1 ? fmt::format("exponential(mean={})", seconds)
                       : fmt::format("gamma({}, {})", 1 / squared, seconds * squared));
    const std::string prefix = "work." + name_;
    measured.statistics = {
        {prefix + ".instructions", "instructions", "that were measured", count.instructions},
        {prefix + ".cycles", "cycles", "that they took", count.cycles},
        {prefix + ".ipc", "instructions/cycle", "of that run", 1 / cpi},
        {prefix + ".demand", "s", "of one use, on average", seconds}};
    measured.words = fmt::format(
        "{}: {} instructions at IPC {:.3f} and {:g} MHz on {}, so {:.4g} ms", name_,
        format_count(instructions), 1 / cpi, setup_->mhz, setup_->machine_name, 1e3 * seconds);
    return measured;
}

} // namespace strata::site
