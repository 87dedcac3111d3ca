#include <strata/experiments/observers/instruction_text.hpp>
#include <strata/kernel/error.hpp>
#include <strata/tools/views/machine/stage_file.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata {
namespace {

constexpr std::size_t course_latches = 4;

std::string physical(const std::vector<std::uint32_t>& registers) {
    std::string text;
    for (const std::uint32_t name : registers) {
        text += (text.empty() ? "p" : " p") + std::to_string(name);
    }
    return text;
}

std::string csv_row(const CommitRecord& commit) {
    const StageTimes& times = commit.times;
    std::vector<std::uint32_t> writes(commit.renamings.size());
    std::ranges::transform(commit.renamings, writes.begin(), &Renaming::after);
    return fmt::format("{},{:#x},{},{},{},{},{},{},{},{},{},{},{},{:d}\n", commit.number,
                       commit.instruction.address, operation_of(commit.instruction), times.fetch,
                       times.fetch + 1, times.allocate, times.dispatch, times.issue,
                       times.issue + 1, times.finish + 1, times.graduate, physical(commit.reads),
                       physical(writes), commit.mispredicted);
}

/// Each stage as {first cycle, cycles spent}.
std::string course_row(const CommitRecord& commit) {
    const Instruction& instruction = commit.instruction;
    const auto name = [](Register each) { return each == no_register ? -1 : int{each}; };
    const int kind = instruction.kind == InstructionClass::load
                         ? 2
                         : int{instruction.kind == InstructionClass::multiply};
    std::string row = fmt::format("{} fu{{{}}} src{{{},{}}} dst{{{}}} ", commit.number, kind,
                                  name(instruction.sources[0]), name(instruction.sources[1]),
                                  name(instruction.destinations[0]));
    const StageTimes& times = commit.times;
    const std::vector<Tick>& exits = commit.latch_exits;
    Tick first = times.fetch;
    for (const auto& [stage, last] : {std::pair{"FE", times.fetch},
                                      {"DE", exits[0]},
                                      {"RN", exits[1]},
                                      {"RR", exits[2]},
                                      {"DI", exits[3]},
                                      {"IS", times.issue},
                                      {"EX", times.finish},
                                      {"WB", times.finish + 1},
                                      {"RT", times.graduate}}) {
        row += fmt::format("{}{{{},{}}} ", stage, first, last + 1 - first);
        first = last + 1;
    }
    return row + "\n";
}

} // namespace

StageFile::StageFile(OutputFile& file, Layout layout, const CoreConfig& core)
    : file_(file), layout_(layout) {
    if (layout == Layout::csv) {
        file.write("instruction,address,operation,fetch,decode,allocate,dispatch,issue,execute,"
                   "complete,graduate,reads,writes,mispredicted\n");
    } else if (!core.bundles || core.depth != course_latches) {
        throw Error("--timeline-layout ncsu names four latches, so it needs core.bundles = true "
                    "and core.depth = 4, as -m ncsu has");
    }
}

void StageFile::on_graduate(const CommitRecord& commit) {
    file_.write(layout_ == Layout::csv ? csv_row(commit) : course_row(commit));
}

} // namespace strata
