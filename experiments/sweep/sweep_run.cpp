#include <strata/experiments/sweep/runner.hpp>
#include <strata/experiments/sweep/sweep_run.hpp>
#include <strata/kernel/parallel.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/config/aliases.hpp>

#include <fmt/core.h>
#include <unistd.h>

#include <thread>

namespace strata::sweep {
namespace {

namespace fs = std::filesystem;
using Action = experiments::SweepJob::Action;

/// Makes `folder` the working one for as long as it lives, unless that is empty.
class WorkingFolder {
public:
    explicit WorkingFolder(const fs::path& folder)
        : home_(folder.empty() ? fs::path() : fs::current_path()) {
        if (!folder.empty() && chdir(folder.c_str()) != 0) {
            throw Error(fmt::format("{}: the sweep was started here, and it cannot be entered: {}; "
                                    "give the whole command again",
                                    folder.string(), system_reason()));
        }
    }
    WorkingFolder(const WorkingFolder&) = delete;
    WorkingFolder& operator=(const WorkingFolder&) = delete;
    ~WorkingFolder() {
        if (std::error_code ignored; !home_.empty()) {
            fs::current_path(home_, ignored);
        }
    }

private:
    fs::path home_;
};

/// Refuses what would change the folder's own sweep, which is then to be given whole.
void take_saved_plan(experiments::SweepJob& job, const Folder& folder) {
    const SweepSpec given = job.spec;
    const ProgramOptions& program = given.reading.program;
    if (!given.machine.empty() || !given.settings.empty() || !given.command.empty() ||
        !given.reading.format.empty() || given.reading.allow_truncated || given.cores != 0 ||
        given.skip_invalid || job.together || !program.function().empty() ||
        !program.arguments.empty()) {
        throw UsageError("with no input, the sweep of " + folder.name() +
                         " goes on as it was; to change it, give its inputs and --vary too");
    }
    const SavedPlan& plan = *folder.plan();
    job.spec = plan.spec;
    // A folder may come from anyone, so it runs no code for this machine by itself.
    job.spec.allow_native = job.spec.reading.program.natively = given.allow_native;
    if (given.plugins != plan.spec.plugins && (!given.plugins.empty() || !given.allow_native)) {
        throw UsageError(folder.name() + ": its sweep has other plug-ins than this line; give "
                                         "the same --plugin, or none and --allow-native");
    }
    SweepFocus& focus = job.focus;
    if (focus.shown.empty() && focus.maximize.empty() && focus.minimize.empty()) {
        focus = plan.focus;
    }
}

/// The keys that have no effect at any of the points that it is shown.
class UnusedKeys {
public:
    void add(const Prepared& point) {
        if (!std::exchange(has_points_, true)) {
            keys_ = point.unused;
            warnings_ = point.unused_warnings;
        }
        std::erase_if(keys_, [&](const auto& each) { return !point.unused.contains(each.first); });
        std::erase_if(warnings_, [&](const std::string& warning) {
            return std::ranges::count(point.unused_warnings, warning) == 0;
        });
    }

    /// Refuses an axis whose points would all be equal, and warns of the other keys.
    void report(const std::vector<Axis>& axes, Notices& notices) const {
        for (const Axis& axis : axes) {
            const auto found = keys_.find(keys_.contains(axis.key) ? axis.key : key_for(axis.key));
            if (found != keys_.end()) {
                throw Error(fmt::format("{}: {} has no effect, since {}; vary another key, or "
                                        "change that. No point was run.",
                                        axis.origin, axis.key, found->second));
            }
        }
        for (const std::string& warning : warnings_) {
            notices.add(warning);
        }
    }

private:
    bool has_points_ = false;
    std::map<std::string, std::string> keys_;
    std::vector<std::string> warnings_;
};

/// Checks every point before any runs.
std::vector<Entry> check_points(const Grid& grid, unsigned threads, std::set<std::string>& files,
                                UnusedKeys& unused, Notices& notices) {
    std::vector<Entry> entries(grid.size());
    std::mutex guard;
    in_parallel(entries.size(), threads, [&](std::size_t index) {
        try {
            Prepared prepared = grid.prepare(index);
            entries[index].point = std::move(prepared.point);
            const std::lock_guard lock(guard);
            unused.add(prepared);
            files.insert(prepared.files.begin(), prepared.files.end());
            files.insert(prepared.machine_files.begin(), prepared.machine_files.end());
        } catch (const UsageError&) {
            throw;
        } catch (const Error& error) {
            entries[index].error =
                fmt::format("{}\nThat is at {}.", error.what(), grid.name_at(index));
            if (!grid.spec().skip_invalid) {
                throw Error(entries[index].error + " No point was run.");
            }
        }
    });
    const auto is_invalid = [](const Entry& entry) { return !entry.error.empty(); };
    if (const auto first = std::ranges::find_if(entries, is_invalid); first != entries.end()) {
        const std::string error = first->error;
        const std::size_t invalid = std::erase_if(entries, is_invalid);
        if (entries.empty()) {
            throw Error(error + " No point is valid.");
        }
        notices.add(fmt::format("{} left out as invalid, the first for {}",
                                count_of_points(invalid), error));
    }
    return entries;
}

} // namespace

std::string count_of_points(std::size_t count) {
    return format_count(count) + (count == 1 ? " point" : " points");
}

SweepRun::TemporaryFolder::TemporaryFolder()
    : path(fs::temp_directory_path() / "strata-sweep-XXXXXX") {
    if (mkdtemp(path.data()) == nullptr) {
        throw Error(fmt::format("{}: cannot make this folder: {}; name one for the sweep", path,
                                system_reason()));
    }
}

SweepRun::TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    fs::remove_all(path, ignored);
}

