#include <strata/experiments/results/output_file.hpp>
#include <strata/experiments/results/saved_result.hpp>
#include <strata/experiments/sweep/folder.hpp>
#include <strata/kernel/parallel.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/machine/machine.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <sys/file.h>
#include <unistd.h>

namespace strata::sweep {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

constexpr std::size_t largest_file = std::size_t{64} << 20;
constexpr std::size_t id_length = 16;
constexpr std::string_view temporary_prefix = ".strata-";

/// None if there is no such folder.
std::vector<std::string> names_in(const fs::path& folder) {
    std::vector<std::string> names;
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
        names.push_back(entry.path().filename());
    }
    std::sort(names.begin(), names.end());
    return names;
}

void make_folder(const fs::path& folder) {
    std::error_code failure;
    if (fs::create_directories(folder, failure); failure) {
        throw Error(fmt::format("{}: cannot make this folder: {}; check its path and permissions",
                                folder.string(), failure.message()));
    }
}

/// With nothing in it that a shell or a file system would mind.
std::string file_name_of(const Point& point, std::string_view name) {
    constexpr std::size_t longest = 150;
    std::string label(name.substr(0, longest));
    for (char& c : label) {
        const bool plain = std::isalnum(static_cast<unsigned char>(c)) != 0 ||
                           (&c != label.data() && (c == '.' || c == '=' || c == '-'));
        c = plain ? c : c == ' ' ? ',' : '_';
    }
    return label + "." + point.id + ".json";
}

std::string text_of(const Json& json, int indent = -1) {
    return json.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

/// Hands the file's JSON to `read`, once sure of its version.
template <class Read>
auto read_json(const fs::path& file, Read read) {
    const auto limit_depth = [&](int depth, auto /*event*/, const auto& /*value*/) {
        return depth < 8;
    };
    try {
        const Json json = Json::parse(read_text_file(file, largest_file), limit_depth);
        if (const std::int64_t found = json.at("version"); found > Folder::version) {
            throw Error(fmt::format("{}: the sweep has version {}, and this Strata reads up to {}; "
                                    "upgrade Strata",
                                    file.string(), found, Folder::version));
        }
        return read(json);
    } catch (const Json::exception& error) {
        const std::string_view reason = error.what();
        throw Error(fmt::format("{}: this is damaged, or no sweep's: {}; remove it, and give the "
                                "whole command again",
                                file.string(), reason.substr(reason.find(' ') + 1, 200)));
    }
}

Json json_of(const SweepSpec& spec) {
    const ProgramOptions& program = spec.reading.program;
    Json json{{"command", spec.command},
              {"inputs", spec.inputs},
              {"machine", spec.machine},
              {"set", Json::array()},
              {"vary", Json::array()},
              {"plugins", spec.plugins},
              {"format", spec.reading.format},
              {"allow_truncated", spec.reading.allow_truncated},
              {"arguments", program.arguments},
              {"start_at", program.start_at},
              {"region", program.region},
              {"cores", spec.cores},
              {"skip_invalid", spec.skip_invalid}};
    for (const Setting& setting : spec.settings) {
        json["set"].push_back({{"key", setting.key}, {"value", setting.value}});
    }
    for (const Axis& axis : spec.axes) {
        json["vary"].push_back(
            {{"key", axis.key}, {"values", axis.values}, {"with_previous", axis.follows}});
    }
    return json;
}

SweepSpec spec_of(const Json& json, const std::string& origin) {
    SweepSpec spec{.command = json.at("command"), .machine = json.at("machine")};
    ProgramOptions& program = spec.reading.program;
    json.at("inputs").get_to(spec.inputs);
    json.at("plugins").get_to(spec.plugins);
    json.at("format").get_to(spec.reading.format);
    json.at("allow_truncated").get_to(spec.reading.allow_truncated);
    json.at("arguments").get_to(program.arguments);
    json.at("start_at").get_to(program.start_at);
    json.at("region").get_to(program.region);
    json.at("cores").get_to(spec.cores);
    json.at("skip_invalid").get_to(spec.skip_invalid);
    for (const Json& setting : json.at("set")) {
        spec.settings.push_back({setting.at("key"), setting.at("value"), origin});
    }
    for (const Json& axis : json.at("vary")) {
        spec.axes.push_back({axis.at("key"), axis.at("values").get<std::vector<std::string>>(),
                             origin, axis.at("with_previous")});
    }
    if (spec.inputs.empty() || std::ranges::count(commands, spec.command) == 0 ||
        spec.cores > Machine::most_cores ||
        std::ranges::any_of(spec.axes, [](const Axis& axis) { return axis.values.empty(); })) {
        throw Error(origin + ": this is damaged; remove it, and give the whole command again");
    }
    return spec;
}

void read_result(const fs::path& file, Entry& entry, Notices& notices) {
    try {
        Result read = load_result(file);
        entry.result = {.warnings = std::move(read.warnings),
                        .stats = std::move(read.stats),
                        .intervals = std::move(read.intervals),
                        .exact = std::move(read.exact)};
        entry.status = Status::done;
        entry.file = "points/" + file.filename().string();
    } catch (const Error& error) {
        notices.add(std::string(error.what()) + "; that point counts as missing");
    }
}

} // namespace

