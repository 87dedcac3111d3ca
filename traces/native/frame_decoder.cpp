#include <strata/traces/native/frame_decoder.hpp>

#include <algorithm>

namespace strata::native {
namespace {

void read_registers(Cursor& table, std::span<Register> registers) {
    for (Register& name : registers.first(table.byte(registers.size()))) {
        name = table.byte(no_register - 1);
    }
}

} // namespace

void FrameDecoder::start(Cursor content) {
    const std::uint64_t count = content.varint(longest_frame);
    Cursor table = content.section();
    path_ = content.section();
    addresses_ = content.section();
    table_.clear();
    operands_.clear();
    while (!table.at_end()) {
        read_entry(table);
    }
    // A path that runs off the table lands on a sentinel entry that leads to itself, so that
    // `decode` need check only once for each run. A second extra entry is the path's starting
    // point.
    const auto off_table = static_cast<std::uint32_t>(table_.size());
    table_.push_back({.successors = {off_table, off_table}});
    table_.push_back({.successors = {0, 0}});
    for (Entry& entry : table_) {
        entry.next = &table_[entry.successors.latest];
    }
    current_ = off_table + 1;
    run_length_ = path_.varint(count);
    left_ = count;
}

void FrameDecoder::read_entry(Cursor& table) {
    Cursor::require(table_.size() < largest_table);
    Instruction instruction;
    instruction.address =
        (table_.empty() ? 0 : table_.back().instruction.address) + unzigzag(table.varint());
    instruction.kind = static_cast<InstructionClass>(table.byte(instruction_classes - 1));
    instruction.branch = static_cast<BranchKind>(table.byte(branch_kinds - 1));
    instruction.length = table.byte();
    const unsigned flags = table.byte(taken_flag | steps_stack_flag);
    instruction.taken = (flags & taken_flag) != 0;
    instruction.steps_stack = (flags & steps_stack_flag) != 0;
    instruction.loads = table.byte(Instruction::most_loads);
    instruction.stores = table.byte(Instruction::most_stores);
    read_registers(table, instruction.sources);
    read_registers(table, instruction.destinations);
    if (instruction.taken) {
        Cursor::require(instruction.branch != BranchKind::none);
        instruction.target = instruction.address + unzigzag(table.varint());
    }
    const auto first = static_cast<std::uint32_t>(operands_.size());
    table_.push_back({instruction,
                      {static_cast<std::uint32_t>(table_.size() + 1), 0},
                      {first, first + 1},
                      instruction.operands()});
    for (unsigned i = 0; i < instruction.operands(); ++i) {
        const auto size = table.varint(largest_access);
        operands_.push_back({0, static_cast<std::uint32_t>(size),
                             i < instruction.loads ? ReferenceKind::read : ReferenceKind::write});
    }
}

void FrameDecoder::read_next_run() {
    Successors& successors = table_[current_].successors;
    const auto code = static_cast<std::uint32_t>(path_.varint(table_.size() - 2));
    successors.replace(code == 0 ? successors.earlier : code - 1);
    table_[current_].next = &table_[successors.latest];
    run_length_ = path_.varint(longest_frame);
    Cursor::require(run_length_ > 0);
}

// Decoding takes two passes, one along the path and one over the addresses, so that neither has a
// branch that depends on whether an instruction has an operand.
void FrameDecoder::decode(Batch& batch) {
    used_.resize(Batch::reference_capacity);
    const std::size_t count = std::min(batch.room(), left_);
    const Entry* const off_table = &table_[table_.size() - 2];
    Instruction* out = batch.free_instructions();
    const Instruction* const end = out + count;
    std::uint32_t* used = used_.data();
    while (out != end) {
        if (run_length_ == 0) {
            read_next_run();
        }
        const std::size_t steps = std::min(run_length_, static_cast<std::uint64_t>(end - out));
        const Entry* entry = &table_[current_];
        for (const Instruction* stop = out + steps; out != stop; ++out) {
            entry = entry->next;
            *out = entry->instruction;
            // The indices of two operands are always copied, in one store, even if the instruction
            // has fewer.
            std::memcpy(used, entry->operands.data(), sizeof entry->operands);
            for (std::uint32_t i = 2; i < entry->operand_count; ++i) [[unlikely]] {
                used[i] = entry->operands[0] + i;
            }
            used += entry->operand_count;
        }
        Cursor::require(entry != off_table);
        current_ = static_cast<std::size_t>(entry - table_.data());
        run_length_ -= steps;
    }
    const auto references = static_cast<std::size_t>(used - used_.data());
    decode_addresses(references, batch.free_references());
    left_ -= count;
    Cursor::require(left_ > 0 || (run_length_ == 0 && path_.at_end() && addresses_.at_end()));
    batch.grow(count, references);
}

void FrameDecoder::decode_addresses(std::size_t count, Reference* out) {
    Cursor addresses = addresses_;
    Reference* operands = operands_.data();
    for (const std::uint32_t index : std::span(used_).first(count)) {
        Reference& operand = operands[index];
        operand.address += unzigzag(addresses.varint());
        *out++ = {operand.address, operand.size, operand.kind};
    }
    addresses_ = addresses;
}

} // namespace strata::native