SweepRun::SweepRun(experiments::SweepJob job) : job_(std::move(job)) {
    SweepSpec& spec = job_.spec;
    check_options(job_.slurm);
    if (job_.folder.empty() && job_.action != Action::run) {
        throw UsageError("a sweep on a cluster needs a folder to keep its points in; name one");
    }
    folder_ = std::make_unique<Folder>(
        job_.folder.empty() ? temporary_.emplace().path : job_.folder, notices_);
    const std::optional<SavedPlan>& plan = folder_->plan();
    const bool starts = job_.action == Action::run || job_.action == Action::submit;
    if (!plan && (!starts || !job_.task.empty())) {
        throw Error(folder_->name() +
                    ": there is no sweep here; name the folder that -o was given");
    }
    if (plan && spec.inputs.empty() && spec.axes.empty()) {
        directory_ = plan->directory;
    }
    const WorkingFolder working(directory_);

    std::set<std::string> files;
    if (!directory_.empty()) {
        take_saved_plan(job_, *folder_);
    } else {
        std::ranges::copy(take_in_study_file(spec, job_.focus), std::inserter(files, files.end()));
        for (std::size_t i = 1; job_.together && i < spec.axes.size(); ++i) {
            spec.axes[i].follows = true;
        }
        settle_command(spec);
    }
    fingerprints_ = std::make_unique<Fingerprints>(plan ? plan->files : Fingerprints::Files());
    grid_ = std::make_unique<const Grid>(spec, *fingerprints_);
    for (const std::string& warning : grid_->warnings()) {
        notices_.add(warning);
    }
    if (!job_.task.empty()) {
        return;
    }
    job_.threads = thread_count(job_.threads);
    UnusedKeys unused;
    entries_ = check_points(*grid_, job_.threads, files, unused, notices_);
    // A folder that an earlier Strata made with such an axis still has to open.
    unused.report(directory_.empty() ? spec.axes : std::vector<Axis>(), notices_);
    open_folder();
    files_ = {folder_->path() / "plan.json", folder_->path() / "sweep.lock"};
    for (const std::string& file : files) {
        files_.push_back(fs::absolute(file));
    }
}

void SweepRun::open_folder() {
    Folder& folder = *folder_;
    const bool writes = job_.action != Action::status && job_.action != Action::cancel;
    if (writes) {
        folder.lock();
    }
    foreign_points_ = look();
    const bool joins = job_.action != Action::run && folder.has_plan_of(grid_->spec());
    if (writes && !queue_.empty() && !joins) {
        throw Error(fmt::format("{}: Slurm is writing this folder, in {}; wait for that, or end "
                                "it with `strata sweep -o {} --cancel`",
                                folder.name(), queue_.jobs(), folder.name()));
    }
    const std::optional<SavedPlan>& plan = folder.plan();
    for (const auto& [file, print] : fingerprints_->files()) {
        if (plan && plan->files.contains(file) && plan->files.at(file).digest != print.digest) {
            notices_.add(file + " has changed, so the earlier points that read it no longer count");
        }
    }
    if (writes && queue_.empty()) {
        folder.remove_temporary_files();
    }
}

std::size_t SweepRun::count(Status status) const {
    return std::ranges::count(entries_, status, &Entry::status);
}

/// Brings the entries up to date, and returns how many other points the folder has. The queue is
/// asked first, so that a task which ends meanwhile is not taken for lost.
std::size_t SweepRun::look() {
    queue_ = ask_queue(*folder_);
    const std::size_t others = folder_->read_points(entries_, job_.threads);
    for (Entry& entry : entries_) {
        if (entry.status == Status::missing && queue_.points.contains(entry.point.id)) {
            entry.status = queue_.points.at(entry.point.id);
        }
    }
    return others;
}

