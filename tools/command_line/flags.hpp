/// How commands and their flags are declared. Only this folder sees CLI11.
#pragma once

#include <strata/kernel/quantity.hpp>
#include <strata/tools/commands/options.hpp>

#include <CLI/CLI.hpp>

namespace strata {

/// What the chosen command does, once the whole line has been parsed.
using Work = std::function<ExitStatus()>;
using Words = std::vector<std::string>;

/// ChampSim's and gem5's names for the lengths of a run, which follow Strata's own.
inline constexpr const char* warmup_aliases = ",--warmup-instructions,--warmup-insts";
inline constexpr const char* measured_aliases = ",--simulation-instructions,--maxinsts";

inline void add_count(CLI::App& command, const std::string& flag,
                      std::optional<std::uint64_t>& count, std::uint64_t least,
                      const std::string& help) {
    const std::string from_long = flag.substr(flag.find("--"));
    const auto store = [&count, name = from_long.substr(0, from_long.find(',')),
                        least](const std::string& text) {
        count = parse_count(text);
        if (!count || *count < least) {
            throw UsageError(name + ": " + quote(text) + " is not a count from " +
                             std::to_string(least) + " up; write 1000, 500K or 10M");
        }
    };
    command.add_option_function<std::string>(flag, store, help)->type_name("N");
}

/// A flag with a value that is short for setting a key.
inline void add_setting(CLI::App& command, std::vector<Setting>& settings, const std::string& flag,
                        const std::string& type, const std::string& key, const std::string& help,
                        const std::string& aliases = {}) {
    const auto store = [&settings, key, flag](const std::string& text) {
        settings.push_back({key, text, flag.substr(flag.rfind("--"))});
    };
    command.add_option_function<std::string>(flag + aliases, store, help)->type_name(type);
}

inline void add_switch(CLI::App& command, std::vector<Setting>& settings, const std::string& flag,
                       const std::string& key, const std::string& help) {
    command.add_flag_callback(
        flag,
        [&settings, key, flag] {
            settings.push_back({key, "true", flag});
        },
        help);
}

inline void add_results(CLI::App& command, ResultOptions& options) {
    command.add_option("--json", options.json, "Write JSON; - is standard output")
        ->type_name("FILE");
    command.add_option("--csv", options.csv, "Write CSV; - is standard output")->type_name("FILE");
    command.add_option("--html", options.html, "Write a page with charts; - is standard output")
        ->type_name("FILE");
}

/// A flag that may be given many times, with one value each.
inline CLI::Option* add_repeated(CLI::App& command, const std::string& flag, Words& words,
                                 const std::string& type, const std::string& help) {
    return command.add_option(flag, words, help)
        ->type_name(type)
        ->allow_extra_args(false)
        ->take_all();
}

/// `listing` is the command that shows the keys.
inline void add_assignments(CLI::App& command, Words& assignments, const std::string& listing) {
    add_repeated(command, "--set", assignments, "KEY=VALUE", "Change a key; see `" + listing + "`");
}

inline void add_plugins(CLI::App& command, Words& plugins) {
    add_repeated(command, "--plugin", plugins, "FILE",
                 "Load a policy, prefetcher or predictor: C++ source or a shared library");
}

inline void add_shown(CLI::App& command, Words& names) {
    add_repeated(command, "--show", names, "NAMES",
                 "Show these statistics, and lead with the first")
        ->delimiter(',');
}

inline void add_threads(CLI::App& command, std::optional<std::uint64_t>& threads,
                        const std::string& jobs) {
    add_count(command, "-j,--threads", threads, 1, "Work on N " + jobs + " at a time [all cores]");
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

/// `run`, `cache`, `dinero`, `branch`, `record` and `trace`. `after` holds the words after `--`.
void add_machine_commands(CLI::App& app, Work& work, const Words& after);

/// `queue`, `sim`, `fit` and `random`.
void add_model_commands(CLI::App& app, Work& work);

void add_sweep(CLI::App& app, Work& work, const Words& after);
void add_compare(CLI::App& app, Work& work);
void add_report(CLI::App& app, Work& work);
void add_lab(CLI::App& app, Work& work);
void add_list(CLI::App& app, Work& work);

/// In roff.
std::string manual_page(const CLI::App& app);

} // namespace strata
