#include <strata/experiments/results/saved_result.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/config/presets.hpp>
#include <strata/tools/output/progress.hpp>
#include <strata/tools/studies/compare_command.hpp>
#include <strata/tools/studies/difference.hpp>
#include <strata/tools/studies/machine_runs.hpp>
#include <strata/tools/studies/model_runs.hpp>
#include <strata/tools/studies/validation.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fmt/core.h>

#include <filesystem>

namespace strata::studies {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_operands = 26;

/// How to make a result.
struct Recipe {
    enum class Kind { saved, machine, model };

    Kind kind;
    std::string file;  ///< a result, a preset or machine file, or a model; empty for a queue
    std::string input; ///< of a machine; empty for that of the result which `file` is
    std::vector<Setting> settings;
};

bool is_file(const std::string& path) {
    std::error_code ignored;
    return fs::is_regular_file(path, ignored);
}

bool is_preset(const std::string& name) {
    return std::ranges::count(presets(), lower_case(name), &Preset::name) > 0;
}

bool is_json(const std::string& path) {
    FileState state;
    Input input = as_utf8(Input(open_file(path, state)));
    const std::string_view head = as_text(input.peek(256));
    return head.substr(std::min(head.find_first_not_of(" \t\r\n"), head.size())).starts_with('{');
}

bool is_machine(const std::string& file) {
    try {
        set_up<RunConfig>(file);
        return true;
    } catch (const Error&) {
        return false; // it is read as a model, which says what is wrong
    }
}

/// As in M/M/1 or E2/D/3/10.
bool is_kendall(const std::string& word) {
    const std::size_t slash = word.find('/');
    const std::size_t second = word.find('/', slash + 1);
    return slash != std::string::npos && second != std::string::npos && slash > 0 && slash <= 3 &&
           second - slash <= 4 && word.find('.') == std::string::npos;
}

/// "l2.size=1M l2.ways=16". A value may have spaces, as "uniform(1, 3)" and "p99 <= 1s" do.
std::vector<std::string> assignments_in(const std::string& word) {
    std::vector<std::string> all(1);
    int depth = 0;
    for (std::size_t at = 0; at < word.size(); ++at) {
        const char c = word[at];
        depth += c == '(' ? 1 : c == ')' ? -1 : 0;
        const std::size_t end = word.find_first_of(" ,=<>(", at + 1);
        const std::string_view key = std::string_view(word).substr(at + 1, end - at - 1);
        if ((c == ' ' || c == ',') && depth == 0 && end != std::string::npos && word[end] == '=' &&
            !key.empty() && (c == ' ' || key.find('.') != std::string_view::npos)) {
            all.back().erase(all.back().find_last_not_of(" ,") + 1);
            all.emplace_back();
        } else {
            all.back() += c;
        }
    }
    return all;
}

/// One operand, read and checked, and ready to be run if it has to be.
class Contender {
public:
    Contender(const Recipe& recipe, const CompareOptions& options) : recipe_(recipe) {
        if (recipe.kind == Recipe::Kind::saved) {
            load();
        } else if (recipe.kind == Recipe::Kind::machine) {
            set_up_machine(options);
        } else {
            set_up_model(options);
        }
    }

    const std::vector<std::string>& files() const { return files_; }

    /// How to make it again, with the settings in `word` on top.
    Recipe changed(const std::string& word) const {
        Recipe recipe = recipe_;
        if (saved_) {
            const bool model = !setting_of(*saved_, "model").empty();
            if ((!model && saved_->find("core.cycles") == nullptr) || !is_file(recipe.file)) {
                throw UsageError(fmt::format(
                    "{}: only a file from `strata run`, `queue` or `sim` can be run again with {}; "
                    "save that run too, and name its result",
                    display_name(recipe.file), quote(word)));
            }
            recipe.kind = model ? Recipe::Kind::model : Recipe::Kind::machine;
        }
        for (Setting& setting : settings_of(assignments_in(word), {})) {
            setting.origin = quote(word);
            recipe.settings.push_back(std::move(setting));
        }
        return recipe;
    }

