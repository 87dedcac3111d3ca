#include <strata/experiments/sweep/runner.hpp>
#include <strata/experiments/sweep/slurm.hpp>
#include <strata/frontend/native/spawn.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <sstream>

namespace strata::sweep {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

class NotInstalled : public Error {
public:
    using Error::Error;
};

/// Runs one of Slurm's commands, and returns its output. `notices` takes what else it says.
std::string call(const Words& words, Notices* notices = nullptr) {
    const auto ended = run_to_end(words, "SQUEUE_"); // these would hide some of the queue
    if (!ended) {
        throw NotInstalled(fmt::format("cannot run {}: {}", words[0], system_reason()));
    }
    if (!ended->succeeded) {
        const std::string& said = ended->errors.empty() ? ended->output : ended->errors;
        throw Error(
            fmt::format("{} failed{}", words[0], said.empty() ? "" : ", and said:\n" + said));
    }
    if (notices != nullptr && !ended->errors.empty()) {
        notices->add(ended->errors);
    }
    return ended->output;
}

Words on_cluster(Words words, const std::string& cluster) {
    if (!cluster.empty()) {
        words.insert(words.begin() + 1, "--clusters=" + cluster);
    }
    return words;
}

/// The most tasks in one array, which are numbered from 0.
std::size_t largest_array() {
    std::size_t largest = 1001; // Slurm's own default
    try {
        const std::string config = call({"scontrol", "show", "config"});
        for (const std::string_view key : {"MaxArraySize", "max_array_tasks"}) {
            const std::size_t digits = config.find_first_of("0123456789", config.find(key));
            const std::size_t limit =
                digits == config.npos ? 0 : std::strtoull(&config[digits], nullptr, 10);
            largest = limit == 0 ? largest : key[0] == 'M' ? limit : std::min(largest, limit);
        }
    } catch (const Error&) {
        // If that matters, sbatch will say so.
    }
    return largest;
}

/// As one word to a shell, whatever is in it.
std::string shell_word(const std::string& text) {
    std::string word = "'";
    for (const char c : text) {
        word += c == '\'' ? "'\\''" : std::string(1, c);
    }
    return word + "'";
}

/// It says only where the folder is, and what may be run; a task has all else from there.
std::string script_of(const Grid& grid, const Folder& folder, const std::string& command) {
    const SweepSpec& spec = grid.spec();
    std::string script =
        fmt::format("#!/bin/sh\nexec {} sweep -o {} --task \"$1:$SLURM_ARRAY_TASK_ID\" "
                    "--threads \"${{SLURM_CPUS_PER_TASK:-1}}\"",
                    shell_word(command), shell_word(folder.path()));
    for (const std::string& plugin : spec.plugins) {
        script += " --plugin=" + shell_word(plugin);
    }
    const bool native = spec.is_of_models() ? spec.allow_native : spec.reading.program.natively;
    return script + (native ? " --allow-native\n" : "\n");
}

/// A timed point is a task by itself, and counted ones go together as they would here.
std::vector<std::vector<Submission::Item>>
tasks_of(const Grid& grid, const std::vector<Point>& points, std::optional<std::uint64_t> each) {
    std::vector<std::vector<Submission::Item>> tasks;
    const bool by_pass = !each && grid.spec().command != "run";
    for (const std::vector<Point>& pass : passes_of(grid, points)) {
        for (const Point& point : pass) {
            if (by_pass ? &point == pass.data()
                        : tasks.empty() || tasks.back().size() == each.value_or(1)) {
                tasks.emplace_back();
            }
            tasks.back().push_back({point.index, point.id});
        }
    }
    return tasks;
}

/// Slurm fills in what follows a % anywhere in the path, and has no way to write a backslash.
std::string log_pattern(const Folder& folder, std::size_t number) {
    std::string pattern;
    for (const char c : folder.slurm_path().string()) {
        pattern.append(c == '%' ? 2 : 1, c);
    }
    return pattern.find('\\') == pattern.npos ? fmt::format("{}/{}-%a.log", pattern, number)
                                              : "/dev/null";
}

/// The array's own file is there before any of its tasks can start.
void submit_array(Submission& array, const SlurmOptions& options, Folder& folder) {
    folder.write_submission(array);
    Words words{"sbatch", "--job-name=strata-sweep", "--chdir=" + folder.slurm_path().string(),
                "--output=" + log_pattern(folder, array.number)};
    words.insert(words.end(), array.options.begin(), array.options.end());
    words.insert(words.end(),
                 {"--parsable",
                  fmt::format("--array=0-{}{}", array.tasks.size() - 1,
                              options.at_once ? fmt::format("%{}", *options.at_once) : ""),
                  (folder.slurm_path() / "task.sh").string(), std::to_string(array.number)});
    try {
        const std::string said = call(words, &folder.notices());
        const std::string line = said.substr(said.rfind('\n') + 1); // JOB or JOB;CLUSTER
        const std::size_t mark = line.find(';');
        array.job = line.substr(0, mark);
        array.cluster = mark == line.npos ? "" : line.substr(mark + 1);
        if (!parse_decimal(array.job)) {
            throw Error("sbatch gave no job number, but said " + quote(said));
        }
    } catch (const Error&) {
        std::error_code ignored;
        fs::remove(folder.slurm_path() / fmt::format("{}.json", array.number), ignored);
        throw;
    }
    folder.write_submission(array);
}

/// Adds the tasks of `array` that `listing` has, a line for each: job, task and state.
void find_tasks(const Submission& array, const std::string& listing, Queue& queue) {
    std::istringstream lines(listing);
    bool found = false;
    for (std::string line; std::getline(lines, line);) {
        std::string job;
        std::string task;
        std::string state;
        std::istringstream(line) >> job >> task >> state;
        const std::uint64_t number = parse_decimal(task).value_or(array.tasks.size());
        if (job != array.job || number >= array.tasks.size()) {
            continue;
        }
        found = true;
        for (const Submission::Item& item : array.tasks[number]) {
            queue.points[item.id] = state == "PENDING" ? Status::queued : Status::running;
        }
    }
    if (found) {
        queue.submissions.push_back(array);
    }
}

std::string jobs_in(const std::vector<Submission>& arrays) {
    std::string text = arrays.size() == 1 ? "job" : "jobs";
    for (const Submission& array : arrays) {
        text += (&array == arrays.data() ? " " : ", ") + array.job;
    }
    return text;
}

} // namespace

