/// A whole sweep: its points checked, its folder opened, and the missing points run or submitted.
#pragma once

#include <strata/experiments/prepared_job.hpp>
#include <strata/experiments/sweep/slurm.hpp>
#include <strata/experiments/sweep/table.hpp>

namespace strata::sweep {

/// "1 point", "2,000 points"
std::string count_of_points(std::size_t count);

class SweepRun final : public experiments::PreparedJob {
public:
    /// Checks every point, and learns what is done and what is under way. Unless the job only looks
    /// or cancels, it makes the folder and locks it.
    explicit SweepRun(experiments::SweepJob job);

    const std::vector<std::string>& files() const override { return files_; }
    std::string_view progress_unit() const override { return "points"; }
    Result run(const Control& control, const experiments::Observers& observers) override;

    /// Unless it is empty, it is told of a submission before the wait for it.
    experiments::TextSink on_submitted;

    // These tell how a run has left the sweep.
    const Folder& folder() const { return *folder_; }
    const std::vector<Entry>& entries() const { return entries_; }
    std::size_t count(Status status) const;
    const Table& table() const { return *table_; }
    const Queue& queue() const { return queue_; }
    /// The points that were done before the run.
    std::size_t kept() const { return kept_; }
    /// The points in the folder that are of other inputs or settings.
    std::size_t foreign_points() const { return foreign_points_; }
    /// Whether the table was written: no more points are to come for now.
    bool concluded() const { return concluded_; }
    /// What was submitted or cancelled, in words.
    const std::string& news() const { return news_; }

private:
    /// Stands in for the folder of a job that names none.
    struct TemporaryFolder {
        std::string path;

        TemporaryFolder();
        TemporaryFolder(const TemporaryFolder&) = delete;
        TemporaryFolder& operator=(const TemporaryFolder&) = delete;
        ~TemporaryFolder();
    };

    void open_folder();
    std::size_t look();
    Result carry_out(const Control& control);
    void run_missing(const Control& control);
    void wait_for_queue(const Control& control);
    void run_task(const Control& control);

    experiments::SweepJob job_;
    Notices notices_;
    std::optional<TemporaryFolder> temporary_;
    std::unique_ptr<Folder> folder_;
    std::filesystem::path directory_; // that the paths of a resumed sweep start from; else empty
    std::unique_ptr<Fingerprints> fingerprints_;
    std::unique_ptr<const Grid> grid_;
    std::vector<Entry> entries_;
    std::vector<std::string> files_;
    std::unique_ptr<const Table> table_;
    Queue queue_;
    std::size_t kept_ = 0;
    std::size_t foreign_points_ = 0;
    bool concluded_ = false;
    std::string news_;
};

} // namespace strata::sweep
