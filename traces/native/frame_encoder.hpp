/// Turns instructions into one frame of the native format: a table, a path through it, addresses.
#pragma once

#include <strata/traces/native/layout.hpp>
#include <strata/traces/records.hpp>

#include <unordered_map>

namespace strata::native {

class FrameEncoder {
public:
    void add(const Instruction& instruction, std::span<const Reference> operands);

    std::size_t size() const { return count_; }
    bool full() const;
    /// The addresses of the frame's static instructions, in no order and perhaps with repeats.
    std::vector<Address> addresses() const;

    /// Appends the frame's content to `out`. The encoder cannot be used afterwards.
    void finish(Buffer& out);

private:
    struct Entry {
        Instruction instruction;
        std::size_t first_operand;
        Successors successors;
    };

    bool matches(std::uint32_t entry, const Instruction& instruction,
                 std::span<const Reference> operands) const;
    std::uint32_t find_or_add(const Instruction& instruction, std::span<const Reference> operands);
    void put_table_entry(const Instruction& instruction, std::span<const Reference> operands);

    std::vector<Entry> entries_;
    std::vector<Reference> operands_; // each static operand, with the address that it had last
    std::unordered_multimap<std::uint64_t, std::uint32_t> by_hash_;
    Buffer table_;
    Buffer path_;
    Buffer addresses_;
    std::uint32_t current_ = 0;
    std::uint64_t run_length_ = 0;
    std::size_t count_ = 0;
};

} // namespace strata::native
