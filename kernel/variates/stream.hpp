/// Named, independent streams of uniform random numbers, from a generator of the user's choice.
#pragma once

#include <strata/kernel/random.hpp>

#include <functional>
#include <memory>
#include <optional>

namespace strata {

/// The interface of every generator but the default one, which is called the fast generator.
class Generator {
public:
    virtual ~Generator() = default;

    /// The next number, from 0 to 1.
    virtual double uniform() = 0;
    /// The whole number from which the last uniform one was made.
    virtual std::uint64_t raw() const = 0;
    /// The generator's period, if it is short enough to find.
    virtual std::optional<std::uint64_t> period() const { return std::nullopt; }
};

class Stream {
public:
    explicit Stream(Random fast) : fast_(fast) {}
    explicit Stream(std::unique_ptr<Generator> generator)
        : fast_(0, ""), generator_(std::move(generator)) {}

    /// The fast generator gives neither 0 nor 1.
    double uniform() {
        if (generator_) [[unlikely]] {
            return generator_->uniform();
        }
        return (static_cast<double>(static_cast<std::int64_t>(fast_.bits() >> 12)) + 0.5) * 0x1p-52;
    }

    /// A whole number from 0 up to, but not including, `limit`.
    std::size_t below(std::size_t limit) {
        return std::min(limit - 1,
                        static_cast<std::size_t>(uniform() * static_cast<double>(limit)));
    }

    /// The stream's generator, which is null if it is the fast generator.
    const Generator* generator() const { return generator_.get(); }

private:
    Random fast_;
    std::unique_ptr<Generator> generator_;
};

/// A stream depends only on the generator, the seed, its name and the substream, so two designs
/// that use the same names share their random numbers. Each replication has its own substream.
class Streams {
public:
    static constexpr std::uint64_t short_period = 1'000'000'000;

    /// `generator` is "fast", "mrg32k3a", "combined" or "lcg(a, c, m, x0)". Throws `Error`.
    Streams() : Streams(1) {}
    explicit Streams(std::uint64_t seed, std::string_view generator = "fast");

    /// For generators that number their streams, a name that is a number means that stream, and
    /// "arrivals" and "service" mean 1 and 2.
    Stream operator()(std::string_view name) const;

    /// The same streams, at the start of another substream. Substreams count from 0.
    Streams substream(std::uint64_t number) const;

    /// The period of the first stream, if it is short enough to find.
    std::optional<std::uint64_t> period() const;

    /// A warning if the generator has a short period, and otherwise an empty string.
    std::string weakness() const;

    /// Makes the generator for a stream and a substream, both of which count from 0.
    using Maker = std::function<std::unique_ptr<Generator>(std::uint64_t, std::uint64_t)>;

private:
    std::uint64_t seed_;
    std::uint64_t substream_ = 0;
    Maker make_; // empty for the fast generator
};

} // namespace strata
