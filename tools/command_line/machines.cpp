// The flags of the commands that take traces and programs.
#include <strata/frontend/program.hpp>
#include <strata/tools/command_line/flags.hpp>
#include <strata/tools/commands/branch.hpp>
#include <strata/tools/commands/cache.hpp>
#include <strata/tools/commands/list.hpp>
#include <strata/tools/commands/run.hpp>
#include <strata/tools/commands/trace.hpp>

namespace strata {
namespace {

CLI::Option* add_input(CLI::App& command, InputOptions& options) {
    CLI::Option* trace =
        command
            .add_option("TRACE", options.path, "A trace, compressed or not; - is standard input")
            ->type_name("");
    command
        .add_option("--format", options.reading.format, "The trace's format, if not as detected")
        ->type_name("NAME");
    command.add_flag("--allow-truncated", options.reading.allow_truncated,
                     "Use the good part of a cut or corrupt trace");
    add_count(command, "--skip", options.skip, 0, "Pass over the first N records");
    add_count(command, "-n,--instructions,--records" + std::string(measured_aliases),
              options.instructions, 1, "Use N records, after those skipped or warmed up on [all]");
    return trace;
}

void add_machine(CLI::App& command, MachineOptions& options) {
    command
        .add_option("-m,--machine", options.machine,
                    "A preset, a machine file, or a JSON result to repeat [default]")
        ->type_name("PRESET_OR_FILE");
    add_assignments(command, options.assignments, "strata list keys");
    add_plugins(command, options.plugins);
}

/// `after` holds the words that follow `--`. With no input before them, the first is the program.
void add_program(CLI::App& command, InputOptions& input, const Words& after) {
    ProgramOptions& options = input.reading.program;
    const auto add = [&](const std::string& flag, auto& value, const char* type, const char* help) {
        return command.add_option(flag, value, help)->type_name(type)->group("Programs");
    };
    add("--start-at", options.start_at, "FUNCTION", "Begin where this function is first entered");
    add("--region", options.region, "FUNCTION",
        "Use only this function's calls, with all that they call");
    add_repeated(command, "--allow-read", options.readable, "FOLDER",
                 "RISC-V: it may read here, as in the working folder")
        ->group("Programs");
    add_repeated(command, "--allow-write", options.writable, "FOLDER", "RISC-V: it may write here")
        ->group("Programs");
    const auto set_memory = [&options](const std::string& text) {
        options.memory = parse_size(text);
        if (!options.memory) {
            throw UsageError("--memory: " + quote(text) + " is not a size; write 64M or 2G");
        }
    };
    command
        .add_option_function<std::string>("--memory", set_memory,
                                          "RISC-V: the most that it may map [1G]")
        ->type_name("SIZE")
        ->group("Programs");
    command
        .add_flag_callback(
            "--confined", [&options] { options.natively = false; },
            "Refuse a program that is not for RISC-V, and so has no limits")
        ->group("Programs");
    command.parse_complete_callback([&input, &after] {
        const bool named = !input.path.empty() || after.empty();
        input.path = named ? input.path : find_program(after[0]);
        input.reading.program.arguments.assign(after.begin() + (named ? 0 : 1), after.end());
    });
}

void add_replay(CLI::App& command, ReplayOptions& options, const Words& after) {
    add_machine(command, options.machine);
    add_input(command, options.input)
        ->description(
            "A trace, a listing or a program, whose arguments follow --; - is standard input");
    add_program(command, options.input, after);
    add_count(command, "--warmup" + std::string(warmup_aliases), options.warmup, 0,
              "Train on N records first, without counting them [0]");
    add_count(command, "--seed", options.seed, 0,
              "Seed of page frames, random policies and a program's random bytes [1]");
    add_results(command, options.results);
}

void add_cache(CLI::App& app, Work& work, const Words& after) {
    auto [command, options] = add_command<CacheOptions>(
        app, "cache", "Count hits and misses in caches, or faults in paged memory", cache_command,
        work);
    add_replay(command, options, after);
    std::vector<Setting>& flags = options.machine.flags;
    add_setting(command, flags, "--policy", "NAME", "memory.replacement",
                "Replacement policy of every cache, or of the frames [lru]");
    add_switch(command, flags, "--classify", "counting.classify",
               "Split misses into compulsory, capacity and conflict");
    add_switch(command, flags, "--curve", "curve.enabled",
               "LRU misses of all sizes and associativities, and reuse distances");
    command.add_flag("--explain", options.explain, "Show each access as it is worked by hand");
    command.add_flag("--contents", options.contents, "Show what each cache holds at the end");
    add_setting(command, flags, "--frames", "N", "paging.frames",
                "Study paging: a memory of N frames in place of the caches");
    add_setting(command, flags, "--page", "SIZE", "paging.page", "Its page size [4K]");
    command.footer("Example: strata cache cc.din --set l1d.size=8K --set l1d.ways=2 "
                   "--classify\nKeys: strata list keys --for cache");
}

void add_branch(CLI::App& app, Work& work, const Words& after) {
    auto [command, options] = add_command<BranchOptions>(
        app, "branch", "Count the mispredictions of a branch predictor", branch_command, work);
    add_replay(command, options, after);
    add_count(command, "--worst", options.worst, 0,
              "Show the N branches that are mispredicted most [5]");
    command.add_flag("--tables", options.tables, "Show the predictor's tables at the end");
    command.footer("Example: strata branch gcc.txt -m ncsu --set branch.index_bits=9 --set "
                   "branch.history_bits=3\nKeys: strata list keys --for branch");
}

void add_sampling(CLI::App& command, std::vector<Setting>& flags) {
    const std::string group = command.option_defaults()->get_group();
    command.option_defaults()->group("Sampling");
    add_switch(command, flags, "--sample", "sample.enabled",
               "Estimate a long run from periodic windows, and give the IPC with its interval");
    for (const auto& [flag, type, key, help] : std::initializer_list<std::array<const char*, 4>>{
             {"--sample-period", "N", "sample.period",
              "One window in every N instructions [50K, growing with the run]"},
             {"--sample-window", "N", "sample.window", "Instructions measured in each [1000]"},
             {"--sample-warm", "N", "sample.warm",
              "Train predictors and caches on N before each [a tenth of the period; regions 2M]"},
             {"--sample-warm-caches", "N", "sample.warm_caches",
              "Train the caches alone on N before those [4M]"},
             {"--simpoints", "FILE", "sample.simpoints",
              "Measure the regions in SimPoint's file instead, and combine them by CPI"},
             {"--weights", "FILE", "sample.weights",
              "Their weights [beside it, ending in .weights]"},
             {"--interval", "N", "sample.interval",
              "Instructions in each of SimPoint's intervals"}}) {
        add_setting(command, flags, flag, type, key, help);
    }
    command.option_defaults()->group(group);
}

void add_run(CLI::App& app, Work& work, const Words& after) {
    auto [command, options] = add_command<RunOptions>(
        app, "run", "Run a trace, a listing or a program on a cycle-level core and its caches",
        run_command, work);
    add_replay(command, options, after);
    command.add_option("MORE", options.more_inputs, "More inputs, each for a core of its own")
        ->type_name("")
        ->take_all();
    add_count(command, "--cores", options.cores, 1,
              "Run a copy of the one input on each of N cores");
    command.add_flag_callback(
        "--no-alone",
        [&flags = options.machine.flags] {
            flags.push_back({"run.alone", "false", "--no-alone"});
        },
        "Several cores: leave out the runs alone, and so the speed-up and fairness");
    add_setting(command, options.machine.flags, "--frames", "N", "vm.frames",
                "Limit memory to N pages, and send its faults to a disk");
    command
        .add_option_function<std::string>(
            "--timeline", [&range = options.timeline](const std::string& text) { range = text; },
            "Draw measured instructions against cycles: FIRST..LAST, or the first N [24]")
        ->type_name("[RANGE]")
        ->expected(0, 1);
    command
        .add_option("--timeline-file", options.timeline_file,
                    "Write every stage time of every instruction")
        ->type_name("FILE");
    command.add_option("--timeline-layout", options.timeline_layout, "That file's layout [csv]")
        ->type_name("NAME")
        ->check(CLI::IsMember({"csv", "ncsu", "konata"}));
    command.add_flag("--profile", options.profile,
                     "Charge cycles, misses and mispredictions to functions and source lines");
    command.add_option("--callgrind", options.callgrind, "Write that profile for KCachegrind")
        ->type_name("FILE");
    command.add_flag("--what-if", options.what_if,
                     "Rank the gains of perfect prediction, perfect caches, and a doubled window "
                     "or width");
    add_sampling(command, options.machine.flags);
    command.footer("Example: strata run sort.strata -m champsim --set l2.size=1M --warmup 500K");
}

void add_output_format(CLI::App& command, TraceCommandOptions& options) {
    command
        .add_option("--to", options.output_format,
                    "The output's format, if not by its name [strata]")
        ->type_name("NAME");
}

void add_record(CLI::App& app, Work& work, const Words& after) {
    auto [command, options] = add_command<TraceCommandOptions>(
        app, "record", "Make a trace from a program, for this machine or for RISC-V",
        record_command, work);
    command.add_option("PROGRAM", options.input.path, "It may also follow --, with its arguments")
        ->type_name("");
    command
        .add_option("-o,--output", options.output,
                    "A name that ends in .strata, or as for `strata trace convert`")
        ->type_name("FILE")
        ->required();
    add_output_format(command, options);
    add_count(command, "--skip", options.input.skip, 0, "Pass over the first N instructions");
    add_count(command, "-n,--instructions", options.input.instructions, 1,
              "Then record N, and stop the program [all]");
    add_count(command, "--seed", options.seed, 0, "RISC-V: seed of its random bytes [1]");
    add_program(command, options.input, after);
    add_results(command, options.results);
    command.footer("Example: strata record -o ls.strata -- ls -l");
}

void add_output(CLI::App& command, TraceCommandOptions& options) {
    command
        .add_option(
            "OUTPUT", options.output,
            "A name that ends in .strata, .din, .xdin, .champsim or .csv, and perhaps then in .gz, "
            ".bz2 or .xz; or -")
        ->type_name("")
        ->required();
    add_output_format(command, options);
}

void add_generate(CLI::App& group, Work& work) {
    auto [command, options] = add_command<TraceCommandOptions>(
        group, "generate", "Write a seeded synthetic trace", trace_generate_command, work);
    command
        .add_option("PATTERN", options.pattern,
                    "sequential, strided, uniform, zipf, chase, matrix, blocked or instructions")
        ->type_name("")
        ->required();
    add_output(command, options);
    for (const auto& [flag, type, key, help] : std::initializer_list<std::array<const char*, 4>>{
             {"-n,--instructions,--records", "N", "count",
              "How many [1M, or one whole matrix product]"},
             {"--seed", "N", "run.seed", "[1]"},
             {"--footprint", "SIZE", "footprint", "Bytes over which the data lies [1M]"},
             {"--size", "SIZE", "size", "Bytes in an access [8]"},
             {"--stride", "SIZE", "stride",
              "Bytes between items [the size; strided 256; zipf and chase 64]"},
             {"--writes", "SHARE", "writes", "References that write, as 0.3 or 30% [0]"},
             {"--skew", "X", "skew", "zipf: the exponent [1]"},
             {"--order", "N", "order", "matrix, blocked: rows of a matrix [64]"},
             {"--block", "N", "block", "blocked: rows of a tile [8]"},
             {"--mix", "LIST", "mix",
              "instructions: the rest is integer [load=25%,store=10%,branch=15%]"},
             {"--distance", "N", "distance",
              "instructions: from a result to its use; 0 for none [4]"},
             {"--bias", "SHARE", "bias", "instructions: branches that are taken [90%]"}}) {
        add_setting(command, options.settings, flag, type, key, help);
    }
    add_results(command, options.results);
}

void add_trace(CLI::App& app, Work& work) {
    CLI::App& group = *app.add_subcommand("trace", "Inspect, convert and generate traces");
    group.require_subcommand(0, 1);
    const auto add = [&](const std::string& name, const std::string& help, auto function) {
        auto added = add_command<TraceCommandOptions>(group, name, help, function, work);
        add_input(added.first, added.second.input)->required();
        add_results(added.first, added.second.results);
        return added;
    };
    add("info", "Count what a trace holds, which also checks all of it", trace_info_command);
    add("dump", "Print a trace's records", trace_dump_command);
    auto [convert, options] =
        add("convert", "Write a trace in another format", trace_convert_command);
    add_output(convert, options);
    add_generate(group, work);
}

} // namespace

void add_machine_commands(CLI::App& app, Work& work, const Words& after) {
    add_run(app, work, after);
    add_cache(app, work, after);
    app.add_subcommand("dinero",
                       "The same behind Dinero IV's options and report; see strata dinero -help");
    add_branch(app, work, after);
    add_record(app, work, after);
    add_trace(app, work);
}

void add_list(CLI::App& app, Work& work) {
    auto [command, options] = add_command<ListOptions>(
        app, "list", "Show presets, policies, formats, distributions, keys, statistics and more",
        list_command, work);
    command.add_option("TOPIC", options.topic, "What to show [all]")
        ->type_name("")
        ->check(CLI::IsMember(list_topics()));
    command
        .add_option(
            "--for", options.command,
            "Whose keys and statistics to show: run, cache, branch, queue or a model file [run]")
        ->type_name("COMMAND");
    add_machine(command, options.machine);
    add_results(command, options.results);
}

} // namespace strata
