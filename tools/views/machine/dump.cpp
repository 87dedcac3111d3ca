#include <strata/experiments/observers/instruction_text.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/tools/views/machine/dump.hpp>

#include <fmt/core.h>

#include <utility>

namespace strata {
namespace {

const Row reference_columns{"reference", "type", "address", "size", "pc"};
const Row instruction_columns{"instruction", "address", "operation", "destinations", "sources",
                              "loads",       "stores",  "taken",     "target",       "text",
                              "function",    "file",    "line"};
const Row unquoted_columns{"reference", "size", "instruction", "taken", "line"};

std::string address_list(std::span<const Reference> operands) {
    std::string text;
    for (const Reference& operand : operands) {
        text += fmt::format("{}{:#x}", text.empty() ? "" : " ", operand.address);
    }
    return text;
}

Row dump_row(std::uint64_t number, const Instruction& instruction,
             std::span<const Reference> operands, const CodeNote& note) {
    const char* taken = instruction.taken ? "true" : "false";
    return {std::to_string(number),
            fmt::format("{:#x}", instruction.address),
            std::string(operation_of(instruction)),
            register_list(instruction.destinations),
            register_list(instruction.sources),
            address_list(operands.first(instruction.loads)),
            address_list(operands.last(instruction.stores)),
            instruction.branch == BranchKind::none ? "" : taken,
            instruction.target == 0 ? "" : fmt::format("{:#x}", instruction.target),
            note.text,
            note.function,
            note.file,
            note.line == 0 ? "" : std::to_string(note.line)};
}

std::string dump_line(std::uint64_t number, const Instruction& instruction,
                      std::span<const Reference> operands, const CodeMap& code) {
    std::string line =
        fmt::format("{:>8}  {:#12x}  {}", number, instruction.address, describe(instruction, code));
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

} // namespace

Dump::Dump(const StreamTraits& traits, const CodeMap& code, std::uint64_t first, Files files)
    : code_(code),
      columns_(traits.kind == StreamKind::references ? reference_columns : instruction_columns),
      first_(first), number_(first), files_(files) {
    if (files.csv != nullptr) {
        files.csv->write(csv_line(columns_));
    }
}

void Dump::write(Records records) {
    const bool text = files_.text != nullptr;
    records.for_each([&](const Instruction& instruction, std::span<const Reference> operands) {
        const CodeNote& note = code_.note_at(instruction.address);
        if (text && std::exchange(function_, note.function) != note.function) {
            files_.text->write((note.function.empty() ? "(unknown)" : note.function) + ":\n");
        }
        text ? files_.text->write(dump_line(number_, instruction, operands, code_))
             : put(dump_row(number_, instruction, operands, note));
        ++number_;
    });
    for (std::size_t i = 0; records.instructions.empty() && i < records.size(); ++i, ++number_) {
        const Reference& reference = records.references[i];
        const Row row{std::to_string(number_), std::string(name_of(reference.kind)),
                      fmt::format("{:#x}", reference.address),
                      reference.size == 0 ? "" : std::to_string(reference.size),
                      records.origins.empty() ? "" : fmt::format("{:#x}", records.origins[i])};
        if (text) {
            files_.text->write(fmt::format("{:>8}  {:6} {}{}{}\n", row[0], row[1], row[2],
                                           row[3].empty() ? "" : ", size " + row[3],
                                           row[4].empty() ? "" : ", by " + row[4]));
        } else {
            put(row);
        }
    }
    if (text) {
        files_.text->flush(); // so that all that is good shows before any error
    }
}

void Dump::put(const Row& row) {
    if (files_.csv != nullptr) {
        files_.csv->write(csv_line(row));
    }
    if (files_.json != nullptr) {
        files_.json->write((number_ == first_ ? "[\n  " : ",\n  ") +
                           json_object(columns_, row, unquoted_columns));
    }
}

void Dump::finish() {
    if (files_.json != nullptr) {
        files_.json->write("\n]\n");
    }
}

} // namespace strata
