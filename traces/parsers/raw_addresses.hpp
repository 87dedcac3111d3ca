/// Files that are nothing but an array of addresses, each of which is a read.
#pragma once

#include <strata/traces/format.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace strata {

template <class Word, std::endian Order>
class RawAddressReader final : public RecordReader {
public:
    explicit RawAddressReader(Input input) : input_(std::move(input)) {}

    StreamTraits traits() const override { return {StreamKind::references}; }

    void read(Batch& batch) override {
        const Bytes bytes = input_.peek(sizeof(Word));
        const std::size_t count = std::min(bytes.size() / sizeof(Word), batch.room());
        Reference* const out = batch.free_references();
        for (std::size_t i = 0; i < count; ++i) {
            Address address = load_little<Word>(&bytes[i * sizeof(Word)]);
            if constexpr (Order == std::endian::big) {
                address = __builtin_bswap64(address) >> 8 * (sizeof(Address) - sizeof(Word));
            }
            out[i] = {address, 0, ReferenceKind::read};
        }
        batch.grow(0, count);
        input_.consume(count * sizeof(Word));
        if (count == 0) {
            input_.raise_damage();
        }
        if (count == 0 && !bytes.empty()) {
            throw Damage(
                fmt::format("record offset {}: the trace is cut short within an address of "
                            "{} bytes",
                            input_.offset(), sizeof(Word)));
        }
    }

private:
    Input input_;
};

/// Any bytes are such an array, so the format is never detected.
template <class Word, std::endian Order>
TraceFormat raw_address_format(std::string_view name, std::string_view description) {
    return {name, description, [](Bytes, bool) { return Fit::none; },
            [](Input input) -> std::unique_ptr<RecordReader> {
                return std::make_unique<RawAddressReader<Word, Order>>(std::move(input));
            }};
}

} // namespace strata