void check_options(const SlurmOptions& options) {
    for (const std::string& option : options.sbatch) {
        if (!option.starts_with('-') || option == "--") {
            throw UsageError("--sbatch: " + quote(option) +
                             " is no option of sbatch; write one "
                             "with its value, as in --sbatch=--time=30");
        }
        for (const char* own : {"--array", "-a", "--wrap"}) {
            if (option.starts_with(own)) {
                throw UsageError(fmt::format("--sbatch: the sweep sets {} itself; see "
                                             "--points-per-task and --at-once",
                                             own));
            }
        }
    }
}

std::string Queue::jobs() const {
    return jobs_in(submissions);
}

Queue ask_queue(const Folder& folder) {
    Queue queue;
    std::map<std::pair<std::string, std::string>, std::string> listings;
    try {
        for (const Submission& array : folder.submissions()) {
            const auto [listing, added] = listings.try_emplace({array.cluster, array.user});
            if (added) {
                // By user, since squeue fails for a job that the cluster has forgotten.
                listing->second = call(on_cluster({"squeue", "--noheader", "--all", "--array",
                                                   "--user=" + array.user, "--format=%F %K %T"},
                                                  array.cluster));
            }
            find_tasks(array, listing->second, queue);
        }
    } catch (const NotInstalled& error) {
        folder.notices().add(
            fmt::format("{}; the jobs of {} are taken to have ended", error.what(), folder.name()));
    }
    return queue;
}

std::string submit(const Grid& grid, const std::vector<Point>& points, const SlurmOptions& options,
                   Folder& folder) {
    const std::vector<Submission> earlier = folder.submissions();
    const auto tasks = tasks_of(grid, points, options.points_per_task);
    const std::size_t largest = largest_array();
    folder.write(folder.slurm_path() / "task.sh", script_of(grid, folder, options.command));
    std::vector<Submission> arrays;
    for (std::size_t first = 0; first < tasks.size(); first += largest) {
        Submission array{
            .number = (earlier.empty() ? 0 : earlier.back().number) + arrays.size() + 1,
            .user = std::to_string(getuid()),
            .options = options.sbatch.empty() && !earlier.empty() ? earlier.back().options
                                                                  : options.sbatch,
            .tasks = {tasks.begin() + first,
                      tasks.begin() + std::min(first + largest, tasks.size())}};
        try {
            submit_array(array, options, folder);
        } catch (const NotInstalled& error) {
            throw Error(fmt::format("{}; give --slurm on a cluster's login node, or leave it out "
                                    "to run the points here",
                                    error.what()));
        } catch (const Error& error) {
            throw Error(arrays.empty()
                            ? error.what()
                            : fmt::format("{}\n{} of {} tasks were taken before that, as {}; give "
                                          "--slurm again later for the rest",
                                          error.what(), first, tasks.size(), jobs_in(arrays)));
        }
        arrays.push_back(std::move(array));
    }
    return fmt::format("Submitted {} point{} as {} task{} of Slurm {}.\n",
                       format_count(points.size()), points.size() == 1 ? "" : "s",
                       format_count(tasks.size()), tasks.size() == 1 ? "" : "s", jobs_in(arrays));
}

void cancel(const Queue& queue) {
    for (const Submission& array : queue.submissions) {
        call(on_cluster({"scancel", array.job}, array.cluster));
    }
}

} // namespace strata::sweep