Result SweepRun::run(const Control& control, const experiments::Observers& observers) {
    const WorkingFolder working(directory_);
    notices_.send_to(observers.on_warning);
    Control counted = control;
    counted.threads = thread_count(control.threads);
    Result result;
    if (job_.task.empty()) {
        result = carry_out(counted);
    } else {
        run_task(counted);
        result.partial = control.interrupted();
    }
    result.warnings.insert(result.warnings.begin(), notices_.kept().begin(), notices_.kept().end());
    return result;
}

Result SweepRun::carry_out(const Control& control) {
    const bool runs = job_.action == Action::run || job_.action == Action::submit;
    if (job_.action == Action::cancel) {
        cancel(queue_);
        news_ = queue_.empty() ? "Slurm has no job of this folder.\n"
                               : "Cancelled Slurm " + queue_.jobs() + ".\n";
        look();
    } else if (job_.action != Action::status) {
        folder_->remove_table();
        folder_->write_plan(grid_->spec(), job_.focus, *fingerprints_);
    }
    if (runs) {
        kept_ = count(Status::done);
        run_missing(control);
    }

    table_ = std::make_unique<const Table>(*grid_, entries_, job_.focus);
    Result result = table_->result();
    concluded_ = job_.action == Action::collect || (runs && queue_.empty());
    if (concluded_) {
        folder_->write_table(result);
    }
    if (concluded_ && queue_.empty() && count(Status::done) == entries_.size()) {
        std::error_code ignored;
        fs::remove_all(folder_->slurm_path(), ignored);
    }
    return result;
}

/// Failed points are tried again.
void SweepRun::run_missing(const Control& control) {
    std::vector<Point> wanted;
    std::set<std::string> ids; // two spellings of one value are one point
    for (const Entry& entry : entries_) {
        if ((entry.status == Status::missing || entry.status == Status::failed) &&
            ids.insert(entry.point.id).second) {
            folder_->forget_failure(entry.point);
            wanted.push_back(entry.point);
        }
    }
    if (job_.action == Action::run) {
        run_points(*grid_, wanted, *folder_, control);
    } else if (!wanted.empty()) {
        news_ = submit(*grid_, wanted, job_.slurm, *folder_);
    }
    look();
    if (job_.action == Action::submit && job_.slurm.wait) {
        if (on_submitted) {
            on_submitted(std::exchange(news_, ""));
        }
        wait_for_queue(control);
    }
}

/// Slurm is asked ever more rarely, as a cluster's keepers would wish.
void SweepRun::wait_for_queue(const Control& control) {
    const std::size_t before = count(Status::done);
    for (int naps = 5; !queue_.empty() && !control.interrupted(); naps = std::min(naps + 1, 150)) {
        for (int nap = 0; nap < naps && !control.interrupted(); ++nap) {
            const std::size_t ended = count(Status::done) + count(Status::failed) - before;
            if (control.on_progress) {
                control.on_progress(ended, ratio(ended, entries_.size() - before));
            }
            std::this_thread::sleep_for(std::chrono::milliseconds(100));
        }
        look();
    }
}

/// One task of a job array. It takes no lock, as it writes only its own points.
void SweepRun::run_task(const Control& control) {
    const std::string& task = job_.task;
    const Grid& grid = *grid_;
    Folder& folder = *folder_;
    const std::size_t colon = std::min(task.find(':'), task.size() - 1);
    const auto number = parse_count(task.substr(0, colon));
    const auto index = parse_count(task.substr(colon + 1));
    const Submission array = number ? folder.submission(*number) : Submission();
    if (!index || *index >= array.tasks.size()) {
        throw UsageError("--task: " + quote(task) + " is no task of this folder's submissions");
    }
    std::vector<Entry> entries;
    for (const Submission::Item& item : array.tasks[*index]) {
        Point point{item.index % grid.size(), item.id};
        try {
            point.stream = grid.prepare(point.index).point.stream;
        } catch (const Error&) {
            // Its run says so again, and that is kept as its failure.
        }
        entries.push_back({point});
    }
    folder.read_points(entries, 1);
    std::vector<Point> wanted;
    for (const Entry& entry : entries) {
        if (entry.status != Status::done) {
            wanted.push_back(entry.point);
        }
    }
    run_points(grid, wanted, folder, control);
    folder.read_points(entries, 1);
    for (const Entry& entry : entries) {
        if (entry.status == Status::failed) {
            throw Error(grid.name_at(entry.point.index) + ": " + entry.error);
        }
    }
}

} // namespace strata::sweep
