/// A sweep's points as job arrays on a Slurm cluster, through its own commands.
#pragma once

#include <strata/experiments/sweep/folder.hpp>

namespace strata::sweep {

/// Throws `UsageError` for an option of sbatch that a sweep cannot pass on.
void check_options(const SlurmOptions& options);

/// What the cluster still has of a folder's jobs.
struct Queue {
    std::map<std::string, Status> points; ///< running or queued, by id
    std::vector<Submission> submissions;  ///< that those belong to

    bool empty() const { return submissions.empty(); }
    /// "job 12", "jobs 12, 13"
    std::string jobs() const;
};

/// Runs no command if the folder has no submission. These all throw `Error`, with what Slurm said.
Queue ask_queue(const Folder& folder);

/// In as many arrays as the cluster's limit needs. Returns the words to say so.
std::string submit(const Grid& grid, const std::vector<Point>& points, const SlurmOptions& options,
                   Folder& folder);

void cancel(const Queue& queue);

} // namespace strata::sweep