    /// A new result goes through its JSON, so that it compares just as if it had been saved.
    Result result() {
        if (saved_) {
            return std::move(*saved_);
        }
        const Result made =
            command_ ? run_machine(*command_, *config_) : run_model(*source_, *study_).result;
        if (!made.outcome.fault.empty()) {
            throw Error(made.input.path + ": " + made.outcome.fault);
        }
        command_.reset();
        return parse_result(made.json(), recipe_.file);
    }

private:
    void load() {
        saved_ = load_result(recipe_.file);
        files_ = {recipe_.file};
        if (saved_->input.format == "sweep" || saved_->input.format == "comparison") {
            throw Error(fmt::format("{}: this {} holds several runs; `strata report` shows them, "
                                    "and `compare` takes the result of one run each",
                                    display_name(recipe_.file), saved_->input.format));
        }
    }

    std::vector<Setting> flags(const CompareOptions& options, std::vector<Setting> own,
                               const char* count_key) const {
        own.insert(own.end(), options.of_both.begin(), options.of_both.end());
        if (options.count) {
            own.push_back({count_key, std::to_string(*options.count), "-n"});
        }
        own.insert(own.end(), recipe_.settings.begin(), recipe_.settings.end());
        return own;
    }

    void set_up_machine(const CompareOptions& options) {
        if (!options.of_models.empty()) {
            throw UsageError(options.of_models[0].origin + " is for models; leave it out");
        }
        std::error_code ignored;
        if (recipe_.input == "-" || fs::is_fifo(recipe_.input, ignored)) {
            throw UsageError(display_name(recipe_.input) +
                             ": a pipe can be read only once, and "
                             "each machine needs it; save it to a file");
        }
        study_options_.machine = options.machine;
        study_options_.machine.machine = recipe_.file;
        study_options_.machine.flags = flags(options, options.machine.flags, "run.instructions");
        study_options_.input.path = recipe_.input;
        study_options_.input.program.output_to_errors = true;
        config_ = command_.emplace(study_options_).set_up<RunConfig>();
        files_ = command_->files();
    }

    void set_up_model(const CompareOptions& options) {
        if (!options.machine.flags.empty()) {
            throw UsageError(options.machine.flags[0].origin + " is for machines; leave it out");
        }
        source_.emplace(recipe_.file,
                        settings_of(options.machine.assignments,
                                    flags(options, options.of_models, "run.customers")));
        source_->may_run_natively = options.allow_native;
        study_ = prepare_model(*source_);
        files_ = source_->files();
    }

