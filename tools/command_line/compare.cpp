// The flags of `strata compare`.
#include <strata/tools/command_line/flags.hpp>
#include <strata/tools/commands/compare.hpp>

namespace strata {

void add_compare(CLI::App& app, Work& work) {
    auto [command, options] = add_command<CompareOptions>(
        app, "compare", "Show what differs between runs, or between a model and measurements",
        compare_command, work);
    experiments::CompareJob& job = options.job;
    const auto add = [&parent = command](const char* flag, auto& value, const char* type,
                                         const char* help) {
        return parent.add_option(flag, value, help)->type_name(type);
    };
    add("THINGS", job.operands, "",
        "The first is the baseline. Each is a saved result, a model, a queue such as M/M/1, a "
        "machine, a trace, or KEY=VALUE for the first with that change")
        ->take_all();
    add_shown(command, job.statistics);
    command.add_flag("--all", options.all, "Show every setting and statistic that differs");
    const auto set_level = [&level = job.confidence](const std::string& text) {
        const double given = parse_real(text).value_or(0);
        level = given >= 50 ? given / 100 : given;
        if (*level < 0.5 || *level > 0.999999) {
            throw UsageError("--confidence: " + quote(text) + " is not from 50% to 99.9999%");
        }
    };
    command.add_option_function<std::string>("--confidence", set_level, "[the baseline's own]")
        ->type_name("SHARE");
    add_results(command, options.results);

    command.option_defaults()->group("Validation");
    CLI::Option* measured = add("--measured", job.measured, "DATA",
                                "Response times of the real system, or values of --statistic");
    add_repeated(command, "--statistic", job.statistics, "NAME", "What was measured")
        ->needs(measured)
        ->excludes("--show");
    add("--column", job.column, "NAME", "Its column's name or number, if there are several");
    add("--unit", job.unit, "UNIT", "Its unit, such as ms, if the model's is the second");

    command.option_defaults()->group("For all that is not a saved result");
    add("--on", job.on, "INPUT", "The trace or program that machines run");
    add("-m,--machine", job.machine, "PRESET_OR_FILE", "The machine that runs traces [default]");
    add_plugins(command, job.plugins);
    add_assignments(command, options.assignments, "strata list keys");
    add_count(command, "-n,--instructions,--customers" + std::string(measured_aliases), job.count,
              1, "The length of each run");
    add_setting(command, job.settings, "--warmup", "N", "run.warmup", "Leave out the first N",
                warmup_aliases);
    add_setting(command, job.settings, "--seed", "N", "run.seed", "[1]");
    add_switch(command, job.machine_settings, "--sample", "sample.enabled",
               "Sample each machine's run");
    for (const auto& [flag, type, key, help] : std::initializer_list<std::array<const char*, 4>>{
             {"--replications", "N", "run.replications", "Independent runs of each model"},
             {"--until", "TIME", "run.until", "End each model's run at this time"},
             {"--arrival-rate", "X", "queue.arrival_rate", "Of each queue"},
             {"--service-rate", "X", "queue.service_rate", "Of one server of each queue"}}) {
        add_setting(command, job.model_settings, flag, type, key, help);
    }
    command.add_flag("--allow-native", job.allow_native,
                     "Let a model run a program for this machine, which has no limits");
    command.footer("Examples: strata compare before.json after.json\n"
                   "          strata compare default inorder core.rob=64 --on sort.strata\n"
                   "          strata compare website.toml --measured times.csv --unit ms");
}

} // namespace strata
