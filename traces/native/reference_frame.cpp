#include <strata/traces/native/reference_frame.hpp>

#include <algorithm>
#include <bit>

namespace strata::native {
namespace {

/// Zeros after the last delta, so that any can be loaded as a whole word.
constexpr std::size_t padding = sizeof(Address);

} // namespace

void ReferenceEncoder::add(const Reference& reference) {
    const auto kind = static_cast<std::uint8_t>(reference.kind);
    std::uint64_t delta = zigzag(reference.address - last_[kind]);
    last_[kind] = reference.address;
    const auto length = static_cast<std::uint8_t>((std::bit_width(delta) + 7) / 8);
    const auto [shape, added] =
        shapes_.try_emplace(std::uint64_t{reference.size} << 16 | unsigned{kind} << 8 | length,
                            static_cast<std::uint8_t>(shapes_.size()));
    if (added) {
        table_.insert(table_.end(), {kind, length});
        put_varint(table_, reference.size);
    }
    tokens_.push_back(shape->second);
    for (; delta != 0; delta >>= 8) {
        deltas_.push_back(static_cast<std::uint8_t>(delta));
    }
}

void ReferenceEncoder::add_origin(Address origin) {
    put_varint(origins_, zigzag(origin - last_origin_));
    last_origin_ = origin;
}

void ReferenceEncoder::finish(Buffer& out) {
    deltas_.resize(deltas_.size() + padding);
    for (const Buffer* section : {&table_, &tokens_, &deltas_, &origins_}) {
        put_section(out, *section);
    }
}

void ReferenceDecoder::start(Cursor content, bool has_origins) {
    Cursor table = content.section();
    const Bytes tokens = content.section().rest();
    deltas_ = content.section().rest();
    origins_ = content.section();
    std::size_t count = 0;
    for (; !table.at_end(); ++count) {
        Cursor::require(count < shapes_.size());
        Shape& shape = shapes_[count];
        shape.kind = static_cast<ReferenceKind>(table.byte(reference_kinds - 1));
        shape.length = table.byte(sizeof(Address));
        shape.mask = shape.length == 0 ? 0 : ~std::uint64_t{0} >> (64 - 8 * shape.length);
        shape.size = static_cast<std::uint32_t>(table.varint(largest_access));
    }
    std::uint8_t highest = 0;
    for (const std::uint8_t token : tokens) {
        highest = std::max(highest, token);
    }
    Cursor::require(highest < count && tokens.size() <= longest_frame && deltas_.size() >= padding);
    tokens_ = tokens;
    last_ = {};
    last_origin_ = 0;
    has_origins_ = has_origins;
}

void ReferenceDecoder::decode(Batch& batch) {
    const std::size_t count = std::min(batch.room(), tokens_.size());
    const std::uint8_t* delta = deltas_.data();
    const std::uint8_t* const last_delta = delta + deltas_.size() - padding;
    Reference* out = batch.free_references();
    for (const std::uint8_t token : tokens_.first(count)) {
        const Shape& shape = shapes_[token];
        Address& address = last_[static_cast<std::size_t>(shape.kind)];
        out->address = address += unzigzag(load_little<std::uint64_t>(delta) & shape.mask);
        out->size = shape.size;
        out->kind = shape.kind;
        ++out;
        delta += shape.length;
        Cursor::require(delta <= last_delta);
    }
    for (std::size_t i = 0; has_origins_ && i < count; ++i) {
        batch.add_origin(last_origin_ += unzigzag(origins_.varint()));
    }
    tokens_ = tokens_.subspan(count);
    deltas_ = {delta, last_delta + padding};
    Cursor::require(!tokens_.empty() || (delta == last_delta && origins_.at_end()));
    batch.grow(0, count);
}

} // namespace strata::native
