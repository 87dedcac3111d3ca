#include <strata/experiments/models/site_work.hpp>
#include <strata/experiments/runs/timed_run.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/config/user_cache.hpp>
#include <strata/system/machine/run_input.hpp>

#include <dlfcn.h>
#include <fmt/core.h>
#include <link.h>

#include <iterator>
#include <sstream>

namespace strata::site {

struct Work::Setup {
    experiments::RunJob job;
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
            settings.push_back({key, parameters.text(full, "", "a key of the work's machine"),
                                place.substr(0, place.size() - 2)});
        }
        const std::vector<Setting> deeper = std::count(key.begin(), key.end(), '.') < 8
                                                ? machine_settings(parameters, section, key)
                                                : std::vector<Setting>();
        settings.insert(settings.end(), deeper.begin(), deeper.end());
    }
    return settings;
}

/// The program's own file, or that of the shared library that Strata was linked into.
std::string file_of_this_code() {
    Dl_info found{};
    link_map* object = nullptr;
    const bool in_library = dladdr1(reinterpret_cast<void*>(&file_of_this_code), &found,
                                    reinterpret_cast<void**>(&object), RTLD_DL_LINKMAP) != 0 &&
                            object->l_name[0] != '\0';
    return in_library ? object->l_name : "/proc/self/exe";
}

} // namespace

Work::Work(ModelSource& source, const std::string& name) : name_(name) {
    Parameters& parameters = source.parameters;
    const std::string section = "work." + name;
    Setup setup;
    const std::string input =
        parameters.text(section + ".input", "", "the trace or program that this work runs");
    std::istringstream arguments(parameters.text(
        section + ".arguments", "", "the program's arguments, with blanks between them"));
    setup.job.reading.program = {
        .arguments = {std::istream_iterator<std::string>(arguments), {}},
        .region = parameters.text(section + ".region", "",
                                  "a function, of which only the calls are simulated"),
        .output_to_errors = true,
        .natively = source.may_run_natively,
        .to_run_natively = "--allow-native"};
    setup.machine_name = parameters.text(section + ".machine", "default",
                                         "the preset or machine file on which the work runs");
    setup.instructions = parameters.count64(
        section + ".instructions", 0, {},
        "the instructions in one use of the work; 0 for as many as are measured");
    const std::uint64_t warmup = parameters.count64(
        section + ".warmup", 0, {}, "instructions that only warm up the caches and predictors");
    const std::uint64_t measured =
        parameters.count64(section + ".measure", 0, {},
                           "instructions over which the CPI is measured; 0 for all the rest");
    setup.variation = parameters.real(
        section + ".variation", 0, 0, 10,
        "the standard deviation of the computing time over its mean; 1 is exponential");
    setup.mhz = parameters.real(section + ".mhz", 0, 0, 1e6,
                                "the clock rate in MHz; 0 for the machine's core.mhz");
    std::vector<Setting> settings = machine_settings(parameters, section);
    if (input.empty() || input == "-") {
        parameters.refuse_unread(section + ".", 0);
        parameters.refuse(section + ".input", "must name a file: a trace or a program",
                          {section + ".machine", section + ".instructions"});
    }
    setup.job.inputs = {source.locate(input)};
    settings.insert(settings.end(), {{"run.warmup", std::to_string(warmup)},
                                     {"run.instructions", std::to_string(measured)}});
    const bool is_file = setup.machine_name.find_first_of("./") != std::string::npos;
    setup.job.machine = is_file ? source.locate(setup.machine_name) : setup.machine_name;
    setup.job.settings = settings;
    setup.machine = set_up<MachineConfig>(setup.job.machine, settings);
    for (const Parameter& key : setup.machine.resolved) {
        setup.mhz =
            key.key == "core.mhz" && setup.mhz == 0 ? parse_real(key.shown).value_or(0) : setup.mhz;
    }
    if (setup.mhz == 0) {
        parameters.refuse(section + ".mhz",
                          "must be set, since this machine has no DRAM and so no core.mhz",
                          {section + ".machine"});
    }
    setup_ = std::make_shared<const Setup>(std::move(setup));
}

/// All that a trace's run depends on. The file that holds this code stands for the model.
std::string Work::fingerprint() const {
    std::string text = file_identity(file_of_this_code());
    const std::string input = file_identity(setup_->job.inputs[0]);
    if (text.empty() || input.empty()) {
        return {};
    }
    text += input + setup_->job.reading.program.region;
    for (const Parameter& key : setup_->machine.resolved) {
        text += fmt::format(" {}={}", key.key, key.shown);
    }
    return text;
}

std::optional<Work::Count> Work::run(const Control& control,
                                     std::vector<std::string>& warnings) const {
    const MachineConfig& config = setup_->machine.config;
    const std::string& input = setup_->job.inputs[0];
    const auto unmeasured = [&](const std::string& reason) {
        return Error(fmt::format("{}: work.{} could not be measured: {}", input, name_, reason));
    };
    std::string key;
    Count count;
    Result result;
    try {
        experiments::Experiment experiment(setup_->job);
        const Trace& trace = experiment.details<experiments::TimedRun>().inputs().first();
        // A program may read anything, so its result is never kept.
        key = InputDescription{.format = std::string(trace.format())}.is_program() ? ""
                                                                                   : fingerprint();
        if (std::istringstream(recall("work", key)) >> count.instructions >> count.cycles &&
            count.instructions > 0) {
            return count;
        }
        result = experiment.run({control.threads, control.interrupt});
    } catch (const experiments::WrongStream& wrong) {
        throw Error(fmt::format("{}: holds only {}, and work.{} needs instructions", input,
                                name_of(wrong.kind), name_));
    } catch (const NothingMeasured&) {
        if (!control.interrupted()) {
            throw unmeasured("nothing is left after the warm-up; lower it");
        }
    }
    if (control.interrupted()) {
        return std::nullopt;
    }
    if (!result.outcome.fault.empty()) {
        throw unmeasured(result.outcome.fault);
    }
    count = {static_cast<std::uint64_t>(result.number("core.instructions")),
             static_cast<std::uint64_t>(result.number("core.cycles"))};
    if (count.instructions < config.length.measured) {
        warnings.push_back(
            fmt::format("{}: has only {} instructions to measure, and {} were asked for", input,
                        format_count(count.instructions), format_count(config.length.measured)));
    } else {
        remember("work", key, fmt::format("{} {}", count.instructions, count.cycles));
    }
    return count;
}

std::optional<Work::Measured> Work::measure(const Control& control) const {
    Measured measured;
    const std::optional<Count> counted = run(control, measured.warnings);
    if (!counted) {
        return std::nullopt;
    }
    const Count count = *counted;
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
        {prefix + ".instructions", "instructions", "instructions that were measured",
         count.instructions},
        {prefix + ".cycles", "cycles", "cycles that the measured instructions took", count.cycles},
        {prefix + ".ipc", "instructions/cycle", "instructions per cycle of the work", 1 / cpi},
        {prefix + ".demand", "s", "mean computing time of one use of the work", seconds}};
    measured.words = fmt::format(
        "{}: {} instructions at IPC {:.3f} and {:g} MHz on {}, so {:.4g} ms", name_,
        format_count(instructions), 1 / cpi, setup_->mhz, setup_->machine_name, 1e3 * seconds);
    return measured;
}

} // namespace strata::site
