#include <strata/traces/native/reference_frame.hpp>

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace strata::native {
namespace {

/// This many zeros follow the last delta, so that any delta can be loaded as a whole word.
constexpr std::size_t padding = sizeof(Address);

/// An address change up to this size is stored in the reference's shape, and needs no delta bytes.
/// Most instruction fetches are such changes.
constexpr std::uint64_t longest_step = 16;

using Words = std::array<std::uint64_t, 2>;
static_assert(sizeof(Reference) == sizeof(Words) && offsetof(Reference, address) == 0);

} // namespace

void ReferenceEncoder::add(const Reference& reference) {
    const auto kind = static_cast<std::uint8_t>(reference.kind);
    Address& last = reference.kind == ReferenceKind::fetch ? last_fetch_ : last_data_;
    const std::uint64_t change = reference.address - std::exchange(last, reference.address);
    const bool step = change <= longest_step &&
                      (reference.kind == ReferenceKind::fetch || change == reference.size);
    const auto length =
        static_cast<std::uint8_t>(step ? 0 : (std::bit_width(zigzag(change)) + 7) / 8);
    const std::uint64_t base = length == 0 ? change : ~std::uint64_t{0} << (8 * length - 1);
    const auto [shape, added] =
        shapes_.try_emplace(std::uint64_t{reference.size} << 24 | unsigned{kind} << 16 |
                                unsigned{length} << 8 | (step ? change : 0),
                            static_cast<std::uint8_t>(shapes_.size()));
    if (added) {
        table_.insert(table_.end(), {kind, length});
        put_varint(table_, reference.size);
        put_varint(table_, zigzag(base));
    }
    tokens_.push_back(shape->second);
    for (unsigned byte = 0; byte < length; ++byte) {
        deltas_.push_back(static_cast<std::uint8_t>((change - base) >> 8 * byte));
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
        const auto kind = static_cast<ReferenceKind>(table.byte(reference_kinds - 1));
        const unsigned length = table.byte(sizeof(Address));
        const auto size = static_cast<std::uint32_t>(table.varint(largest_access));
        const std::uint64_t base = unzigzag(table.varint());
        const Lanes lane = kind == ReferenceKind::fetch ? ~Lanes{0, ~std::uint64_t{0}}
                                                        : Lanes{0, ~std::uint64_t{0}};
        const Reference reference{0, size, kind};
        Words words{};
        std::memcpy(words.data(), &reference, sizeof reference);
        shapes_[count] = {lane & (length == 0 ? 0 : ~std::uint64_t{0} >> (64 - 8 * length)),
                          lane & base, lane, words[1], length};
    }
    std::uint8_t highest = 0;
    for (const std::uint8_t token : tokens) {
        highest = std::max(highest, token);
    }
    Cursor::require(highest < count && tokens.size() <= longest_frame && deltas_.size() >= padding);
    tokens_ = tokens;
    last_ = Lanes{};
    last_origin_ = 0;
    has_origins_ = has_origins;
}

void ReferenceDecoder::decode(Batch& batch) {
    const std::size_t count = std::min(batch.room(), tokens_.size());
    const std::uint8_t* delta = deltas_.data();
    const std::uint8_t* const last_delta = delta + deltas_.size() - padding;
    Reference* out = batch.free_references();
    // The local copy stays in a register; through the member, the loop takes four times as long.
    Lanes last = last_;
    for (const std::uint8_t token : tokens_.first(count)) {
        const Shape& shape = shapes_[token];
        last += (load_little<std::uint64_t>(delta) & shape.mask) + shape.base;
        delta += shape.length;
        Lanes record = last & shape.lane;
        record |= __builtin_shufflevector(record, record, 1, 0);
        record[1] = shape.size_and_kind;
        std::memcpy(out++, &record, sizeof record);
        Cursor::require(delta <= last_delta);
    }
    last_ = last;
    for (std::size_t i = 0; has_origins_ && i < count; ++i) {
        batch.add_origin(last_origin_ += unzigzag(origins_.varint()));
    }
    tokens_ = tokens_.subspan(count);
    deltas_ = {delta, last_delta + padding};
    Cursor::require(!tokens_.empty() || (delta == last_delta && origins_.at_end()));
    batch.grow(0, count);
}

} // namespace strata::native
