/// What to run: one description for each kind of experiment, with all that the command can ask for.
#pragma once

#include <strata/frontend/program_options.hpp>
#include <strata/kernel/parameters.hpp>

#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace strata::experiments {

/// Keys and values as `--set` takes them, such as `{{"core.rob", "64"}, {"run.warmup", "500K"}}`.
/// `strata list keys` shows the keys. A later setting outranks an earlier one.
using Settings = std::vector<Setting>;

/// How traces are read and programs are started.
struct Reading {
    std::string format = {};      ///< empty: detect it
    bool allow_truncated = false; ///< use the good part of a cut or corrupt trace
    /// A program for this machine has no limits, so it is started only if `natively` is set.
    ProgramOptions program = {.natively = false, .to_run_natively = "reading.program.natively"};
};

/// Measured instructions, which count from 0. Both ends are included.
struct InstructionRange {
    std::uint64_t first = 0;
    std::uint64_t last = 23;
};

/// A cycle-level run, as `strata run` makes it. The keys `sample.*` make it a sampled one.
struct RunJob {
    /// Traces, listings or programs; each gets a core. With none, `machine` has to be an earlier
    /// result, whose run is then repeated.
    std::vector<std::string> inputs = {};
    std::string machine = "default"; ///< a preset, a machine file or an earlier result
    Settings settings = {};
    std::vector<std::string> plugins = {};
    Reading reading = {};
    std::optional<std::uint64_t> cores = {}; ///< so many cores each run a copy of the one input
    bool what_if = false;                    ///< adds the table `what_if`

    // These follow every instruction, so they need one core, no sampling and no what-if.
    std::optional<InstructionRange> timeline = {}; ///< adds the table `timeline`
    bool profile = false;                          ///< adds the tables `functions` and `lines`
    bool keeps_code = false;                       ///< fills `Experiment::code`, for an observer

    /// Adds what a report page draws, where the run allows: finer series, the hottest lines and a
    /// stretch of the pipeline.
    bool detailed = false;
};

/// Hits and misses without timing, as `strata cache` counts them. The first five members are as in
/// `RunJob`.
struct CacheJob {
    std::string input = {};
    std::string machine = "default";
    Settings settings = {};
    std::vector<std::string> plugins = {};
    Reading reading = {};
    bool explain = false;  ///< adds the table `accesses`: the first 1,000, as worked by hand
    bool contents = false; ///< adds a table `CACHE.contents` for each cache
};

/// A branch predictor alone, as `strata branch` runs it.
struct BranchJob {
    std::string input = {};
    std::string machine = "default";
    Settings settings = {};
    std::vector<std::string> plugins = {};
    Reading reading = {};
    std::uint64_t worst = 5; ///< rows in the table `worst`: the branches mispredicted most
    bool tables = false;     ///< adds the predictor's own tables, as they are at the end
};

/// A model of any kind, as `strata sim` and `strata queue` run it.
struct ModelJob {
    /// A model file or an earlier result. Empty if `settings` say it all, as `queue.kendall` can.
    std::string model = {};
    Settings settings = {};
    /// Adds the table `what_if`, from runs with each station in turn so many times as fast.
    std::optional<double> what_if = {};
    bool events = false;       ///< adds the tables of events, as worked by hand
    bool detailed = false;     ///< adds what a report page draws, such as the start of a path
    bool allow_native = false; ///< lets the model start a program for this machine
};

/// One key that a sweep varies.
struct Axis {
    std::string key = {};
    std::vector<std::string> values = {}; ///< each a value, or a range such as "4K..1M"
    std::string origin = "--vary";        ///< names it in messages
    bool follows = false; ///< it moves together with the axis before it, and is not crossed
};

/// The points of a sweep: every input with every combination of the axes' values.
struct SweepSpec {
    /// What each point is a run of: run, cache, branch, queue or sim. Empty: as suits the input.
    std::string command = {};
    std::vector<std::string> inputs = {}; ///< or one study file
    std::string machine = {};             ///< empty for `default`
    Settings settings = {};
    std::vector<std::string> plugins = {};
    std::vector<Axis> axes = {};
    Reading reading = {};
    std::uint64_t cores = 0;   ///< if not 0, each point is a machine with so many
    bool allow_native = false; ///< lets a model, a study file or a folder start native code
    bool skip_invalid = false; ///< leaves out the combinations that are not allowed

    bool is_of_models() const { return command == "queue" || command == "sim"; }
    /// Whether the inputs run side by side, a core each, and not one after another.
    bool mixes_inputs() const { return cores > 1 && cores == inputs.size(); }
};

/// What a sweep's result puts first. It changes no point.
struct SweepFocus {
    std::vector<std::string> shown = {};
    std::string maximize = {};
    std::string minimize = {};
};

struct SlurmOptions {
    std::vector<std::string> sbatch = {}; ///< passed on as they are; if none, those of last time
    std::optional<std::uint64_t> points_per_task = {};
    std::optional<std::uint64_t> at_once = {}; ///< tasks of one array
    bool wait = false;                         ///< for the tasks to end, and then make the table
    std::string command = "strata";            ///< the `strata` that each task starts
};

/// Many configurations, as `strata sweep` runs them. The result has the table `points`. A point
/// that fails stops no other, and is named in the table `failures`.
struct SweepJob {
    enum class Action : std::uint8_t { run, submit, status, collect, cancel };

    /// With no input and no axis, the sweep that `folder` holds goes on. The process then works in
    /// the folder where that was started, until each call returns.
    SweepSpec spec = {};
    std::string folder = {}; ///< keeps each point; empty for a temporary one
    SweepFocus focus = {};
    bool together = false; ///< all axes move together
    Action action = Action::run;
    SlurmOptions slurm = {}; ///< for `Action::submit`
    unsigned threads = 0;    ///< that check the points; 0 for all cores
    std::string task = {};   ///< "SUBMISSION:TASK": runs just that task of a job array
};

/// Runs set beside the first of them or beside measurements, as `strata compare` does it. The
/// result has the table `differences`.
struct CompareJob {
    /// Each is a saved result, a model, a queue such as "M/M/1", a machine, a trace, or "KEY=VALUE"
    /// for the first with that change.
    std::vector<std::string> operands = {};
    std::vector<std::string> statistics = {}; ///< the main one first; none for the usual
    std::optional<double> confidence = {};    ///< if not that of the first operand

    // For the operands that have to be run first.
    std::string on = {};             ///< the trace or program that machines run
    std::string machine = "default"; ///< the machine that runs traces
    std::vector<std::string> plugins = {};
    Settings settings = {};
    Settings machine_settings = {};          ///< refused if a model is to run
    Settings model_settings = {};            ///< refused if a machine is to run
    std::optional<std::uint64_t> count = {}; ///< instructions or customers in each run
    Reading reading = {};
    bool allow_native = false; ///< lets a model start a program for this machine

    // For a validation.
    std::string measured = {}; ///< a table of values from the real system
    std::string column = {};
    std::string unit = {}; ///< of those values, such as "ms", if the model's is the second
};

/// Distributions fitted to measured values, as `strata fit` ranks them in the table `fits`.
struct FitJob {
    std::string path = {};
    std::string column = {};
    bool gaps = false;     ///< the values are instants, and the gaps between them are to be fitted
    bool detailed = false; ///< adds the table `classes`, which a report page draws
};

using Job = std::variant<RunJob, CacheJob, BranchJob, ModelJob, SweepJob, CompareJob, FitJob>;

} // namespace strata::experiments
