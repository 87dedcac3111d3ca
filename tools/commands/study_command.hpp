/// What `run`, `cache` and `branch` do alike: set up, open the trace, replay it, start a result.
#pragma once

#include <strata/tools/commands/options.hpp>

namespace strata {

struct StudyOptions {
    InputOptions input;
    MachineOptions machine;
    ResultOptions results;
    std::optional<std::uint64_t> warmup;
    std::optional<std::uint64_t> seed;
};

class StudyCommand {
public:
    using Study = std::function<Extent(FrontEnd&, const OnProgress&)>;

    /// `code`, unless it is null, is told of the input's code.
    explicit StudyCommand(const StudyOptions& options, CodeMap* code = nullptr);

    /// Comes first, and opens the trace.
    template <class Config>
    Config set_up() {
        Setup<Config> setup =
            strata::set_up<Config>(options_.machine.machine, settings(), policies_);
        open(setup, setup.config.length, Config::command);
        return std::move(setup.config);
    }

    const StreamTraits& traits() const { return trace_->traits(); }
    std::string_view format() const { return trace_->format(); }
    const std::string& path() const { return input_.path; }
    Outputs& outputs() { return *outputs_; }

    /// Says which command takes such a trace.
    [[noreturn]] void refuse_stream() const;

    /// The trace is read ahead from before `study` is called. The result has no statistics yet.
    Result run(const Study& study, bool show_progress = true);

private:
    std::vector<Setting> settings() const;
    void open(const SetupRecord& setup, const RunLength& length, std::string_view command);

    const StudyOptions& options_;
    CodeMap* code_;
    std::vector<LoadedPlugin> plugins_;
    Policies policies_;
    std::vector<Parameter> resolved_;
    RunLength length_;
    InputOptions input_;
    std::optional<Trace> trace_;
    std::optional<Outputs> outputs_;
    const std::atomic<bool>* interrupt_ = nullptr;
};

} // namespace strata
