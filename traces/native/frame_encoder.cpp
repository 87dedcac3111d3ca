#include <strata/traces/native/frame_encoder.hpp>

#include <algorithm>

namespace strata::native {
namespace {

void put_registers(Buffer& out, std::span<const Register> registers) {
    const auto end = std::find(registers.begin(), registers.end(), no_register);
    out.push_back(static_cast<std::uint8_t>(end - registers.begin()));
    out.insert(out.end(), registers.begin(), end);
}

std::uint64_t hash_of(const Instruction& instruction, std::span<const Reference> operands) {
    std::uint64_t hash = instruction.address;
    const auto mix = [&](std::uint64_t value) {
        hash = (hash ^ hash >> 29) * 0x9e3779b97f4a7c15 + value;
    };
    mix(instruction.target);
    std::for_each(instruction.sources.begin(), instruction.sources.end(), mix);
    std::for_each(instruction.destinations.begin(), instruction.destinations.end(), mix);
    for (const Reference& operand : operands) {
        mix(operand.size);
    }
    return hash;
}

} // namespace

void FrameEncoder::add(const Instruction& instruction, std::span<const Reference> operands) {
    const std::uint32_t expected = count_ == 0 ? 0 : entries_[current_].successors.latest;
    const std::uint32_t entry =
        matches(expected, instruction, operands) ? expected : find_or_add(instruction, operands);
    if (entry == expected) {
        ++run_length_;
    } else {
        Successors& successors = entries_[current_].successors;
        put_varint(path_, run_length_);
        put_varint(path_, entry == successors.earlier ? 0 : entry + 1);
        successors.replace(entry);
        run_length_ = 1;
    }
    Reference* last = operands_.data() + entries_[entry].first_operand;
    for (const Reference& operand : operands) {
        put_varint(addresses_, zigzag(operand.address - last->address));
        (last++)->address = operand.address;
    }
    current_ = entry;
    ++count_;
}

bool FrameEncoder::full() const {
    return count_ == longest_frame || entries_.size() == largest_table ||
           table_.size() + path_.size() + addresses_.size() > largest_chunk / 4;
}

std::vector<Address> FrameEncoder::addresses() const {
    std::vector<Address> all(entries_.size());
    std::transform(entries_.begin(), entries_.end(), all.begin(),
                   [](const Entry& entry) { return entry.instruction.address; });
    return all;
}

void FrameEncoder::finish(Buffer& out) {
    put_varint(path_, run_length_);
    put_varint(out, count_);
    for (const Buffer* section : {&table_, &path_, &addresses_}) {
        put_section(out, *section);
    }
}

bool FrameEncoder::matches(std::uint32_t entry, const Instruction& instruction,
                           std::span<const Reference> operands) const {
    return entry < entries_.size() && entries_[entry].instruction == instruction &&
           std::equal(operands.begin(), operands.end(),
                      operands_.data() + entries_[entry].first_operand,
                      [](const Reference& a, const Reference& b) { return a.size == b.size; });
}

std::uint32_t FrameEncoder::find_or_add(const Instruction& instruction,
                                        std::span<const Reference> operands) {
    const std::uint64_t hash = hash_of(instruction, operands);
    for (auto [candidate, end] = by_hash_.equal_range(hash); candidate != end; ++candidate) {
        if (matches(candidate->second, instruction, operands)) {
            return candidate->second;
        }
    }
    put_table_entry(instruction, operands);
    const auto entry = static_cast<std::uint32_t>(entries_.size());
    by_hash_.emplace(hash, entry);
    entries_.push_back({instruction, operands_.size(), {entry + 1, 0}});
    for (const Reference& operand : operands) {
        operands_.push_back({0, operand.size, operand.kind});
    }
    return entry;
}

void FrameEncoder::put_table_entry(const Instruction& instruction,
                                   std::span<const Reference> operands) {
    const Address previous = entries_.empty() ? 0 : entries_.back().instruction.address;
    put_varint(table_, zigzag(instruction.address - previous));
    const unsigned flags =
        (instruction.taken ? taken_flag : 0) | (instruction.steps_stack ? steps_stack_flag : 0);
    table_.insert(table_.end(),
                  {static_cast<std::uint8_t>(instruction.kind),
                   static_cast<std::uint8_t>(instruction.branch), instruction.length,
                   static_cast<std::uint8_t>(flags), instruction.loads, instruction.stores});
    put_registers(table_, instruction.sources);
    put_registers(table_, instruction.destinations);
    if (instruction.taken) {
        put_varint(table_, zigzag(instruction.target - instruction.address));
    }
    for (const Reference& operand : operands) {
        put_varint(table_, operand.size);
    }
}

} // namespace strata::native
