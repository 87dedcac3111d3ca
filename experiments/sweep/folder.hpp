/// The folder in which a sweep keeps its plan, each finished point, and its table.
#pragma once

#include <strata/experiments/sweep/grid.hpp>
#include <strata/experiments/sweep/notices.hpp>

#include <filesystem>

namespace strata::sweep {

enum class Status : std::uint8_t { done, failed, running, queued, missing };
inline constexpr std::array<const char*, 5> status_names{"done", "failed", "running", "queued",
                                                         "missing"};

/// A point, and what the folder has of it.
struct Entry {
    Point point;
    Status status = Status::missing;
    std::string file;  ///< from the folder on, if it is done
    std::string error; ///< if it failed
    Result result;     ///< only its statistics and warnings
};

/// The study that the folder was last given.
struct SavedPlan {
    SweepSpec spec; ///< with its ranges spelled out
    SweepFocus focus;
    std::filesystem::path directory; ///< that its paths start from
    Fingerprints::Files files;
};

/// One job array that was handed to Slurm.
struct Submission {
    struct Item {
        std::size_t index; ///< in the grid
        std::string id;
    };

    std::size_t number = 0;
    std::string job; ///< empty until Slurm has taken it
    std::string cluster;
    std::string user;
    std::vector<std::string> options;
    std::vector<std::vector<Item>> tasks;
};

/// Each file appears whole or not at all. A point's file is named by its id, so that no other point
/// can be taken for it. Every member throws `Error`.
class Folder {
public:
    static constexpr std::int64_t version = 1;

    /// Makes nothing yet. Refuses a folder that holds other things, or a newer Strata's sweep.
    Folder(std::string name, Notices& notices);
    Folder(const Folder&) = delete;
    Folder& operator=(const Folder&) = delete;
    ~Folder();

    Notices& notices() const { return notices_; }
    const std::string& name() const { return name_; }
    const std::filesystem::path& path() const { return path_; }
    std::filesystem::path slurm_path() const { return path_ / "slurm"; }
    const std::optional<SavedPlan>& plan() const { return plan_; }

    /// Makes the folder, and keeps other sweeps out of it for as long as this object lives.
    void lock();

    /// Whether its plan has the same points in the same order.
    bool has_plan_of(const SweepSpec& spec) const;
    void write_plan(const SweepSpec& spec, const SweepFocus& focus,
                    const Fingerprints& fingerprints);

    /// Fills in the entries that are not yet done. Returns how many points of other studies it has.
    std::size_t read_points(std::vector<Entry>& entries, unsigned threads) const;

    /// Several threads may call these three at once. `name` is for people.
    void save(const Point& point, const std::string& name, const Result& result);
    void save_failure(const Point& point, const std::string& error);
    void forget_failure(const Point& point) const;

    void write_table(const Result& table);
    void remove_table() const;

    /// Those that a killed process left.
    void remove_temporary_files() const;

    /// In the order in which they were made.
    std::vector<Submission> submissions() const;
    Submission submission(std::size_t number) const;
    void write_submission(const Submission& submission);

    /// Into a folder that is made if need be.
    void write(const std::filesystem::path& file, std::string_view text);

private:
    void read_plan();

    Notices& notices_;
    std::string name_;
    std::filesystem::path path_; // absolute
    std::optional<SavedPlan> plan_;
    int lock_ = -1;
};

} // namespace strata::sweep
