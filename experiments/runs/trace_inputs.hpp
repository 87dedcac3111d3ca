/// What timed, cache and branch runs do alike: set up, open the inputs, replay them, start a
/// result.
#pragma once

#include <strata/experiments/prepared_job.hpp>
#include <strata/frontend/seeking_replay.hpp>
#include <strata/system/config/setup.hpp>
#include <strata/system/plugins/loader.hpp>

#include <deque>

namespace strata::experiments {

/// The input holds a kind of record that this kind of run cannot use.
class WrongStream : public Error {
public:
    explicit WrongStream(const Trace& trace);

    StreamKind kind;
};

/// The members that `RunJob`, `CacheJob` and `BranchJob` share.
struct TraceJob {
    std::vector<std::string> inputs;
    std::string machine;
    Settings settings;
    std::vector<std::string> plugins;
    Reading reading;
    std::optional<std::uint64_t> cores;

    /// Of a job that has one `input`.
    template <class OneInputJob>
    static TraceJob of(const OneInputJob& job) {
        return {job.input.empty() ? std::vector<std::string>() : std::vector{job.input},
                job.machine, job.settings, job.plugins, job.reading};
    }
};

class TraceInputs {
public:
    using Simulate = std::function<Extent(SeekingFrontEnd&, const OnProgress&)>;
    using SimulateCores =
        std::function<std::vector<Extent>(std::span<FrontEnd* const>, const OnProgress&)>;

    /// Adds the job's plug-ins to `policies`. `code`, unless it is null, is told of the input's
    /// code.
    explicit TraceInputs(TraceJob job, Policies policies = {}, CodeMap* code = nullptr);

    /// Reads the configuration and opens the inputs. It is called before any other member.
    template <class Config>
    Config set_up() {
        Setup<Config> setup = strata::set_up<Config>(job_.machine, job_.settings, policies_);
        open(setup, setup.config.length, Config::command);
        return std::move(setup.config);
    }

    /// Whether the inputs are for the cores of a multicore machine, even if there is one.
    bool is_multicore() const { return multicore_; }
    /// Whether the machine is a result of these inputs, whose run had a what-if.
    bool repeats_what_if() const { return repeats_ && setup_.loaded.what_if; }
    const Trace& first() const { return *sources_[0].trace; }
    const std::vector<std::string>& files() const { return files_; }

    /// Throws `WrongStream` unless every input holds instructions, or records of `kind`.
    void require_stream(StreamKind kind) const;

    /// Replays the one input for `simulate`. The result has no statistics yet.
    Result replay(const Simulate& simulate, const Control& control);

    /// The same for an input on each core.
    Result replay_on_cores(const SimulateCores& simulate, const Control& control);

private:
    struct NamedInput {
        std::string path;
        Reading reading;
    };
    struct Source : NamedInput {
        std::unique_ptr<Trace> trace;
    };

    void open(const SetupRecord& setup, const RunLength& length, std::string_view command);
    std::vector<NamedInput> name_inputs(const LoadedMachine& loaded, std::string_view command);
    void read_as_recorded(const RecordedInput& recorded, Reading& reading);
    static void check_together(const std::vector<NamedInput>& inputs);
    OnProgress progress_into(const Control& control);
    Result conclude(const Source& source, const Extent& extent, const Control& control) const;
    void add_setup(Result& result) const;

    TraceJob job_;
    CodeMap* code_;
    Policies policies_;
    std::vector<LoadedPlugin> plugins_;
    SetupRecord setup_;
    RunLength length_;
    std::deque<Source> sources_;
    bool multicore_ = false;
    bool repeats_ = false; // the machine is an earlier result, and the inputs are its own
    std::vector<std::string> files_;
};

/// A result that so far tells only of its input. `ended` says that all of `trace` was read.
/// `wanted` records were asked for after the `skipped` ones, or 0 for all.
Result result_of(const Trace& trace, const std::string& path, const Reading& reading, bool ended,
                 std::uint64_t skipped, std::uint64_t wanted);

/// Throws `Error` if a program of the run ended in a fault.
void require_no_fault(const Result& result);

} // namespace strata::experiments
