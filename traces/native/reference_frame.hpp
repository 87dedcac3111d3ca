/// Encodes and decodes a native frame of memory references. Each reference is an address delta and
/// a one-byte token, which names its shape: its kind, its size and the length of its delta.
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
    bool full() const { return size() == usual_length || shapes_.size() == most_shapes; }

    /// Appends the frame's content to `out`. The encoder cannot be used afterwards.
    void finish(Buffer& out);

    static constexpr std::size_t most_shapes = 256;

private:
    /// A frame of this many references stays in the host's cache between decompression and
    /// decoding.
    static constexpr std::size_t usual_length = std::size_t{1} << 18;

    std::unordered_map<std::uint64_t, std::uint8_t> shapes_;
    Address last_fetch_ = 0;
    Address last_data_ = 0;
    Address last_origin_ = 0;
    Buffer table_;
    Buffer tokens_;
    Buffer deltas_;
    Buffer origins_;
};

/// `start` and `decode` throw `Malformed`. The frame's content must stay in place until it is
/// decoded.
class ReferenceDecoder {
public:
    void start(Cursor content, bool has_origins);
    std::uint64_t left() const { return tokens_.size(); }
    void decode(Batch& batch);

private:
    /// A vector with one lane for instruction fetches and one for data accesses.
    using Lanes [[gnu::vector_size(16)]] = std::uint64_t;

    /// What a token stands for, laid out so that decoding needs no branch. Only the lane of the
    /// reference's own kind is ever nonzero.
    struct alignas(64) Shape {
        Lanes mask{};
        Lanes base{};
        Lanes lane{};
        std::uint64_t size_and_kind = 0; // as they lie in a `Reference`
        std::uint64_t length = 0;
    };

    std::array<Shape, ReferenceEncoder::most_shapes> shapes_;
    Lanes last_{};
    Bytes tokens_;
    Bytes deltas_;
    Cursor origins_;
    Address last_origin_ = 0;
    bool has_origins_ = false;
};

} // namespace strata::native
