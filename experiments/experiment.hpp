/// The library's entry point: a job goes in, and a result comes out. The command is a client of it.
#pragma once

#include <strata/cpu/observer.hpp>
#include <strata/experiments/job.hpp>
#include <strata/experiments/results/result.hpp>
#include <strata/kernel/analysis/model.hpp>
#include <strata/traces/code_map.hpp>

namespace strata::experiments {

/// Takes text piece by piece.
using TextSink = std::function<void(std::string_view)>;

/// Who follows a run as it goes. Each may be left empty, and none changes the result.
struct Observers {
    /// Sees each instruction graduate. It needs a `RunJob` on one core, with no sampling and no
    /// what-if.
    PipelineObserver* pipeline = nullptr;
    /// Takes a model's sample path as CSV.
    TextSink on_path = {};
    /// Takes a sweep's warnings about its folder and its cluster at once. Without it, they are
    /// added to the result's.
    TextSink on_warning = {};
};

class PreparedJob;

/// A job that has been read and checked, with its inputs open. It prints nothing, and several may
/// run at once on different threads.
class Experiment {
public:
    /// Throws `Error` for a bad value, an unknown key, or an input that cannot be used.
    explicit Experiment(const Job& job);
    Experiment(Experiment&&) noexcept;
    Experiment& operator=(Experiment&&) noexcept;
    ~Experiment();

    /// Every file that the job reads, which no output should replace.
    const std::vector<std::string>& files() const;

    /// What `Control::on_progress` counts: "records", "customers" or "points".
    std::string_view progress_unit() const;

    /// The disassembly and source lines of a `RunJob` that keeps its code. It fills as the run
    /// goes.
    const CodeMap& code() const;

    /// Runs the job, once. `control` says how many threads may be used, and takes the progress.
    /// When its `interrupt` becomes true, the run ends soon, and the result is marked `partial`.
    /// Throws `Error` if the run fails. A program that ends in a fault still gives the result up
    /// to there, with `outcome.fault` set.
    Result run(const Control& control = {}, const Observers& observers = {});

    /// For Strata's own views, which know the class that prepares each kind of job.
    template <class Prepared>
    Prepared& details() const {
        return static_cast<Prepared&>(*prepared_);
    }

private:
    std::unique_ptr<PreparedJob> prepared_;
    bool has_run_ = false;
};

/// Checks a job and runs it.
Result run(const Job& job, const Control& control = {}, const Observers& observers = {});

} // namespace strata::experiments
