// The command line of `strata`: its words become options, and errors become exit statuses.
#include <strata/kernel/quantity.hpp>
#include <strata/tools/commands/list.hpp>
#include <strata/tools/commands/run.hpp>
#include <strata/tools/commands/trace.hpp>

#include <CLI/CLI.hpp>

#include <csignal>
#include <iostream>

namespace strata {
namespace {

/// What the chosen command does, once the whole line has been parsed.
using Work = std::function<ExitStatus()>;

void add_count(CLI::App& command, const std::string& flag, std::optional<std::uint64_t>& count,
               std::uint64_t least, const std::string& help) {
    const auto store = [&count, flag, least](const std::string& text) {
        count = parse_count(text);
        if (!count || *count < least) {
            throw UsageError(flag.substr(flag.find("--")) + ": " + quote(text) +
                             " is not a count from " + std::to_string(least) +
                             " up; write 1000, 500K or 10M");
        }
    };
    command.add_option_function<std::string>(flag, store, help)->type_name("N");
}

CLI::Option* add_input(CLI::App& command, InputOptions& options) {
    CLI::Option* trace =
        command
            .add_option("TRACE", options.path, "A trace, compressed or not; - is standard input")
            ->type_name("");
    command.add_option("--format", options.format, "The trace's format, if not as detected")
        ->type_name("NAME");
    command.add_flag("--allow-truncated", options.allow_truncated,
                     "Use the good part of a cut or corrupt trace");
    add_count(command, "--skip", options.skip, 0, "Pass over the first N instructions");
    add_count(command, "-n,--instructions", options.instructions, 1,
              "Use N instructions, after those skipped or warmed up on [all]");
    return trace;
}

void add_machine(CLI::App& command, MachineOptions& options) {
    command
        .add_option("-m,--machine", options.machine,
                    "A preset, a machine file, or a JSON result to repeat [default]")
        ->type_name("PRESET_OR_FILE");
    command.add_option("--set", options.assignments, "Change a key; see `strata list keys`")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false)
        ->take_all();
}

void add_results(CLI::App& command, ResultOptions& options) {
    command.add_option("--json", options.json, "Write JSON; - is standard output")
        ->type_name("FILE");
    command.add_option("--csv", options.csv, "Write CSV; - is standard output")->type_name("FILE");
}

/// Adds a command, and returns it with the options that it is going to be given.
template <class Options, class Function>
std::pair<CLI::App&, Options&> add_command(CLI::App& parent, const std::string& name,
                                           const std::string& help, Function function, Work& work) {
    const auto options = std::make_shared<Options>();
    CLI::App& command = *parent.add_subcommand(name, help);
    command.callback([=, &work] { work = [=] { return function(*options); }; });
    return {command, *options};
}

void add_run(CLI::App& app, Work& work) {
    auto [command, options] = add_command<RunOptions>(
        app, "run", "Replay a trace through a cycle-level core and its caches", run_command, work);
    add_machine(command, options.machine);
    add_input(command, options.input);
    add_count(command, "--warmup", options.warmup, 0,
              "Train the caches and predictors on N instructions first [0]");
    add_count(command, "--seed", options.seed, 0, "Seed of the order of page frames [1]");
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
        ->check(CLI::IsMember({"csv", "ncsu"}));
    add_results(command, options.results);
    command.footer("Example: strata run sort.strata -m champsim --set l2.size=1M --warmup 500K");
}

void add_list(CLI::App& app, Work& work) {
    auto [command, options] = add_command<ListOptions>(
        app, "list", "Show presets, policies, formats, keys and statistics", list_command, work);
    command.add_option("TOPIC", options.topic, "What to show [all]")
        ->type_name("")
        ->check(CLI::IsMember(list_topics()));
    add_machine(command, options.machine);
    add_results(command, options.results);
}

void add_trace(CLI::App& app, Work& work) {
    CLI::App& group = *app.add_subcommand("trace", "Inspect and convert traces");
    group.require_subcommand(0, 1);
    const auto add = [&](const std::string& name, const std::string& help, auto function) {
        auto added = add_command<TraceCommandOptions>(group, name, help, function, work);
        add_input(added.first, added.second.input)->required();
        add_results(added.first, added.second.results);
        return added;
    };
    add("info", "Count what a trace holds, which also checks all of it", trace_info_command);
    add("dump", "Print a trace's instructions", trace_dump_command);
    auto [convert, options] =
        add("convert", "Write a trace in the native format", trace_convert_command);
    convert.add_option("OUTPUT", options.output, "A name that ends in .strata, or -")
        ->type_name("")
        ->required();
}

/// The innermost command that the line named.
const CLI::App& chosen(const CLI::App& app) {
    return app.get_subcommands().empty() ? app : chosen(*app.get_subcommands().front());
}

std::string full_name(const CLI::App& command) {
    const CLI::App* parent = command.get_parent();
    return (parent == nullptr ? "" : full_name(*parent) + " ") + command.get_name();
}

/// CLI11 lists every word that it had no use for; the first is the one to explain.
std::string explain_extra(const CLI::App& command, const std::string& word) {
    std::vector<std::string> known;
    for (const CLI::App* inner : command.get_subcommands({})) {
        known.push_back(inner->get_name());
    }
    for (const CLI::Option* option : command.get_options()) {
        known.push_back(option->get_name());
    }
    return "unexpected " + quote(word) + suggestion(word, known);
}

ExitStatus execute(int count, char** words) {
    CLI::App app("Strata, a trace-driven computer-architecture simulator", "strata");
    app.option_defaults()->take_last();
    app.set_version_flag("--version", "strata " + std::string(strata_version()));
    app.require_subcommand(0, 1);
    Work work;
    add_run(app, work);
    add_trace(app, work);
    add_list(app, work);
    try {
        app.parse(count, words);
    } catch (const CLI::Success& request) {
        app.exit(request);
        return ExitStatus::done;
    } catch (const CLI::ParseError& error) {
        const std::vector<std::string> extra = app.remaining(true);
        throw UsageError((extra.empty() ? error.what() : explain_extra(chosen(app), extra[0])) +
                         "\nRun `" + full_name(chosen(app)) + " --help` for the usage.");
    }
    if (!work) {
        std::cerr << app.help();
        return ExitStatus::bad_usage;
    }
    return work();
}

ExitStatus complain(const char* problem, ExitStatus status) {
    std::cerr << "strata: " << problem << '\n';
    return status;
}

ExitStatus guarded(int count, char** words) {
    try {
        return execute(count, words);
    } catch (const ReaderGone&) {
        return ExitStatus::done;
    } catch (const UsageError& error) {
        return complain(error.what(), ExitStatus::bad_usage);
    } catch (const std::bad_alloc&) {
        return complain("out of memory; make the machine's caches or window smaller",
                        ExitStatus::failed);
    } catch (const std::exception& error) {
        return complain(error.what(), ExitStatus::failed);
    }
}

} // namespace
} // namespace strata

int main(int count, char** words) {
    // A closed pipe or a file-size limit is then an error like any other, and leaves no stray file.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    return static_cast<int>(strata::guarded(count, words));
}
