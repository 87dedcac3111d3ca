#include <strata/frontend/replay.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/tools/commands/trace.hpp>
#include <strata/tools/output/progress.hpp>
#include <strata/tools/output/table.hpp>
#include <strata/tools/views/listing.hpp>
#include <strata/traces/census.hpp>
#include <strata/traces/native/native_writer.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// One reading of the part of a trace that the options choose.
class Pass {
public:
    explicit Pass(const InputOptions& options)
        : options_(options), trace_(options.path, options.trace_options()),
          interrupt_(catch_interrupts()), outputs_({options.path}) {}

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
        Result result = result_of(trace_, options_, done < wanted && !partial,
                                  options_.instructions.value_or(0));
        result.partial = partial;
        return result;
    }

private:
    const InputOptions& options_;
    Trace trace_;
    const std::atomic<bool>& interrupt_;
    Outputs outputs_;
};

std::string info_text(const Result& result) {
    const double instructions = result.number("trace.instructions");
    std::vector<Row> rows;
    for (const Statistic& statistic : result.stats) {
        if (statistic.name != "trace.instructions" && statistic.number() > 0) {
            const bool share = statistic.unit == "instructions";
            rows.push_back(
                {statistic.description, result.count(statistic.name),
                 share ? fmt::format("{:.1f}%", 100 * statistic.number() / instructions) : ""});
        }
    }
    return fmt::format("{} instructions in {} ({}){}\n{}", result.count("trace.instructions"),
                       display_name(result.input.path), result.input.kind(),
                       result.partial ? " (partial: interrupted)" : "", aligned(rows, "lrr", "  "));
}

const Row dump_columns{"instruction", "address", "operation", "destinations", "sources",
                       "loads",       "stores",  "taken",     "target"};

std::string address_list(std::span<const Reference> operands) {
    std::string text;
    for (const Reference& operand : operands) {
        text += fmt::format("{}{:#x}", text.empty() ? "" : " ", operand.address);
    }
    return text;
}

Row dump_row(std::uint64_t number, const Instruction& instruction,
             std::span<const Reference> operands) {
    const char* taken = instruction.taken ? "true" : "false";
    return {std::to_string(number),
            fmt::format("{:#x}", instruction.address),
            std::string(operation_of(instruction)),
            register_list(instruction.destinations),
            register_list(instruction.sources),
            address_list(operands.first(instruction.loads)),
            address_list(operands.last(instruction.stores)),
            instruction.branch == BranchKind::none ? "" : taken,
            instruction.target == 0 ? "" : fmt::format("{:#x}", instruction.target)};
}

std::string dump_line(std::uint64_t number, const Instruction& instruction,
                      std::span<const Reference> operands) {
    std::string line =
        fmt::format("{:>8}  {:#12x}  {}", number, instruction.address, describe(instruction));
    for (const Reference& operand : operands) {
        line += fmt::format(", {} {:#x}", operand.kind == ReferenceKind::read ? "reads" : "writes",
                            operand.address);
    }
    if (instruction.branch != BranchKind::none) {
        line += instruction.taken ? ", taken" : ", not taken";
        line += instruction.target == 0 ? "" : fmt::format(" to {:#x}", instruction.target);
    }
    return line + "\n";
}

void refuse_if_interrupted(const Result& result) {
    if (result.partial) {
        throw Error("interrupted; no file was written");
    }
}

} // namespace

ExitStatus trace_info_command(const TraceCommandOptions& options) {
    Pass pass(options.input);
    Report report(options.results, pass.outputs());
    Census census;
    Result result = pass.read([&](Records records) { census.add(records); });
    result.stats = census.read();
    return report.deliver(result, info_text(result));
}

ExitStatus trace_dump_command(const TraceCommandOptions& options) {
    Pass pass(options.input);
    OutputFile* json = pass.outputs().open(options.results.json);
    OutputFile* csv = pass.outputs().open(options.results.csv);
    OutputFile* text = json == nullptr && csv == nullptr ? pass.outputs().text() : nullptr;
    if (csv != nullptr) {
        csv->write(csv_line(dump_columns));
    }
    const std::uint64_t first = options.input.skip.value_or(0);
    std::uint64_t number = first;
    const auto dump = [&](const Instruction& instruction, std::span<const Reference> operands) {
        if (text != nullptr) {
            text->write(dump_line(number, instruction, operands));
        }
        if (csv != nullptr) {
            csv->write(csv_line(dump_row(number, instruction, operands)));
        }
        if (json != nullptr) {
            json->write(number == first ? "[\n  " : ",\n  ");
            json->write(json_object(dump_columns, dump_row(number, instruction, operands)));
        }
        ++number;
    };
    const Result result = pass.read(
        [&](Records records) {
            records.for_each(dump);
            if (text != nullptr) {
                text->flush(); // so that all that is good shows before any error
            }
        },
        text == nullptr);
    refuse_if_interrupted(result);
    if (json != nullptr) {
        json->write("\n]\n");
    }
    std::for_each(result.warnings.begin(), result.warnings.end(), warn);
    pass.outputs().commit();
    return ExitStatus::done;
}

ExitStatus trace_convert_command(const TraceCommandOptions& options) {
    if (options.output != "-" && !lower_case(options.output).ends_with(".strata")) {
        throw UsageError(options.output +
                         ": the output's name chooses its format; end it in .strata");
    }
    Pass pass(options.input);
    OutputFile& file = *pass.outputs().open(options.output);
    Report report(options.results, pass.outputs());
    NativeWriter writer(pass.trace().traits(), [&](std::string_view bytes) { file.write(bytes); });
    std::uint64_t instructions = 0;
    Result result = pass.read([&](Records records) {
        writer.write(records);
        instructions += records.size();
    });
    refuse_if_interrupted(result);
    writer.finish();
    result.stats = {{"trace.instructions", "instructions", "instructions written", instructions},
                    {"trace.bytes", "bytes", "size of the output", writer.bytes_written()}};
    return report.deliver(result,
                          fmt::format("{} instructions written to {}: {} bytes, {:.2f} bits each\n",
                                      format_count(instructions), options.output,
                                      format_count(writer.bytes_written()),
                                      8 * ratio(writer.bytes_written(), instructions)));
}

} // namespace strata