Folder::Folder(std::string name, Notices& notices)
    : notices_(notices), name_(std::move(name)), path_(fs::absolute(name_)) {
    std::error_code ignored;
    if (name_ == "-" || (fs::exists(path_, ignored) && !fs::is_directory(path_, ignored))) {
        throw Error(name_ + ": this is no folder; -o names one, and --csv a file");
    }
    read_plan();
    const std::vector<std::string> names = names_in(path_);
    if (!plan_ && std::ranges::count(names, "sweep.lock") == 0 &&
        std::ranges::any_of(names, [](const std::string& each) { return each[0] != '.'; })) {
        throw Error(name_ + ": this folder holds other things than a sweep; name a new one");
    }
}

Folder::~Folder() {
    if (lock_ >= 0) {
        close(lock_);
    }
}

void Folder::read_plan() {
    if (std::error_code ignored; !fs::exists(path_ / "plan.json", ignored)) {
        return;
    }
    plan_ = read_json(path_ / "plan.json", [this](const Json& json) {
        SavedPlan plan{spec_of(json.at("study"), name_ + "/plan.json"),
                       {json.at("show").get<std::vector<std::string>>(), json.at("maximize"),
                        json.at("minimize")},
                       path_ / json.at("directory").get<std::string>()};
        for (const auto& [file, print] : json.at("files").items()) {
            plan.files[file] = {print.at("stamp"), print.at("digest")};
        }
        return plan;
    });
}

