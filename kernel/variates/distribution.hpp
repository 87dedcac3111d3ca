/// Probability distributions as models write them, and the drawing of values from them.
#pragma once

#include <strata/kernel/variates/stream.hpp>

#include <array>
#include <cmath>

namespace strata {

using Values = std::shared_ptr<const std::vector<double>>;

/// The state that changes as values are drawn. It is kept apart so that replications can share a
/// distribution.
struct Draws {
    Stream stream;
    std::size_t position = 0; ///< the next item of a list
    double clock = 0;         ///< the time of the last arrival, if the rate varies
};

/// Reads a column of a data file, by its name or number. The name may be empty if the file has only
/// one column.
using ColumnReader =
    std::function<std::vector<double>(const std::string& path, const std::string& column)>;

struct Distribution {
    enum class Kind {
        continuous,
        discrete,
        listed,  ///< values in a given order, which come to an end
        varying, ///< the gaps of Poisson arrivals whose rate changes
    };

    /// Reads "exponential(mean=4.5)", "normal(3.2, 0.6)" or a plain number. Throws `Error` with the
    /// cause, and the caller adds the place.
    static Distribution parse(std::string_view text, const ColumnReader& read_column = {});

    /// Reads the distribution of a time, which cannot be negative. A normal distribution's negative
    /// values count as 0, and any other distribution with negative values is refused.
    static Distribution parse_time(std::string_view text, const ColumnReader& read_column = {});

    /// Whether values are independent draws, as theory needs.
    bool is_renewal() const { return cdf && !uniforms; }
    bool is_exponential() const { return exponential && !uniforms; }
    bool is_constant() const { return is_renewal() && variance == 0; }
    bool runs_out() const { return kind == Kind::listed || uniforms; }
    double second_moment() const { return variance + mean * mean; }

    Kind kind = Kind::continuous;
    double mean = 0;     ///< may be infinite
    double variance = 0; ///< may be infinite too
    double least = 0;
    std::function<double(Draws&)> sample;
    /// `cdf`, `density` and `laplace` are empty for the kinds `listed` and `varying`. The density
    /// of a discrete distribution is a probability.
    std::function<double(double)> cdf;
    std::function<double(double)> density;
    std::function<double(double)> laplace; ///< E exp(-s X)
    bool exponential = false;
    double clipped = 0; ///< the share of values that would be negative, and count as 0
    Values uniforms;    ///< given numbers that stand in for the stream
    std::string text;
};

struct DistributionForm {
    std::string name;
    std::string description; ///< how it is written, and how it is drawn
};

std::vector<DistributionForm> distribution_forms();

/// A distribution with its stream.
class Variate {
public:
    Variate(Distribution distribution, Stream stream);
    Variate(std::string_view time, Stream stream)
        : Variate(Distribution::parse_time(time), std::move(stream)) {}

    /// The next value, which is infinity once a list has run out.
    double operator()() {
        if (next_ == ahead_.size()) [[unlikely]] {
            draw_ahead();
        }
        return ahead_[next_++];
    }

private:
    void draw_ahead();

    // Values are drawn ahead, so that their long chains of arithmetic overlap, and the order of the
    // next events is known sooner. Only exponential values from the fast generator are drawn ahead.
    std::array<double, 32> ahead_;
    std::size_t next_ = ahead_.size();
    double exponential_mean_; // 0 if the distribution is not exponential
    Draws draws_;
    std::function<double(Draws&)> sample_;
};

} // namespace strata
