/// Any stream as the references that it makes.
#pragma once

#include <strata/traces/records.hpp>

namespace strata {

/// An instruction is its fetch and then its operands, which are one modify if it only reads and
/// writes the same bytes. References stay as they are.
class ReferenceView {
public:
    /// If the stream holds block numbers, they become the addresses of blocks of `block_bits`.
    ReferenceView(const StreamTraits& traits, unsigned block_bits)
        : shift_(traits.in_blocks ? block_bits : 0) {}

    /// Valid until the next call. Throws `Error` for a block whose address would not fit.
    Records of(Records records);

private:
    unsigned shift_;
    std::vector<Reference> references_;
};

} // namespace strata
