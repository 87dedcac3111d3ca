#include <strata/experiments/sweep/grid.hpp>
#include <strata/experiments/sweep/values.hpp>
#include <strata/frontend/elf/executable.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/config/aliases.hpp>
#include <strata/system/config/setup.hpp>
#include <strata/system/plugins/loader.hpp>

#include <fmt/core.h>

#include <filesystem>

namespace strata::sweep {
namespace {

template <class Config>
void set_up_machine(Prepared& prepared, const std::string& machine,
                    const std::vector<Setting>& settings, const Policies& policies) {
    Setup<Config> setup = set_up<Config>(machine, settings, policies);
    prepared.resolved = std::move(setup.resolved);
    prepared.given = std::move(setup.given);
    prepared.unused = std::move(setup.unused);
    prepared.unused_warnings = std::move(setup.warnings);
    prepared.machine_files = std::move(setup.loaded.files);
    prepared.length = setup.config.length;
    prepared.config = std::move(setup.config);
}

void set_up_model(Prepared& prepared, const SweepSpec& spec, const std::string& input,
                  std::vector<Setting> settings) {
    std::error_code ignored;
    const bool kendall =
        spec.command == "queue" && !std::filesystem::is_regular_file(input, ignored);
    if (kendall) {
        settings.insert(settings.begin(), {"queue.kendall", input, "KENDALL"});
    }
    auto model = std::make_unique<experiments::ModelRun>(experiments::ModelJob{
        .model = kendall ? "" : input, .settings = settings, .allow_native = spec.allow_native});
    prepared.resolved = model->config();
    prepared.given = model->parameters().given_keys();
    prepared.unused = model->parameters().unused();
    prepared.unused_warnings = model->parameters().unused_warnings();
    prepared.files = model->files();
    prepared.config = std::move(model);
}

std::uint64_t lines_in(const Prepared& prepared) {
    std::uint64_t lines = 0;
    const auto add = [&lines](const std::vector<CacheConfig>& caches) {
        for (const CacheConfig& cache : caches) {
            lines += cache.geometry.lines();
        }
    };
    if (const auto* timed = std::get_if<RunConfig>(&prepared.config)) {
        add(timed->memory.caches);
    } else if (const auto* counted = std::get_if<CacheRunConfig>(&prepared.config)) {
        add(counted->counting.caches);
    }
    return lines;
}

ResultTable::Cell cell_of(const std::string& text, const Parameter* read) {
    if (read != nullptr) {
        if (const auto* count = std::get_if<std::uint64_t>(&read->value)) {
            return *count;
        }
        if (const auto* real = std::get_if<double>(&read->value)) {
            return *real;
        }
    }
    if (const auto real = parse_duration(text)) {
        return *real;
    }
    return text;
}

std::string text_of(const Parameter& parameter) {
    const auto* whole = std::get_if<std::string>(&parameter.value); // what is shown is cut short
    return whole != nullptr ? *whole : parameter.shown;
}

} // namespace

const Parameter* Prepared::find(std::string_view key) const {
    auto found = std::ranges::find(resolved, key, &Parameter::key);
    if (found == resolved.end()) {
        found = std::ranges::find(resolved, key_for(key), &Parameter::key);
    }
    return found == resolved.end() ? nullptr : &*found;
}

Grid::Grid(SweepSpec spec, Fingerprints& fingerprints)
    : spec_(std::move(spec)), fingerprints_(fingerprints) {
    for (const std::string& path : spec_.plugins) {
        load_plugin(path, policies_);
    }
    for (const Axis& axis : spec_.axes) {
        const auto set = std::ranges::find_if(spec_.settings, [&](const Setting& setting) {
            return setting.key == axis.key && setting.origin.starts_with("--");
        });
        if (std::ranges::count(spec_.axes, axis.key, &Axis::key) > 1 ||
            set != spec_.settings.end()) {
            throw UsageError(fmt::format(
                "{}: {} is {}; give all its values in one place", axis.origin, quote(axis.key),
                set == spec_.settings.end() ? "varied twice" : "also given by " + set->origin));
        }
    }
    spell_out_ranges();
    count_combinations();
}

/// Whether 4K is 4,096 or 4,000 is for the key to say, so the first point is asked.
void Grid::spell_out_ranges() {
    std::vector<Axis> axes = spec_.axes;
    for (Axis& axis : spec_.axes) {
        axis.values = {first_value(axis.values.at(0))};
    }
    for (Axis& axis : axes) {
        const auto is_size = [&] {
            try {
                const Prepared first = configure(0);
                if (const Parameter* key = first.find(axis.key); key && key->accepts != "text") {
                    return key->accepts.starts_with("a size") ||
                           key->accepts.starts_with("a power of two");
                }
            } catch (const Error&) {
                // That is told when the points are checked.
            }
            return axis.key.ends_with("size");
        };
        std::vector<std::string> values;
        for (const std::string& item : axis.values) {
            for (std::string& value :
                 values_of(item, axis.origin + ": " + axis.key, is_size, warnings_)) {
                values.push_back(std::move(value));
            }
        }
        axis.values = std::move(values);
    }
    spec_.axes = std::move(axes);
}

void Grid::count_combinations() {
    auto size = static_cast<double>(inputs());
    std::string factors = inputs() > 1 ? std::to_string(inputs()) : "";
    const Axis* leader = nullptr;
    for (const Axis& axis : spec_.axes) {
        if (axis.follows && leader == nullptr) {
            throw UsageError("--with goes together with the --vary before it, and there is none");
        }
        if (axis.follows && axis.values.size() != leader->values.size()) {
            throw Error(fmt::format("{}: {} has {} values and {} has {}; keys that go together "
                                    "need as many each",
                                    axis.origin, axis.key, axis.values.size(), leader->key,
                                    leader->values.size()));
        }
        if (!axis.follows) {
            leader = &axis;
            size *= static_cast<double>(axis.values.size());
            factors += fmt::format("{}{}", factors.empty() ? "" : " x ", axis.values.size());
        }
    }
    if (size > most_points) {
        throw Error(fmt::format("the grid has {} points ({}), and a sweep has at most {}; give "
                                "fewer values, or split it into several sweeps",
                                size < 1e15 ? format_count(static_cast<std::uint64_t>(size))
                                            : fmt::format("{:.3g}", size),
                                factors, format_count(most_points)));
    }
    combinations_ = static_cast<std::size_t>(size) / inputs();
}

std::string Grid::input_at(std::size_t index) const {
    std::string name = spec_.inputs[index / combinations_];
    for (std::size_t i = 1; spec_.mixes_inputs() && i < spec_.inputs.size(); ++i) {
        name += " + " + spec_.inputs[i];
    }
    return name;
}

std::vector<std::string> Grid::values_at(std::size_t index) const {
    std::vector<std::string> values(spec_.axes.size());
    for (std::size_t i = values.size(); i-- > 0;) {
        const Axis& axis = spec_.axes[i];
        values[i] = axis.values[index % axis.values.size()];
        index /= axis.follows ? 1 : axis.values.size();
    }
    return values;
}

std::string Grid::settings_at(std::size_t index) const {
    const std::vector<std::string> values = values_at(index);
    std::string text;
    for (std::size_t i = 0; i < values.size(); ++i) {
        text += fmt::format("{}{}={}", i == 0 ? "" : " ", spec_.axes[i].key, values[i]);
    }
    return text;
}

std::string Grid::name_at(std::size_t index) const {
    return spec_.axes.empty() ? input_at(index)
           : inputs() > 1     ? input_at(index) + " " + settings_at(index)
                              : settings_at(index);
}

Prepared Grid::configure(std::size_t index) const {
    std::string machine = spec_.machine.empty() ? "default" : spec_.machine;
    std::vector<Setting> settings = spec_.settings;
    const std::vector<std::string> values = values_at(index);
    for (std::size_t i = 0; i < values.size(); ++i) {
        const Axis& axis = spec_.axes[i];
        if (axis.key == "machine" && !spec_.is_of_models()) {
            machine = values[i];
        } else {
            settings.push_back({axis.key, values[i], axis.origin});
        }
    }
    Prepared prepared{.point = {.index = index}};
    const std::string& input = spec_.inputs[index / combinations_];
    if (spec_.is_of_models()) {
        set_up_model(prepared, spec_, input, std::move(settings));
        return prepared;
    }
    if (machine == "-") {
        throw UsageError(
            "a sweep reads its machine more than once; save it to a file, and name that");
    }
    (spec_.command == "run" ? set_up_machine<RunConfig>
     : spec_.command == "cache"
         ? set_up_machine<CacheRunConfig>
         : set_up_machine<BranchRunConfig>)(prepared, machine, settings, policies_);
    prepared.traces = spec_.mixes_inputs()
                          ? spec_.inputs
                          : std::vector(std::max<std::size_t>(spec_.cores, 1), input);
    prepared.files = prepared.traces;
    prepared.files.insert(prepared.files.end(), spec_.plugins.begin(), spec_.plugins.end());
    std::error_code ignored;
    for (const char* key : {"disk.drive", "sample.simpoints", "sample.weights"}) {
        if (const Parameter* named = prepared.find(key);
            named != nullptr && std::filesystem::is_regular_file(text_of(*named), ignored)) {
            prepared.files.push_back(text_of(*named));
        }
    }
    if (prepared.is_sampled() && spec_.cores != 0) {
        throw UsageError("sampling is for a single core; leave it out, or --cores");
    }
    prepared.machine = machine;
    prepared.settings = std::move(settings);
    return prepared;
}

void Grid::identify(Prepared& prepared) const {
    std::string all;
    const auto add = [&all](const auto&... parts) {
        ((all += fmt::format("{}", parts) + '\0'), ...);
    };
    const experiments::Reading& reading = spec_.reading;
    const ProgramOptions& program = reading.program;
    add(strata_version(), spec_.is_of_models() ? "sim" : spec_.command, spec_.cores, reading.format,
        reading.allow_truncated, program.start_at, program.region, program.arguments.size());
    std::ranges::for_each(program.arguments, add);
    for (const std::string& file : prepared.files) {
        add(fingerprints_.digest(file));
    }
    for (const Parameter& parameter : prepared.resolved) {
        add(parameter.key, text_of(parameter));
    }
    // A program sees its own name, and a result tells of its input's.
    add(std::filesystem::path(input_at(prepared.point.index)).filename().string());
    prepared.point.id = digest_of(all);
}

Prepared Grid::prepare(std::size_t index) const {
    Prepared prepared = configure(index);
    identify(prepared);
    Point& point = prepared.point;
    const std::vector<std::string> values = values_at(index);
    for (std::size_t i = 0; i < values.size(); ++i) {
        point.values.push_back(cell_of(values[i], prepared.find(spec_.axes[i].key)));
    }
    if (const Parameter* leads = prepared.find("run.precision_of")) {
        point.leads = text_of(*leads);
    }
    point.lines = lines_in(prepared);
    if (!spec_.is_of_models() && spec_.cores == 0 && !prepared.is_sampled()) {
        const RunLength& length = prepared.length;
        const Parameter* page = prepared.find("paging.page");
        point.stream = fmt::format("{} {} {}", index / combinations_, length.skip,
                                   page == nullptr ? "" : page->shown);
        if (Executable::is_elf(prepared.traces[0])) {
            point.stream += fmt::format(" {} {}", length.seed, length.goal());
        }
    }
    return prepared;
}

void Grid::check_unchanged(const Prepared& prepared) const {
    for (const std::string& file : prepared.files) {
        fingerprints_.check_unchanged(file);
    }
}

} // namespace strata::sweep
