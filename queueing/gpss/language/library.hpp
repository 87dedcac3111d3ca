/// The random streams of a GPSS run, and the distributions and mathematical functions of both
/// dialects.
#pragma once

#include <strata/kernel/variates/distribution.hpp>

#include <span>

namespace strata::gpss {

/// A random stream: RN1, RN2 and so on.
class RandomStream {
public:
    /// GPSS/H's streams are stretches of one sequence, and begin this far apart.
    static constexpr std::uint64_t spacing = 100'000;

    /// GPSS/H's own generator, `position` steps into its sequence.
    RandomStream(std::uint64_t position, bool antithetic);
    RandomStream(Stream stream, bool antithetic);

    double uniform() { return source_->uniform(); }
    std::uint64_t draws() const { return source_->count; }

    /// Draws from the kernel's distribution that `text` describes.
    double sample(const std::string& text);

private:
    struct Source final : Generator {
        static constexpr std::uint64_t modulus = 2'147'483'647;
        static constexpr std::uint64_t multiplier = 742'938'285;

        double uniform() override {
            ++count;
            const double u =
                other ? other->uniform()
                      : static_cast<double>(x = x * multiplier % modulus) / double{modulus};
            return antithetic ? 1 - u : u;
        }
        std::uint64_t raw() const override { return x; }

        std::optional<Stream> other;
        std::uint64_t x = 266'301'881;
        bool antithetic = false;
        std::uint64_t count = 0;
    };

    explicit RandomStream(std::unique_ptr<Source> source)
        : source_(source.get()), draws_{Stream(std::move(source))} {}

    Source* source_; // owned by `draws_`
    Draws draws_;
    std::vector<Distribution> recent_;
};

struct LibraryFunction {
    static constexpr std::size_t most_arguments = 5;

    std::string_view name;
    std::string_view arguments; ///< the arguments' names, separated by commas
    /// `draw` is set for a distribution, whose first argument is the stream's number, and `compute`
    /// for any other function. `draw` throws `Error`.
    double (*draw)(RandomStream& stream, const double* arguments) = nullptr;
    double (*compute)(double argument) = nullptr;
};

std::span<const LibraryFunction> library_functions();

} // namespace strata::gpss
