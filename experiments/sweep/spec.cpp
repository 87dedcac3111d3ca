#include <strata/experiments/models/prepared_model.hpp>
#include <strata/experiments/sweep/spec.hpp>
#include <strata/experiments/sweep/values.hpp>
#include <strata/frontend/elf/executable.hpp>
#include <strata/frontend/program.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/config/machine_file.hpp>
#include <strata/system/machine/machine.hpp>

#include <fmt/core.h>

#include <filesystem>

namespace strata::sweep {
namespace {

namespace fs = std::filesystem;

bool is_there(const fs::path& path) {
    std::error_code ignored;
    return fs::exists(path, ignored);
}

Axis axis_of(const std::string& key, const std::string& list, const std::string& origin) {
    if (trim(list).empty()) {
        throw UsageError(fmt::format("{}: {} has no values; write KEY=A,B,C or KEY=FIRST..LAST, as "
                                     "in l1d.size=4K..1M",
                                     origin, quote(key)));
    }
    return {key, split_list(list), origin};
}

/// Every key under `section`, without that prefix.
void read_section(Parameters& file, const std::string& section, std::size_t prefix,
                  std::vector<Setting>& settings) {
    for (const std::string& member : file.members(section)) {
        const std::string key = fmt::format("{}.{}", section, member);
        if (file.has(key)) {
            const std::string place = file.place_of(key);
            settings.push_back(
                {key.substr(prefix), file.text(key, "", ""), place.substr(0, place.size() - 2)});
        }
        read_section(file, key, prefix, settings);
    }
}

std::vector<Setting> section_of(Parameters& file, const std::string& section) {
    std::vector<Setting> settings;
    read_section(file, section, section.size() + 1, settings);
    return settings;
}

std::vector<std::string> list_of(Parameters& file, const std::string& key) {
    const std::string text = file.text(key, "", "");
    return text.empty() ? std::vector<std::string>() : split_list(text);
}

/// `together` is one list of keys, or a list of such lists. Each moves to its first key's place.
void bring_together(Parameters& file, std::vector<Axis>& axes) {
    std::vector<std::string> groups = list_of(file, "together");
    if (!groups.empty() && !file.peek("together").starts_with('[')) {
        groups = {file.peek("together")};
    }
    for (const std::string& group : groups) {
        std::string before;
        for (const std::string& key : split_list(group)) {
            const auto found = std::ranges::find(axes, key, &Axis::key);
            if (found == axes.end() || key == before || found->follows ||
                (found + 1 != axes.end() && found[1].follows)) {
                file.refuse("together", "names " + quote(key) +
                                            " twice, or though it is not under [vary]; list keys "
                                            "of [vary], each once");
            }
            if (!before.empty()) {
                Axis axis = *found;
                axis.follows = true;
                axes.erase(found);
                axes.insert(std::ranges::find(axes, before, &Axis::key) + 1, std::move(axis));
            }
            before = key;
        }
    }
}

/// The command line's values replace the file's for the same key.
std::vector<Axis> merged(std::vector<Axis> axes, const SweepSpec& spec) {
    for (const Axis& axis : spec.axes) {
        const auto same = std::ranges::find(axes, axis.key, &Axis::key);
        if (same == axes.end() || same->origin.starts_with("--")) {
            axes.push_back(axis);
        } else {
            *same = {axis.key, axis.values, axis.origin, same->follows};
        }
    }
    return axes;
}

bool is_kendall(const std::string& input) {
    const std::size_t bar = input.find('/');
    return std::ranges::count(input, '/') >= 2 && bar >= 1 && bar <= 4 && !is_there(input) &&
           std::isalpha(static_cast<unsigned char>(input[0])) != 0 &&
           input.find('.') == input.npos && !is_there(input.substr(0, bar));
}

StreamKind stream_in(const std::string& input, const SweepSpec& spec) {
    if (spec.reading.format.empty() && Executable::is_elf(input)) {
        const Executable checked(input);
        return StreamKind::instructions;
    }
    return open_input(input, {spec.reading.format, spec.reading.allow_truncated},
                      spec.reading.program)
        .traits()
        .kind;
}

std::string command_for(const std::string& input, const SweepSpec& spec) {
    if (is_kendall(input)) {
        return "queue";
    }
    const std::string extension = lower_case(fs::path(input).extension().string());
    for (const char* of_models : {".toml", ".json", ".gps", ".gpss"}) {
        if (extension == of_models && spec.reading.format.empty()) {
            return "sim";
        }
    }
    try {
        const StreamKind kind = stream_in(input, spec);
        return kind == StreamKind::instructions ? "run"
               : kind == StreamKind::references ? "cache"
                                                : "branch";
    } catch (const Error&) {
        try {
            const ModelSource model(input, {});
            for (const ModelKind& kind : model_kinds()) {
                if (!model.parameters.members(kind.section).empty()) {
                    return "sim";
                }
            }
        } catch (const Error&) {
            // It is no model either, and was more likely meant as a trace.
        }
        throw;
    }
}

void check_stream(const std::string& input, const SweepSpec& spec) {
    const StreamKind kind = stream_in(input, spec);
    const std::string suits = kind == StreamKind::references ? "cache" : "branch";
    if (kind != StreamKind::instructions && spec.command != suits) {
        throw Error(fmt::format("{}: this trace holds only {}; sweep it with --command {}", input,
                                name_of(kind), suits));
    }
}

void check_flags(const SweepSpec& spec) {
    const ProgramOptions& program = spec.reading.program;
    const bool models = spec.is_of_models();
    for (const auto& [flag, misplaced] :
         {std::pair{"--machine", models && !spec.machine.empty()},
          {"--plugin", models && !spec.plugins.empty()},
          {"--format", models && !spec.reading.format.empty()},
          {"--allow-truncated", models && spec.reading.allow_truncated},
          {"what follows --", models && !program.arguments.empty()},
          {"--start-at or --region", models && !program.function().empty()},
          {"--cores", spec.command != "run" && spec.cores != 0}}) {
        if (misplaced) {
            throw UsageError(fmt::format("{} means nothing to a sweep of `strata {}`; leave it out",
                                         flag, spec.command));
        }
    }
    if (spec.cores > Machine::most_cores) {
        throw UsageError(
            fmt::format("a machine has at most {} cores; lower --cores", Machine::most_cores));
    }
}

} // namespace

Axis parse_axis(const std::string& text, const std::string& flag) {
    const std::size_t equals = text.find('=');
    return axis_of(std::string(trim(text.substr(0, equals))),
                   equals == text.npos ? "" : text.substr(equals + 1), flag);
}

std::vector<std::string> take_in_study_file(SweepSpec& spec, SweepFocus& focus) {
    std::error_code ignored;
    if (spec.inputs.size() != 1 || !lower_case(spec.inputs[0]).ends_with(".toml") ||
        !fs::is_regular_file(spec.inputs[0], ignored)) {
        return {};
    }
    const fs::path path = spec.inputs[0];
    Parameters file;
    const LoadedMachine loaded = load_model(path, file);
    if (file.members("vary").empty() && !file.has("inputs")) {
        return {};
    }
    const auto beside = [&](const std::string& name) {
        return !name.empty() && is_there(path.parent_path() / name)
                   ? (path.parent_path() / name).string()
                   : name;
    };
    const auto unless_given = [&](std::string& value, const std::string& written) {
        value = value.empty() ? written : value;
    };
    std::vector<std::string> choices(commands.begin(), commands.end());
    choices.emplace_back("auto");
    const std::string command = file.choice("command", "auto", choices, "");
    unless_given(spec.command, command == "auto" ? "" : command);
    unless_given(spec.machine, beside(file.text("machine", "", "")));
    unless_given(spec.reading.format, file.text("format", "", ""));
    unless_given(spec.reading.program.region, file.text("region", "", ""));
    unless_given(spec.reading.program.start_at, file.text("start_at", "", ""));
    spec.inputs = list_of(file, "inputs");
    std::ranges::transform(spec.inputs, spec.inputs.begin(), beside);
    spec.reading.allow_truncated |= file.flag("allow_truncated", false, "");
    spec.skip_invalid |= file.flag("skip_invalid", false, "");
    const std::uint64_t cores = file.count64("cores", 0, {0, Machine::most_cores}, "");
    spec.cores = spec.cores == 0 ? cores : spec.cores;
    // A study may come from anyone, so it starts no program for this machine by itself.
    spec.reading.program.natively = spec.allow_native;
    for (auto [list, key] :
         {std::pair{&spec.reading.program.arguments, "arguments"}, {&focus.shown, "show"}}) {
        const std::vector<std::string> written = list_of(file, key);
        *list = list->empty() ? written : *list;
    }
    const SweepFocus aims{{}, file.text("maximize", "", ""), file.text("minimize", "", "")};
    if (focus.maximize.empty() && focus.minimize.empty()) {
        focus = {focus.shown, aims.maximize, aims.minimize};
    }
    const std::vector<Setting> settings = section_of(file, "set");
    spec.settings.insert(spec.settings.begin(), settings.begin(), settings.end());
    std::vector<Axis> axes;
    for (const Setting& setting : section_of(file, "vary")) {
        Axis& axis = axes.emplace_back(axis_of(setting.key, setting.value, setting.origin));
        if (axis.key == "machine") {
            std::ranges::transform(axis.values, axis.values.begin(), beside);
        }
    }
    bring_together(file, axes);
    spec.axes = merged(std::move(axes), spec);
    file.advise("a study has inputs, command, machine, together, show, [set] and [vary]");
    file.refuse_unread("", 0);
    return loaded.files;
}

void settle_command(SweepSpec& spec) {
    if (!spec.command.empty() && std::ranges::count(commands, spec.command) == 0) {
        throw UsageError("a sweep's command is run, cache, branch, queue or sim, and not " +
                         quote(spec.command));
    }
    for (const Axis& axis : spec.axes) {
        if (axis.values.empty()) {
            throw UsageError(axis.origin + ": " + quote(axis.key) + " has no values; give it some");
        }
    }
    std::vector<std::string>& inputs = spec.inputs;
    if (!inputs.empty() && spec.command.empty() && std::ranges::count(commands, inputs[0]) > 0 &&
        (inputs.size() > 1 || !is_there(inputs[0]))) {
        spec.command = inputs[0];
        inputs.erase(inputs.begin());
    }
    if (inputs.empty()) {
        const auto kendall = std::ranges::find(spec.axes, "queue.kendall", &Axis::key);
        if (kendall == spec.axes.end()) {
            throw UsageError("sweep needs a trace, a program, a queue, a model or a study file: "
                             "strata sweep INPUT --vary KEY=A,B,C -o FOLDER");
        }
        spec.command = "queue";
        inputs = {"queue"};
    }
    for (const std::string& input : inputs) {
        std::error_code ignored;
        if (input == "-" || (is_there(input) && !fs::is_regular_file(input, ignored))) {
            throw Error(fmt::format("{}: is no plain file, and a sweep reads its input more than "
                                    "once; save it to a file, and name that",
                                    display_name(input)));
        }
        if (!spec.mixes_inputs() && std::ranges::count(inputs, input) > 1) {
            throw UsageError(input + ": this input is given twice; leave one out");
        }
    }
    if (spec.command.empty()) {
        spec.command = command_for(inputs[0], spec);
    }
    if (spec.is_of_models()) {
        for (Setting& setting : spec.settings) {
            setting.key = setting.origin == "--instructions" ? "run.customers" : setting.key;
        }
    }
    check_flags(spec);
    for (std::size_t i = 0; !spec.is_of_models() && i < inputs.size(); ++i) {
        check_stream(inputs[i], spec);
    }
}

} // namespace strata::sweep
