// Dinero IV's binary records: a 32-bit address, a 16-bit size, a type and a byte of padding.
#include <strata/traces/parsers/review.hpp>

#include <fmt/core.h>

#include <bit>

namespace strata::formats {
namespace {

constexpr std::size_t record_size = 8;

Reference decode(const std::uint8_t* record) {
    return {load_little<std::uint32_t>(record), load_little<std::uint16_t>(record + 4),
            static_cast<ReferenceKind>(record[6])};
}

/// Real data accesses have sizes that are powers of two.
bool is_usual_access(const Reference& record) {
    constexpr std::uint32_t longest_instruction = 15;
    constexpr std::uint32_t widest_access = 512;
    if (record.kind == ReferenceKind::fetch && record.size <= longest_instruction) {
        return record.size > 0;
    }
    return record.kind <= ReferenceKind::misc && std::has_single_bit(record.size) &&
           record.size <= widest_access;
}

Review review_binary(Bytes head) {
    const std::size_t records = head.size() / record_size;
    std::size_t usual = 0;
    std::size_t commands = 0; // copy-backs and invalidations, which may have any size
    std::size_t corrupt = 0;
    std::size_t like_first = 0;
    std::size_t words = 0; // accesses of a word or a few, which arrays of small numbers lack
    for (std::size_t i = 0; i < records; ++i) {
        const Reference record = decode(&head[i * record_size]);
        usual += is_usual_access(record) ? 1 : 0;
        corrupt += record.kind > ReferenceKind::invalidate ? 1 : 0;
        commands +=
            record.kind == ReferenceKind::copy_back || record.kind == ReferenceKind::invalidate ? 1
                                                                                                : 0;
        like_first += record.kind == decode(head.data()).kind ? 1 : 0;
        words += record.size > 2 && record.size < 256 ? 1 : 0;
    }
    Review review;
    if (records > 0 && 10 * (usual + commands) >= 9 * records && usual >= commands) {
        review.fit = corrupt == 0 ? Fit::likely : Fit::damaged;
    }
    if (like_first == records || words == 0) {
        review.guess("the bytes were taken for Dinero's binary records, but could be an array of "
                     "numbers; choose with --format dinero-binary, raw64le or raw32le");
    }
    return review;
}

class BinaryReader final : public ReviewedReader {
public:
    explicit BinaryReader(Input input)
        : ReviewedReader(review_binary(Head::of(input).bytes)), input_(std::move(input)) {}

    StreamTraits traits() const override { return {StreamKind::references}; }

    void read(Batch& batch) override {
        const Bytes bytes = input_.peek(record_size);
        const std::size_t count = std::min(bytes.size() / record_size, batch.room());
        Reference* out = batch.free_references();
        std::size_t good = 0;
        for (; good < count; ++good) {
            out[good] = decode(&bytes[good * record_size]);
            if (out[good].kind > ReferenceKind::invalidate) {
                break;
            }
        }
        batch.grow(0, good);
        input_.consume(good * record_size);
        if (count == 0) {
            input_.raise_damage();
        }
        if (good < count || (count == 0 && !bytes.empty())) {
            throw Damage(
                fmt::format("record offset {}: {}", input_.offset(),
                            count == 0 ? "the trace is cut short within an 8-byte record"
                                       : "the type is not from 0 to 5, so the record is corrupt"));
        }
    }

private:
    Input input_;
};

} // namespace

TraceFormat dinero_binary_format() {
    return {"dinero-binary", "Dinero IV's 8-byte records",
            [](Bytes head, bool /*whole*/) { return review_binary(head).fit; },
            [](Input input) -> std::unique_ptr<RecordReader> {
                return std::make_unique<BinaryReader>(std::move(input));
            }};
}

} // namespace strata::formats
