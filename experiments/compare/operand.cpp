#include <strata/experiments/compare/difference.hpp>
#include <strata/experiments/compare/operand.hpp>
#include <strata/experiments/results/saved_result.hpp>
#include <strata/experiments/runs/trace_inputs.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/config/presets.hpp>
#include <strata/system/sampling/sample_plan.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fmt/core.h>

#include <filesystem>

namespace strata::experiments {
namespace {

namespace fs = std::filesystem;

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

} // namespace

Recipe recipe_for(const std::string& word, const CompareJob& job) {
    std::error_code ignored;
    const bool exists = word == "-" || fs::exists(word, ignored);
    const std::string ending = lower_case(fs::path(word).extension().string());
    if (is_preset(word) && !is_file(word)) {
        if (job.on.empty()) {
            throw UsageError(fmt::format(
                "{} is a machine, and needs something to run: add --on TRACE", quote(word)));
        }
        return {Recipe::Kind::machine, word, job.on};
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
    if (!job.on.empty()) {
        return {Recipe::Kind::machine, word, job.on};
    }
    if (ending == ".toml" && is_machine(word)) {
        throw UsageError(quote(word) + " is a machine, and needs something to run: add --on TRACE");
    }
    if (ending == ".toml" || ending == ".gps" || ending == ".gpss") {
        return {Recipe::Kind::model, word};
    }
    return {Recipe::Kind::machine, job.machine, word};
}

Operand::Operand(const Recipe& recipe, const CompareJob& job) : recipe_(recipe) {
    if (recipe.kind == Recipe::Kind::saved) {
        load();
    } else {
        files_ =
            experiment_.emplace(is_model() ? Job(model_job(job)) : Job(machine_job(job))).files();
    }
}

Recipe Operand::changed(const std::string& word) const {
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
    for (const std::string& assignment : assignments_in(word)) {
        Setting setting = parse_assignment(assignment);
        setting.origin = quote(word);
        recipe.settings.push_back(std::move(setting));
    }
    return recipe;
}

Result Operand::result(const Control& control) {
    if (!experiment_) {
        return std::move(saved_).value_or(Result());
    }
    const Result made = experiment_->run(control);
    require_no_fault(made);
    experiment_.reset();
    return parse_result(made.json(), recipe_.file);
}

void Operand::load() {
    saved_ = load_result(recipe_.file);
    files_ = {recipe_.file};
    if (saved_->input.format == "sweep" || saved_->input.format == "comparison") {
        throw Error(fmt::format("{}: this {} holds several runs; `strata report` shows them, "
                                "and `compare` takes the result of one run each",
                                display_name(recipe_.file), saved_->input.format));
    }
}

Settings Operand::settings(const CompareJob& job, const Settings& of_its_kind,
                           const char* count_key) const {
    Settings all = job.settings;
    all.insert(all.end(), of_its_kind.begin(), of_its_kind.end());
    if (job.count) {
        all.push_back({count_key, std::to_string(*job.count), "-n"});
    }
    all.insert(all.end(), recipe_.settings.begin(), recipe_.settings.end());
    return all;
}

RunJob Operand::machine_job(const CompareJob& job) const {
    if (!job.model_settings.empty()) {
        throw UsageError(job.model_settings[0].origin + " is for models; leave it out");
    }
    std::error_code ignored;
    if (recipe_.input == "-" || fs::is_fifo(recipe_.input, ignored)) {
        throw UsageError(
            display_name(recipe_.input) +
            ": a pipe can be read only once, and each machine needs it; save it to a file");
    }
    RunJob run{.machine = recipe_.file,
               .settings = settings(job, job.machine_settings, "run.instructions"),
               .plugins = job.plugins,
               .reading = job.reading};
    if (!recipe_.input.empty()) {
        run.inputs = {recipe_.input};
    }
    run.reading.program.output_to_errors = true;
    return run;
}

ModelJob Operand::model_job(const CompareJob& job) const {
    if (!job.machine_settings.empty()) {
        throw UsageError(job.machine_settings[0].origin + " is for machines; leave it out");
    }
    return {.model = recipe_.file,
            .settings = settings(job, job.model_settings, "run.customers"),
            .allow_native = job.allow_native};
}

} // namespace strata::experiments