    Recipe recipe_;
    std::vector<std::string> files_;
    std::optional<Result> saved_;
    StudyOptions study_options_;
    std::optional<StudyCommand> command_;
    std::optional<RunConfig> config_;
    std::optional<ModelSource> source_;
    std::unique_ptr<ModelStudy> study_;
};

/// For an operand that is no change to the first.
Recipe recipe_for(const std::string& word, const CompareOptions& options) {
    std::error_code ignored;
    const bool exists = word == "-" || fs::exists(word, ignored);
    const std::string ending = lower_case(fs::path(word).extension().string());
    if (is_preset(word) && !is_file(word)) {
        if (options.on.empty()) {
            throw UsageError(fmt::format(
                "{} is a machine, and needs something to run: add --on TRACE", quote(word)));
        }
        return {Recipe::Kind::machine, word, options.on};
    }
    if (!exists && is_kendall(word)) {
        return {Recipe::Kind::model, "", "", {{"queue.kendall", word, quote(word)}}};
    }
    if (!exists) {
        std::vector<std::string> names;
        for (const Preset& preset : presets()) {
            names.emplace_back(preset.name);
        }
        throw Error(fmt::format("{}: there is no such file, and it is no preset, no queue such as "
                                "M/M/1 and no KEY=VALUE{}",
                                word, suggestion(word, names)));
    }
    if (!is_file(word) || word == "-" || ending == ".json" || is_json(word)) {
        return {Recipe::Kind::saved, word};
    }
    if (!options.on.empty()) {
        return {Recipe::Kind::machine, word, options.on};
    }
    if (ending == ".toml" && is_machine(word)) {
        throw UsageError(quote(word) + " is a machine, and needs something to run: add --on TRACE");
    }
    if (ending == ".toml" || ending == ".gps" || ending == ".gpss") {
        return {Recipe::Kind::model, word};
    }
    return {Recipe::Kind::machine, options.machine.machine, word};
}

void check_usage(const CompareOptions& options) {
    if (options.measured.empty() && options.operands.size() < 2) {
        throw UsageError("compare needs two things or more, or one with --measured DATA, as in\n"
                         "  strata compare before.json after.json\n"
                         "  strata compare default inorder --on TRACE\n"
                         "  strata compare model.toml KEY=VALUE");
    }
    if (options.operands.empty()) {
        throw UsageError(
            "--measured needs a model or its result: strata compare MODEL --measured DATA");
    }
    if (options.operands.size() > most_operands) {
        throw UsageError(fmt::format("compare takes at most {} results; `strata sweep` makes a "
                                     "table of more",
                                     most_operands));
    }
    if (options.measured.empty() && !(options.column + options.unit).empty()) {
        throw UsageError("--column and --unit describe the data of --measured; give that too");
    }
    if (!options.measured.empty() && options.statistics.size() > 1) {
        throw UsageError("--measured holds the values of one --statistic; give only that");
    }
}

/// All are checked before any is run.
std::deque<Contender> prepare(const CompareOptions& options) {
    std::deque<Contender> contenders;
    bool runs = false;
    bool uses_on = false;
    bool uses_machine = false;
    for (const std::string& word : options.operands) {
        std::error_code ignored;
        const bool change = word.find('=') != std::string::npos && !fs::exists(word, ignored) &&
                            !word.ends_with(".json");
        if (change && contenders.empty()) {
            throw UsageError(fmt::format("{} changes the first thing named, so name that before it",
                                         quote(word)));
        }
        Recipe recipe = change ? contenders[0].changed(word) : recipe_for(word, options);
        if (recipe.kind == Recipe::Kind::machine && recipe.input.empty()) {
            recipe.input = options.on;
        }
        runs |= recipe.kind != Recipe::Kind::saved;
        uses_on |= recipe.input == options.on;
        uses_machine |= recipe.input == word;
        contenders.emplace_back(recipe, options);
    }
    if (!runs && (options.count || !options.of_both.empty() || !options.of_models.empty() ||
                  !options.machine.settings().empty())) {
        throw UsageError("saved results are compared as they are, so no flag can change them; to "
                         "run one again with a change, write `strata compare RESULT KEY=VALUE`");
    }
    if (!options.on.empty() && !uses_on) {
        throw UsageError("--on gives the input for machines, and none is named; leave it out");
    }
    if (options.machine.machine != MachineOptions().machine && !uses_machine) {
        throw UsageError("-m gives the machine for traces, and none is named; leave it out");
    }
    return contenders;
}

/// Names head the columns of tables, so each has to be unlike the others.
std::string distinct(const std::string& word, const std::vector<NamedResult>& others) {
    std::string name = display_name(word);
    for (int copy = 2; name == "key" || name == "share" || name == "measured" ||
                       std::ranges::count(others, name, &NamedResult::name) > 0;
         ++copy) {
        name = fmt::format("{} ({})", display_name(word), copy);
    }
    return name;
}

void add_warnings(const NamedResult& named, Result& comparison) {
    for (const std::string& warning : named.result.warnings) {
        comparison.warnings.push_back(
            warning.starts_with(named.name) ? warning : named.name + ": " + warning);
    }
    if (named.result.partial) {
        comparison.warnings.push_back(named.name + ": the run was interrupted, and is partial");
    }
}

} // namespace

ExitStatus compare_command(const CompareOptions& options) {
    check_usage(options);
    std::deque<Contender> contenders = prepare(options);
    Result comparison{.input = {options.operands[0], "comparison"}};
    std::vector<std::string> files;
    for (const Contender& contender : contenders) {
        files.insert(files.end(), contender.files().begin(), contender.files().end());
    }
    std::optional<Measurements> measured;
    if (!options.measured.empty()) {
        files.push_back(options.measured);
        measured =
            read_measurements(options.measured, options.column, options.unit, comparison.warnings);
    }
    const std::atomic<bool>& interrupted = catch_interrupts();
    Outputs outputs(files);
    Report report(options.results, outputs);
    std::vector<NamedResult> results;
    for (Contender& contender : contenders) {
        results.push_back(
            {distinct(options.operands[results.size()], results), contender.result()});
        if (interrupted) {
            warn("interrupted; a part of one run cannot be compared with the whole of another");
            return ExitStatus::interrupted;
        }
        add_warnings(results.back(), comparison);
    }
    const Focus focus{options.statistics, options.all,
                      options.confidence.value_or(confidence_of(results[0].result))};
    const std::string text = measured ? validate(results, *measured, focus, comparison)
                                      : compare_results(results, focus, comparison);
    return report.deliver(comparison, text);
}

} // namespace strata::studies
