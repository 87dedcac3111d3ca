/// One frame of a native stream of references alone: a byte and an address's change for each.
#pragma once

#include <strata/traces/native/layout.hpp>
#include <strata/traces/records.hpp>

#include <unordered_map>

namespace strata::native {

class ReferenceEncoder {
public:
    void add(const Reference& reference);
    void add_origin(Address origin);

    std::size_t size() const { return tokens_.size(); }
    bool full() const { return size() == longest_frame || shapes_.size() == most_shapes; }

    /// Appends the frame's content to `out`. The encoder is then spent.
    void finish(Buffer& out);

    static constexpr std::size_t most_shapes = 256;

private:
    std::unordered_map<std::uint64_t, std::uint8_t> shapes_;
    std::array<Address, reference_kinds> last_{};
    Address last_origin_ = 0;
    Buffer table_;
    Buffer tokens_;
    Buffer deltas_;
    Buffer origins_;
};

/// Throws `Malformed`. The content must outlive the decoding.
class ReferenceDecoder {
public:
    void start(Cursor content, bool has_origins);
    std::uint64_t left() const { return tokens_.size(); }
    void decode(Batch& batch);

private:
    /// A token's meaning. The length of its delta is in it, so decoding one takes no branch.
    struct Shape {
        std::uint64_t mask = 0;
        std::uint32_t size = 0;
        ReferenceKind kind = ReferenceKind::read;
        std::uint8_t length = 0;
    };

    std::array<Shape, ReferenceEncoder::most_shapes> shapes_;
    std::array<Address, reference_kinds> last_{};
    Bytes tokens_;
    Bytes deltas_;
    Cursor origins_;
    Address last_origin_ = 0;
    bool has_origins_ = false;
};

} // namespace strata::native
