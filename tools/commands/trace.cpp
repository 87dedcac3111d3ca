#include <strata/experiments/results/table.hpp>
#include <strata/experiments/runs/trace_inputs.hpp>
#include <strata/frontend/program.hpp>
#include <strata/frontend/replay.hpp>
#include <strata/frontend/synthetic/patterns.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/kernel/random.hpp>
#include <strata/tools/commands/trace.hpp>
#include <strata/tools/output/progress.hpp>
#include <strata/tools/views/machine/dump.hpp>
#include <strata/traces/census.hpp>
#include <strata/traces/writers/compressor.hpp>
#include <strata/traces/writers/writer.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// One reading of the part of a trace that the options choose.
class Pass {
public:
    enum class Use : std::uint8_t { records, with_notes, program };

    Pass(const InputOptions& options, Use use)
        : options_(options), trace_(open(use)), interrupt_(catch_interrupts()),
          outputs_({options.path}) {}

    const CodeMap& code() const { return code_; }
    const Trace& trace() const { return trace_; }
    Outputs& outputs() { return outputs_; }

    Result read(const std::function<void(Records)>& visit, bool show_progress = true) {
        const std::uint64_t wanted = options_.instructions.value_or(Range{}.most);
        std::uint64_t done = 0;
        {
            Progress progress(options_.instructions.value_or(0), trace_.file());
            Replay replay(trace_, &interrupt_);
            for (Records records; done < wanted && !(records = replay.next()).empty();) {
                records = records.take(wanted - done);
                visit(records);
                done += records.size();
                if (show_progress) {
                    progress.update(done);
                }
            }
        }
        const bool partial = done < wanted && interrupt_;
        Result result = experiments::result_of(trace_, options_.path, options_.reading,
                                               done < wanted && !partial, options_.skip.value_or(0),
                                               options_.instructions.value_or(0));
        result.partial = partial;
        return result;
    }

private:
    Trace open(Use use) {
        TraceOptions reading = options_.trace_options();
        reading.code = use == Use::records ? nullptr : &code_;
        return use == Use::program ? open_input(options_.path, reading, options_.reading.program)
                                   : open_trace(options_.path, reading);
    }

    const InputOptions& options_;
    CodeMap code_;
    Trace trace_;
    const std::atomic<bool>& interrupt_;
    Outputs outputs_;
};

std::string info_text(const Result& result) {
    const Statistic& records = result.stats.front();
    std::vector<Row> rows;
    for (const Statistic& statistic : std::span(result.stats).subspan(1)) {
        if (statistic.number() > 0) {
            const bool share = statistic.unit == records.unit;
            rows.push_back(
                {statistic.description, result.count(statistic.name),
                 share ? fmt::format("{:.1f}%", 100 * statistic.number() / records.number()) : ""});
        }
    }
    return fmt::format("{} {} in {} ({}){}\n{}", result.count(records.name), records.unit,
                       display_name(result.input.path), result.input.kind(),
                       result.partial ? " (partial: interrupted)" : "", aligned(rows, "lrr", "  "));
}

void refuse_if_interrupted(const Result& result) {
    if (result.partial) {
        throw Error("interrupted; no file was written");
    }
}

/// By `--to`, or else by the ending of the output's name.
std::string output_format(const TraceCommandOptions& options) {
    std::string format = lower_case(options.output_format);
    if (format.empty()) {
        std::string name = lower_case(options.output);
        if (name.ends_with(".gz") || name.ends_with(".bz2") || name.ends_with(".xz")) {
            name.erase(name.rfind('.'));
        }
        format = name == "-" ? "strata" : name.substr(name.rfind('.') + 1);
    }
    format = format == "champsimtrace" ? "champsim" : format;
    const std::vector<std::string> formats = writable_formats();
    if (std::find(formats.begin(), formats.end(), format) == formats.end()) {
        throw UsageError(fmt::format("{}: end the output's name in .strata, .din, .xdin, .champsim "
                                     "or .csv, or name one of those with --to; "
                                     "to compress it, add .gz, .bz2 or .xz",
                                     options.output));
    }
    return format;
}

/// A trace on its way into a file.
class Writing {
public:
    Writing(const TraceCommandOptions& options, const StreamTraits& traits, Outputs& outputs)
        : name_(options.output), noun_(name_of(traits.kind)), format_(output_format(options)),
          file_(*outputs.open(options.output)), report_(options.results, outputs),
          compressor_(make_compressor(lower_case(options.output),
                                      [this](std::string_view bytes) { put(bytes); })),
          writer_(make_writer(format_, traits, [this](std::string_view bytes) {
              compressor_ ? compressor_->write(bytes) : put(bytes);
          })) {}

    void keep_notes(const CodeMap& code) { writer_->keep_notes(code); }

    void write(Records records) {
        writer_->write(records);
        records_ += records.size();
    }

