// The flags of `strata sweep`.
#include <strata/experiments/sweep/spec.hpp>
#include <strata/tools/command_line/flags.hpp>
#include <strata/tools/commands/sweep.hpp>

namespace strata {
namespace {

/// The axes are taken in the order of the line, which tells what each --with goes with.
void add_axes(CLI::App& command, SweepOptions& options) {
    const auto lists = std::make_shared<std::array<Words, 2>>();
    const CLI::Option* vary = add_repeated(
        command, "--vary", (*lists)[0], "KEY=VALUES",
        "A,B,C; 4K..1M, which doubles; 1..64x4; 0.1..0.9+0.1. Several keys are crossed");
    const CLI::Option* with = add_repeated(command, "--with", (*lists)[1], "KEY=VALUES",
                                           "Vary this key together with the one before it");
    command.add_flag("--together", options.job.together,
                     "Vary all the keys together, and cross none");
    command.add_flag("--skip-invalid", options.job.spec.skip_invalid,
                     "Leave out the combinations that are not allowed");
    add_shown(command, options.job.focus.shown);
    command.parse_complete_callback([=, &command, &options] {
        std::array<std::size_t, 2> taken{};
        for (const CLI::Option* option : command.parse_order()) {
            if (const std::size_t list = option == with ? 1 : 0; option == vary || option == with) {
                options.job.spec.axes.push_back(
                    sweep::parse_axis((*lists)[list].at(taken[list]++), option->get_name()));
                options.job.spec.axes.back().follows = option == with;
            }
        }
    });
    CLI::Option* maximize =
        command
            .add_option("--maximize", options.job.focus.maximize, "The best point has most of this")
            ->type_name("NAME");
    command
        .add_option("--minimize", options.job.focus.minimize, "The best point has least of this")
        ->type_name("NAME")
        ->excludes(maximize);
}

/// Those of the commands that a point is a run of.
void add_point_flags(CLI::App& command, SweepOptions& options) {
    sweep::SweepSpec& spec = options.job.spec;
    command.option_defaults()->group("Every point");
    command.add_option("-m,--machine", spec.machine, "A preset or a machine file [default]")
        ->type_name("PRESET_OR_FILE");
    add_assignments(command, options.assignments, "strata list keys");
    for (const auto& [flag, type, key, help] : std::initializer_list<std::array<const char*, 4>>{
             {"-n,--records,--instructions", "N", "run.instructions",
              "Records to measure, or a model's customers"},
             {"--warmup", "N", "run.warmup", "Records or customers to run first, and leave out"},
             {"--seed", "N", "run.seed", "The same for all, so that they share random numbers [1]"},
             {"--skip", "N", "run.skip", "Traces: pass over the first N records"},
             {"--policy", "NAME", "memory.replacement", "Traces: of every cache, or of the frames"},
             {"--page", "SIZE", "paging.page", "cache: the page size, with paging.frames"},
             {"--customers", "N", "run.customers", "Models: end when N have left"},
             {"--until", "TIME", "run.until", "Models: end at this time"},
             {"--precision", "SHARE", "run.precision", "Models: go on to this precision, as in 1%"},
             {"--confidence", "SHARE", "run.confidence", "Models: the level of the intervals"},
             {"--replications", "N", "run.replications", "Models: independent runs"},
             {"--capacity", "GOAL", "capacity.goal", "A web site: the highest load that meets it"},
             {"--arrival-rate", "X", "queue.arrival_rate", "queue: of arrivals"},
             {"--service-rate", "X", "queue.service_rate", "queue: of one server"},
             {"--arrivals", "DISTRIBUTION", "queue.arrivals", "queue: in place of a rate"},
             {"--service", "DISTRIBUTION", "queue.service", "queue: in place of a rate"}}) {
        const std::string_view name = key;
        add_setting(command, spec.settings, flag, type, key, help,
                    name == "run.warmup"         ? warmup_aliases
                    : name == "run.instructions" ? measured_aliases
                                                 : "");
    }
    add_switch(command, spec.settings, "--sample", "sample.enabled",
               "run: estimate each point from periodic windows");
    add_switch(command, spec.settings, "--classify", "counting.classify",
               "cache: split misses into compulsory, capacity and conflict");
    add_switch(command, spec.settings, "--terminating", "run.terminating",
               "Models: measure the run from its empty start");
    command.add_option("--cores", spec.cores, "run: copies of each input, or one for each input")
        ->type_name("N")
        ->check(CLI::PositiveNumber.description(""));
    add_plugins(command, spec.plugins);
    command.add_option("--format", spec.reading.format, "The traces' format, if not as detected")
        ->type_name("NAME");
    command.add_flag("--allow-truncated", spec.reading.allow_truncated,
                     "Use the good part of a cut or corrupt trace");
    ProgramOptions& program = spec.reading.program;
    command.add_option("--start-at", program.start_at, "Programs: begin at this function")
        ->type_name("FUNCTION");
    command.add_option("--region", program.region, "Programs: use only this function's calls")
        ->type_name("FUNCTION");
    command.add_flag("--allow-native", spec.allow_native,
                     "Let a model, a study file or a folder run code for this machine");
}

void add_slurm(CLI::App& command, SweepOptions& options) {
    command.option_defaults()->group("Slurm");
    CLI::Option* slurm =
        command.add_flag("--slurm", options.slurm, "Submit the missing points as job arrays");
    command.add_flag("--wait", options.job.slurm.wait, "Then wait for them, and make the table")
        ->needs(slurm);
    add_repeated(command, "--sbatch", options.job.slurm.sbatch, "OPTION",
                 "Pass one option on, as in --sbatch=--time=30 [those of the last time]")
        ->needs(slurm);
    add_count(command, "--points-per-task", options.job.slurm.points_per_task, 1,
              "[1; for cache and branch, all that share a reading]");
    add_count(command, "--at-once", options.job.slurm.at_once, 1,
              "Run at most N tasks of an array");
    command.get_option("--points-per-task")->needs(slurm);
    command.get_option("--at-once")->needs(slurm);
    CLI::Option* status =
        command.add_flag("--status", options.status, "Count the points that are done and to come");
    CLI::Option* collect =
        command.add_flag("--collect", options.collect, "Make the table of those that are done")
            ->excludes(status);
    command.add_flag("--cancel", options.cancel, "Cancel the folder's jobs")
        ->excludes(status, collect);
    command.add_option("--task", options.job.task)->group("");
}

} // namespace

void add_sweep(CLI::App& app, Work& work, const Words& after) {
    auto [command, options] = add_command<SweepOptions>(
        app, "sweep", "Run many configurations on all cores, or on a Slurm cluster", sweep_command,
        work);
    command
        .add_option("INPUT", options.job.spec.inputs,
                    "Traces, programs (whose arguments follow --), queues such as M/M/1, or "
                    "models; or one study file")
        ->type_name("")
        ->take_all();
    command
        .add_option("-o,--output", options.job.folder,
                    "Keeps each point; with no input, its sweep goes on")
        ->type_name("FOLDER");
    command
        .add_option("--command,--for", options.job.spec.command,
                    "What each point is a run of [as suits the first input]")
        ->type_name("NAME")
        ->check(CLI::IsMember(Words(sweep::commands.begin(), sweep::commands.end())));
    options.job.spec.reading.program.arguments = after;
    add_axes(command, options);
    add_threads(command, options.threads, "points");
    add_results(command, options.results);
    add_point_flags(command, options);
    add_slurm(command, options);
    command.footer("Example: strata sweep sort.strata --vary core.rob=32..512 --vary "
                   "core.width=2,4,8 -o window");
}

} // namespace strata
