// The flags of the commands that take models and data.
#include <strata/tools/command_line/flags.hpp>
#include <strata/tools/commands/fit.hpp>
#include <strata/tools/commands/random.hpp>
#include <strata/tools/commands/sim.hpp>

namespace strata {
namespace {

using Flags = std::initializer_list<std::array<const char*, 4>>;

void add_settings(CLI::App& command, SimOptions& options, Flags flags) {
    for (const auto& [flag, type, key, help] : flags) {
        add_setting(command, options.flags, flag, type, key, help);
    }
}

void add_experiment(CLI::App& command, SimOptions& options, const std::string& listing) {
    add_settings(
        command, options,
        {{"-n,--customers", "N", "run.customers",
          "End when N have left after any --warmup [1M; terminating 1000; with --events 10]"},
         {"--until", "TIME", "run.until",
          "End after this much time, counted from the end of any --warmup"},
         {"--started", "N", "run.started", "End when the Nth service begins"},
         {"--precision", "SHARE", "run.precision",
          "Go on until half an interval is at most this share of its mean, as in 1%"},
         {"--precision-of", "NAMES", "run.precision_of",
          "The statistics that must reach it [response.mean; of a queue wait.mean too]"},
         {"--confidence", "SHARE", "run.confidence", "The level of the intervals [95%]"},
         {"--warmup", "N", "run.warmup",
          "Run N customers first and leave them out; a time if only --until is given [auto]"},
         {"--replications", "N", "run.replications", "Independent runs [1; terminating 30]"},
         {"--seed", "N", "run.seed", "[1]"},
         {"--generator", "NAME", "run.generator",
          "fast, mrg32k3a, combined or \"lcg(a, c, m, x0)\" [fast]"},
         {"--threshold", "TIME", "response.threshold",
          "Report the share that stays this long or more"}});
    add_switch(command, options.flags, "--terminating", "run.terminating",
               "Measure the run from its empty start, and not the steady state");
    add_threads(command, options.threads, "replications");
    add_assignments(command, options.assignments, listing);
    command.add_flag("--events", options.events, "Show each event and customer, as worked by hand");
    command.add_option("--path", options.path, "Write the first run's sample path as CSV")
        ->type_name("FILE");
    command.add_flag_callback(
        "--what-if", [&factor = options.what_if] { factor = factor.value_or(2); },
        "Run again with each station twice as fast, and rank the gains");
    const auto set_factor = [&factor = options.what_if](const std::string& text) {
        factor = parse_real(text);
        if (!factor || *factor <= 1 || *factor > 1000) {
            throw UsageError("--what-if-speed: " + quote(text) +
                             " is not a factor above 1 and up to 1000; write 1.1 for 10% faster");
        }
    };
    command
        .add_option_function<std::string>("--what-if-speed", set_factor,
                                          "The same, with each X times as fast")
        ->type_name("X");
    add_results(command, options.results);
}

void add_queue(CLI::App& app, Work& work) {
    auto [command, options] = add_command<SimOptions>(
        app, "queue", "Simulate one queue, beside its exact answer", queue_command, work);
    command
        .add_option_function<std::string>(
            "KENDALL",
            [&flags = options.flags](const std::string& text) {
                flags.push_back({"queue.kendall", text, "KENDALL"});
            },
            "ARRIVALS/SERVICE/SERVERS[/CAPACITY[/POPULATION]], with a discipline anywhere")
        ->type_name("");
    add_settings(
        command, options,
        {{"--arrival-rate", "X", "queue.arrival_rate",
          "With a population, of each idle source; X,Y,... for priority classes"},
         {"--service-rate", "X", "queue.service_rate", "Of one server; X,Y,... likewise"},
         {"--arrivals", "DISTRIBUTION", "queue.arrivals",
          "The gaps, in place of a rate; see `strata list distributions`"},
         {"--service", "DISTRIBUTION", "queue.service", "The service times, in place of a rate"},
         {"--scv", "X", "queue.scv", "H2: the squared coefficient of variation [4]"},
         {"--quantum", "TIME", "queue.quantum", "RR [a tenth of the mean service time]"},
         {"--first", "TIME", "queue.first", "The first arrival [after one gap]"}});
    command
        .add_option("-m,--machine", options.model,
                    "A JSON result to repeat, or a queue's model file")
        ->type_name("FILE");
    add_experiment(command, options, "strata list keys --for queue");
    command.footer(
        "Example: strata queue M/M/2/10 --arrival-rate 1.6 --service-rate 1 --precision 1%");
}

void add_sim(CLI::App& app, Work& work) {
    auto [command, options] = add_command<SimOptions>(
        app, "sim", "Run a model file; `strata list models` shows the kinds", sim_command, work);
    command
        .add_option("MODEL,-m,--machine", options.model,
                    "A model file, or a JSON result to repeat; - is standard input")
        ->type_name("FILE")
        ->required();
    add_experiment(command, options, "strata list keys --for MODEL");
    add_setting(command, options.flags, "--capacity", "GOAL", "capacity.goal",
                "A web site: find the highest load that meets a goal such as \"p99 < 500ms\"");
    add_settings(
        command, options,
        {{"--start", "N", "run.customers", "GPSS: the count, in place of the last START's"},
         {"--dialect", "NAME", "gpss.dialect", "GPSS: h or world [told from the text]"}});
    command.add_flag("--allow-native", options.allow_native,
                     "Let the model run a program for this machine, which has no limits");
    command.footer(
        "Example: strata sim examples/queueing/jackson.toml --set station.data.servers=1");
}

void add_column(CLI::App& command, std::string& column) {
    command
        .add_option("--column", column, "The column's name or number, or all; if there are several")
        ->type_name("NAME");
}

void add_fit(CLI::App& app, Work& work) {
    auto [command, options] = add_command<FitOptions>(
        app, "fit", "Fit distributions to measured values, and rank them", fit_command, work);
    command.add_option("DATA", options.path, "A list or table of numbers; - is standard input")
        ->type_name("")
        ->required();
    add_column(command, options.column);
    command.add_flag("--gaps", options.gaps,
                     "They are times of arrival: fit the gaps between them");
    add_results(command, options.results);
}

void add_random(CLI::App& app, Work& work) {
    auto [command, options] = add_command<RandomOptions>(
        app, "random", "Draw random values, or test a generator or a file", random_command, work);
    command
        .add_option("DISTRIBUTION", options.distribution,
                    "See `strata list distributions` [uniform(0, 1)]")
        ->type_name("");
    add_count(command, "-n,--count", options.count, 1, "How many values [10; for a test 100K]");
    command
        .add_option("--generator", options.generator,
                    "fast, mrg32k3a, combined or \"lcg(a, c, m, x0)\" [fast]")
        ->type_name("NAME");
    add_count(command, "--seed", options.seed, 0, "[1]");
    command.add_option("--stream", options.stream, "Its name or number [1]")->type_name("NAME");
    add_count(command, "--substream", options.substream, 1, "[1]");
    command.add_flag("--raw", options.raw, "Show the generator's whole numbers");
    command.add_flag(
        "--test", options.test,
        "Test the values: Kolmogorov-Smirnov, chi-square, runs, autocorrelation, period");
    command.add_option("--file", options.file, "Test this file's values against the distribution")
        ->type_name("FILE");
    add_column(command, options.column);
    add_results(command, options.results);
    command.footer("Example: strata random \"exponential(rate=4)\" -n 5 --generator mrg32k3a");
}

} // namespace

void add_model_commands(CLI::App& app, Work& work) {
    add_queue(app, work);
    add_sim(app, work);
    add_fit(app, work);
    add_random(app, work);
}

} // namespace strata
