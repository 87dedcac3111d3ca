/// Presents any stream as the memory references that it makes.
#pragma once

#include <strata/traces/records.hpp>

namespace strata {

/// An instruction becomes its fetch and then its operands. A lone read and write of the same bytes
/// become one modify. References pass through unchanged.
class ReferenceView {
public:
    /// If the stream holds block numbers, they become the addresses of blocks of `block_bits`.
    ReferenceView(const StreamTraits& traits, unsigned block_bits)
        : shift_(traits.in_blocks ? block_bits : 0) {}

    /// The result is valid until the next call. Throws `Error` for a block whose address would not
    /// fit.
    Records of(Records records);

private:
    unsigned shift_;
    std::vector<Reference> references_;
};

} // namespace strata