    ExitStatus finish(Result result) {
        if (!result.input.is_program() || records_ == 0) {
            refuse_if_interrupted(result); // but Ctrl-C is how to end a program that never does
        }
        writer_->finish();
        if (compressor_) {
            compressor_->finish();
        }
        for (const std::string_view loss : writer_->losses()) {
            result.warnings.push_back(fmt::format("{} loses {}", format_, loss));
        }
        result.stats = {{"trace." + noun_, noun_, "records written", records_},
                        {"trace.bytes", "bytes", "size of the output", bytes_}};
        return report_.deliver(
            result, fmt::format("{} {} written to {}: {} bytes, {:.2f} bits each{}\n",
                                format_count(records_), noun_, name_, format_count(bytes_),
                                8 * ratio(bytes_, records_),
                                result.input.is_program() ? "; " + result.ending() : ""));
    }

private:
    void put(std::string_view bytes) {
        file_.write(bytes);
        bytes_ += bytes.size();
    }

    std::string name_;
    std::string noun_;
    std::string format_;
    OutputFile& file_;
    Report report_;
    std::uint64_t records_ = 0;
    std::uint64_t bytes_ = 0;
    std::unique_ptr<Compressor> compressor_; // null if the output is not compressed
    std::unique_ptr<TraceWriter> writer_;
};

ExitStatus write_input(const TraceCommandOptions& options, Pass::Use use) {
    output_format(options); // so that a bad name is refused before any input is awaited
    Pass pass(options.input, use);
    Writing writing(options, pass.trace().traits(), pass.outputs());
    writing.keep_notes(pass.code());
    return writing.finish(pass.read([&](Records records) { writing.write(records); }));
}

} // namespace

ExitStatus trace_info_command(const TraceCommandOptions& options) {
    Pass pass(options.input, Pass::Use::records);
    Report report(options.results, pass.outputs());
    Census census(pass.trace().traits().kind);
    Result result = pass.read([&](Records records) { census.add(records); });
    result.stats = census.read();
    return report.deliver(result, info_text(result));
}

ExitStatus trace_dump_command(const TraceCommandOptions& options) {
    if (!options.results.html.empty()) {
        throw UsageError("--html: a dump has no page; write it with --csv, or use `trace info`");
    }
    Pass pass(options.input, Pass::Use::with_notes);
    OutputFile* json = pass.outputs().open(options.results.json);
    OutputFile* csv = pass.outputs().open(options.results.csv);
    OutputFile* text = json == nullptr && csv == nullptr ? pass.outputs().text() : nullptr;
    Dump dump(pass.trace().traits(), pass.code(), options.input.skip.value_or(0),
              {text, csv, json});
    const Result result = pass.read([&](Records records) { dump.write(records); }, text == nullptr);
    refuse_if_interrupted(result);
    dump.finish();
    std::for_each(result.warnings.begin(), result.warnings.end(), warn);
    pass.outputs().commit();
    return ExitStatus::done;
}

ExitStatus trace_convert_command(const TraceCommandOptions& options) {
    return write_input(options, Pass::Use::with_notes);
}

ExitStatus record_command(TraceCommandOptions options) {
    InputOptions& input = options.input;
    if (input.path.empty()) {
        throw UsageError("record needs a program: strata record -o FILE -- PROGRAM ARGUMENTS");
    }
    input.reading.program.seed = options.seed.value_or(1);
    input.reading.program.output_to_errors =
        options.output == "-" || options.results.take_standard_output();
    input.reading.program.limit =
        input.instructions ? input.skip.value_or(0) + *input.instructions : 0;
    return write_input(options, Pass::Use::program);
}

ExitStatus trace_generate_command(const TraceCommandOptions& options) {
    const auto pattern =
        std::find_if(patterns().begin(), patterns().end(),
                     [&](const Pattern& each) { return each.name == options.pattern; });
    if (pattern == patterns().end()) {
        throw UsageError(fmt::format("there is no pattern {}; `strata list patterns` shows them",
                                     quote(options.pattern)));
    }
    Parameters parameters;
    for (const Setting& setting : options.settings) {
        parameters.set(setting.key, setting.value, setting.origin);
    }
    read_seed(parameters);
    const std::unique_ptr<FrontEnd> stream = pattern->make(parameters);
    for (const Setting& setting : options.settings) {
        if (!parameters.was_read(setting.key)) {
            throw UsageError(fmt::format("{} means nothing to the pattern {}; leave it out",
                                         setting.origin, pattern->name));
        }
    }

    const std::atomic<bool>& interrupt = catch_interrupts();
    Outputs outputs({});
    Writing writing(options, stream->traits(), outputs);
    Result result{.input = {.path = options.pattern, .format = "pattern"},
                  .config = parameters.resolved()};
    {
        const FileState no_file;
        Progress progress(parameters.count64("count", 1'000'000, {}, ""), no_file);
        std::uint64_t done = 0;
        for (Records records;
             !(result.partial = interrupt) && !(records = stream->next()).empty();) {
            writing.write(records);
            progress.update(done += records.size());
        }
    }
    return writing.finish(result);
}

} // namespace strata
