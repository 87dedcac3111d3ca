/// What the synthetic streams share.
#pragma once

#include <strata/frontend/front_end.hpp>
#include <strata/kernel/random.hpp>

#include <functional>

namespace strata {

/// The data of every synthetic stream starts at this address.
inline constexpr Address synthetic_base = 0x1000'0000;

/// A stream of `count` records, each of which one call of `add` puts in the batch.
class Generated final : public FrontEnd {
public:
    Generated(StreamKind kind, std::uint64_t count, std::function<void(Batch&)> add)
        : kind_(kind), left_(count), add_(std::move(add)) {}

    StreamTraits traits() const override { return {kind_}; }

    Records next() override {
        for (batch_.clear(); left_ > 0 && batch_.room() > 0; --left_) {
            add_(batch_);
        }
        return batch_.records();
    }

private:
    StreamKind kind_;
    std::uint64_t left_;
    std::function<void(Batch&)> add_;
    Batch batch_;
};

inline std::uint64_t read_count(Parameters& parameters, std::uint64_t fallback = 1'000'000) {
    return parameters.count64("count", fallback, {1}, "records");
}

inline std::uint64_t read_footprint(Parameters& parameters, std::uint64_t least) {
    return parameters.size("footprint", std::max<std::uint64_t>(1U << 20, least),
                           {least, std::uint64_t{1} << 48}, "bytes of data");
}

std::unique_ptr<FrontEnd> make_instruction_mix(Parameters& parameters);

} // namespace strata
