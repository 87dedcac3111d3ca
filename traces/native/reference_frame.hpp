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
    bool full() const { return size() == usual_length || shapes_.size() == most_shapes; }

    /// Appends the frame's content to `out`. The encoder is then spent.
    void finish(Buffer& out);

    static constexpr std::size_t most_shapes = 256;

private:
    /// Short enough to stay in the processor's cache between unpacking and decoding.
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

/// Throws `Malformed`. The content must outlive the decoding.
class ReferenceDecoder {
public:
    void start(Cursor content, bool has_origins);
    std::uint64_t left() const { return tokens_.size(); }
    void decode(Batch& batch);

private:
    /// One lane for fetches and one for data.
    using Lanes [[gnu::vector_size(16)]] = std::uint64_t;

    /// A token's meaning, in a form with which decoding takes no branch. Only the lane of its own
    /// kind is ever other than 0.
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
