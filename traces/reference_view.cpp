#include <strata/kernel/error.hpp>
#include <strata/traces/reference_view.hpp>

namespace strata {

Records ReferenceView::of(Records records) {
    if (records.instructions.empty() && shift_ == 0) {
        return records;
    }
    references_.resize(
        std::max(references_.size(), records.instructions.size() + records.references.size()));
    Reference* out = references_.data();
    records.for_each([&](const Instruction& instruction, std::span<const Reference> operands) {
        *out++ = {instruction.address, instruction.length, ReferenceKind::fetch};
        for (const Reference& operand : operands) {
            *out++ = operand;
        }
        if (instruction.loads == 1 && instruction.stores == 1 && operands[0].size != 0 &&
            operands[0].size == operands[1].size && operands[0].address == operands[1].address) {
            (--out)[-1].kind = ReferenceKind::modify;
        }
    });
    for (std::size_t i = 0; records.instructions.empty() && i < records.size(); ++i) {
        const Reference& block = records.references[i];
        if (block.address >> (64 - shift_) != 0) {
            throw Error("block " + std::to_string(block.address) +
                        " lies beyond 64-bit addresses; make the lines or pages smaller");
        }
        *out++ = {block.address << shift_, block.size, block.kind};
    }
    return {{}, {references_.data(), out}, records.origins};
}

} // namespace strata