void Folder::lock() {
    make_folder(path_);
    lock_ = open((path_ / "sweep.lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock_ < 0) {
        throw Error(fmt::format("{}: cannot write: {}; check the folder's permissions and space",
                                name_, system_reason()));
    }
    if (flock(lock_, LOCK_EX | LOCK_NB) != 0) {
        if (errno == EWOULDBLOCK) {
            throw Error(name_ + ": another sweep is writing this folder; wait for it, watch it "
                                "with --status, or name another folder");
        }
        notices_.add(
            fmt::format("{}: this file system has no locks ({}), so start no other sweep here",
                        name_, system_reason()));
    }
    read_plan();
}

bool Folder::has_plan_of(const SweepSpec& spec) const {
    std::error_code ignored;
    return plan_ && text_of(json_of(plan_->spec)) == text_of(json_of(spec)) &&
           fs::equivalent(plan_->directory, ".", ignored);
}

void Folder::write_plan(const SweepSpec& spec, const SweepFocus& focus,
                        const Fingerprints& fingerprints) {
    Json json{{"version", version},
              {"directory", fs::relative(fs::current_path(), path_).string()},
              {"study", json_of(spec)},
              {"show", focus.shown},
              {"maximize", focus.maximize},
              {"minimize", focus.minimize},
              {"files", Json::object()}};
    for (const auto& [file, print] : fingerprints.files()) {
        json["files"][file] = {{"stamp", print.stamp}, {"digest", print.digest}};
    }
    write(path_ / "plan.json", text_of(json, 2));
}

std::size_t Folder::read_points(std::vector<Entry>& entries, unsigned threads) const {
    const fs::path points = path_ / "points";
    std::multimap<std::string, std::string> results; // by id; a damaged one may have a twin
    std::set<std::string> failures;
    for (const std::string& name : names_in(points)) {
        const std::string stem = fs::path(name).stem();
        if (name.ends_with(".json") && stem.size() >= id_length) {
            results.emplace(stem.substr(stem.size() - id_length), name);
        } else if (name.ends_with(".failed")) {
            failures.insert(stem);
        }
    }
    in_parallel(entries.size(), threads, [&](std::size_t i) {
        Entry& entry = entries[i];
        const std::string& id = entry.point.id;
        if (entry.status == Status::done) {
            return;
        }
        entry = {entry.point};
        for (auto [at, end] = results.equal_range(id); at != end && entry.file.empty(); ++at) {
            read_result(points / at->second, entry, notices_);
        }
        if (entry.file.empty() && failures.contains(id)) {
            entry.status = Status::failed;
            entry.error = read_text_file(points / (id + ".failed"), largest_file);
            entry.error.erase(entry.error.find_last_not_of('\n') + 1);
        }
    });
    for (const Entry& entry : entries) {
        results.erase(entry.point.id);
    }
    return results.size();
}

void Folder::save(const Point& point, const std::string& name, const Result& result) {
    write(path_ / "points" / file_name_of(point, name), result.json());
}

void Folder::save_failure(const Point& point, const std::string& error) {
    write(path_ / "points" / (point.id + ".failed"), error + "\n");
}

void Folder::forget_failure(const Point& point) const {
    std::error_code ignored;
    fs::remove(path_ / "points" / (point.id + ".failed"), ignored);
}

void Folder::write_table(const Result& table) {
    write(path_ / "sweep.json", table.json());
    write(path_ / "sweep.csv", table.csv());
}

void Folder::remove_table() const {
    std::error_code ignored;
    fs::remove(path_ / "sweep.json", ignored);
    fs::remove(path_ / "sweep.csv", ignored);
}

void Folder::remove_temporary_files() const {
    for (const fs::path& folder : {path_, path_ / "points"}) {
        for (const std::string& name : names_in(folder)) {
            if (std::error_code ignored; name.starts_with(temporary_prefix)) {
                fs::remove(folder / name, ignored);
            }
        }
    }
}

std::vector<Submission> Folder::submissions() const {
    std::vector<Submission> all;
    for (const fs::path name : names_in(slurm_path())) {
        if (const auto number = parse_decimal(name.stem().string());
            number && name.extension() == ".json") {
            all.push_back(submission(*number));
        }
    }
    std::ranges::sort(all, {}, &Submission::number);
    return all;
}

Submission Folder::submission(std::size_t number) const {
    return read_json(slurm_path() / fmt::format("{}.json", number), [number](const Json& json) {
        Submission read{number, json.at("job"), json.at("cluster"), json.at("user")};
        json.at("options").get_to(read.options);
        for (const Json& task : json.at("tasks")) {
            read.tasks.emplace_back();
            for (const Json& item : task) {
                read.tasks.back().push_back({item.at("index"), item.at("id")});
            }
        }
        return read;
    });
}

void Folder::write_submission(const Submission& submission) {
    Json json{
        {"version", version},      {"job", submission.job},         {"cluster", submission.cluster},
        {"user", submission.user}, {"options", submission.options}, {"tasks", Json::array()}};
    for (const auto& task : submission.tasks) {
        Json& items = json["tasks"].emplace_back(Json::array());
        for (const Submission::Item& item : task) {
            items.push_back({{"index", item.index}, {"id", item.id}});
        }
    }
    write(slurm_path() / fmt::format("{}.json", submission.number), text_of(json));
}

void Folder::write(const fs::path& file, std::string_view text) {
    make_folder(file.parent_path());
    OutputFile output(file);
    output.write(text);
    output.commit();
}

} // namespace strata::sweep
