/// Turns one frame of the native format back into instructions.
#pragma once

#include <strata/traces/native/layout.hpp>
#include <strata/traces/records.hpp>

namespace strata::native {

/// Both `start` and `decode` throw `Malformed`.
class FrameDecoder {
public:
    /// The bytes under `content` must stay in place until the frame is used up.
    void start(Cursor content);

    /// The number of instructions in the frame that are not yet decoded.
    std::uint64_t left() const { return left_; }

    /// Appends as many instructions as the frame has left and the batch has room for.
    void decode(Batch& batch);

private:
    /// A static instruction with all that decoding needs of it, in one line of the host's cache.
    struct alignas(64) Entry {
        Instruction instruction;
        Successors successors;
        /// The indices in `operands_` of the instruction's first two operands.
        std::array<std::uint32_t, 2> operands{};
        std::uint32_t operand_count = 0;
        const Entry* next = nullptr; // the entry that `successors.latest` names
    };

    void read_entry(Cursor& table);
    void read_next_run();
    void decode_addresses(std::size_t count, Reference* out);

    std::vector<Entry> table_;
    std::vector<Reference> operands_; // each static operand, with the address that it had last
    std::vector<std::uint32_t> used_; // the static operands of the batch, in order of use
    Cursor path_;
    Cursor addresses_;
    std::size_t current_ = 0;
    std::uint64_t run_length_ = 0;
    std::uint64_t left_ = 0;
};

} // namespace strata::native
