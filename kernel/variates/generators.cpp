#include <strata/kernel/variates/generators.hpp>

#include <array>
#include <cmath>
#include <unordered_map>

namespace strata {
namespace {

__extension__ using Wide = unsigned __int128;

/// Composes `map` with itself `count` times, by squaring. A `Map` has the methods `identity` and
/// `then`.
template <class Map>
Map repeated(Map map, Wide count) {
    Map result = map.identity();
    for (; count != 0; count /= 2, map = map.then(map)) {
        result = count % 2 == 1 ? result.then(map) : result;
    }
    return result;
}

/// x -> (times x + plus) mod modulus
struct Affine {
    std::uint64_t times;
    std::uint64_t plus;
    std::uint64_t modulus;

    std::uint64_t operator()(std::uint64_t x) const {
        return static_cast<std::uint64_t>((Wide{times} * x + plus) % modulus);
    }
    Affine identity() const { return {1, 0, modulus}; }
    Affine then(const Affine& next) const {
        return {Affine{next.times, 0, modulus}(times), next(plus), modulus};
    }
};

/// A step of a recurrence of order 3, as a matrix.
struct Recurrence {
    using State = std::array<std::uint64_t, 3>;

    std::array<State, 3> rows;
    std::uint64_t modulus;

    State operator()(const State& state) const {
        State next{};
        for (std::size_t i = 0; i < 3; ++i) {
            for (std::size_t k = 0; k < 3; ++k) {
                next[i] = (next[i] + rows[i][k] * state[k]) % modulus;
            }
        }
        return next;
    }
    Recurrence identity() const { return {{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, modulus}; }
    Recurrence then(const Recurrence& next) const {
        Recurrence both = *this;
        for (std::size_t j = 0; j < 3; ++j) {
            const State column = next({rows[0][j], rows[1][j], rows[2][j]});
            for (std::size_t i = 0; i < 3; ++i) {
                both.rows[i][j] = column[i];
            }
        }
        return both;
    }
};

class Mrg32k3a final : public Generator {
public:
    static constexpr std::uint64_t m1 = 4294967087;
    static constexpr std::uint64_t m2 = 4294944443;

    Mrg32k3a(const Recurrence::State& x, const Recurrence::State& y) : x_(x), y_(y) {}

    double uniform() override {
        x_ = {x_[1], x_[2], (1403580 * x_[1] + 810728 * (m1 - x_[0])) % m1};
        y_ = {y_[1], y_[2], (527612 * y_[2] + 1370589 * (m2 - y_[0])) % m2};
        return static_cast<double>(raw()) * 2.328306549295727688e-10;
    }
    std::uint64_t raw() const override { return x_[2] - y_[2] + (x_[2] <= y_[2] ? m1 : 0); }

private:
    Recurrence::State x_;
    Recurrence::State y_;
};

class Congruential final : public Generator {
public:
    Congruential(Affine step, std::uint64_t x) : step_(step), x_(x) {}

    double uniform() override {
        x_ = step_(x_);
        return std::min(static_cast<double>(x_) / static_cast<double>(step_.modulus), 1 - 0x1p-53);
    }
    std::uint64_t raw() const override { return x_; }

    /// The baby-step giant-step algorithm finds a period of up to 2^40. A longer period is
    /// recognised only if it is a power of two.
    std::optional<std::uint64_t> period() const override {
        const std::uint64_t start =
            repeated(step_, 64)(x_); // past any tail that leads to the cycle
        const auto stride = static_cast<std::uint64_t>(
            std::min(0x1p20, std::ceil(std::sqrt(static_cast<double>(step_.modulus)))));
        std::unordered_map<std::uint64_t, std::uint64_t> steps_to(2 * stride);
        for (std::uint64_t x = start, steps = 0; steps < stride; ++steps, x = step_(x)) {
            if (!steps_to.emplace(x, steps).second) {
                return steps;
            }
        }
        const Affine leap = repeated(step_, stride);
        for (std::uint64_t x = leap(start), leaps = 1; leaps <= stride; ++leaps, x = leap(x)) {
            if (const auto met = steps_to.find(x); met != steps_to.end()) {
                return leaps * stride - met->second;
            }
        }
        for (std::uint64_t length = std::uint64_t{1} << 40; length != 0; length *= 2) {
            if (repeated(step_, length)(start) == start) {
                return length;
            }
        }
        return std::nullopt;
    }

private:
    Affine step_;
    std::uint64_t x_;
};

class Combined final : public Generator {
public:
    Combined(std::uint64_t stream, std::uint64_t substream) {
        const Wide steps = (Wide{stream} << 50) + (Wide{substream} << 30);
        x_ = repeated(first, steps)(12345);
        y_ = repeated(second, steps)(67890);
    }

    double uniform() override {
        x_ = x_ * first.times % first.modulus;
        y_ = y_ * second.times % second.modulus;
        return static_cast<double>(raw()) / static_cast<double>(first.modulus);
    }
    std::uint64_t raw() const override { return x_ - y_ + (x_ <= y_ ? first.modulus - 1 : 0); }
    std::optional<std::uint64_t> period() const override {
        return (first.modulus - 1) * (second.modulus - 1) / 2;
    }

private:
    static constexpr Affine first{40014, 0, 2147483563};
    static constexpr Affine second{40692, 0, 2147483399};

    std::uint64_t x_;
    std::uint64_t y_;
};

} // namespace

Streams::Maker mrg32k3a() {
    struct JumpAhead {
        explicit JumpAhead(const Recurrence& step)
            : stream(repeated(step, Wide{1} << 127)), substream(repeated(step, Wide{1} << 76)) {}

        Recurrence::State to(std::uint64_t streams, std::uint64_t substreams) const {
            return repeated(substream,
                            substreams)(repeated(stream, streams)({12345, 12345, 12345}));
        }

        Recurrence stream;
        Recurrence substream;
    };
    constexpr std::uint64_t m1 = Mrg32k3a::m1;
    constexpr std::uint64_t m2 = Mrg32k3a::m2;
    const JumpAhead x({{{{0, 1, 0}, {0, 0, 1}, {m1 - 810728, 1403580, 0}}}, m1});
    const JumpAhead y({{{{0, 1, 0}, {0, 0, 1}, {m2 - 1370589, 0, 527612}}}, m2});
    return [=](std::uint64_t stream, std::uint64_t substream) {
        return std::make_unique<Mrg32k3a>(x.to(stream, substream), y.to(stream, substream));
    };
}

Streams::Maker congruential(Call& call) {
    constexpr std::uint64_t most = std::uint64_t{1} << 63;
    const std::uint64_t a = call.whole("a", 1, most);
    const std::uint64_t c = call.whole("c", 0, most);
    const Affine step{a, c, call.whole("m", 2, most)};
    const std::uint64_t start = call.whole("x0", 0, step.modulus - 1);
    return [=](std::uint64_t stream, std::uint64_t substream) {
        const Wide steps = Wide{stream} * 100'000 + Wide{substream} * 10'000'000;
        return std::make_unique<Congruential>(step, repeated(step, steps)(start));
    };
}

Streams::Maker combined_congruential() {
    return [](std::uint64_t stream, std::uint64_t substream) {
        return std::make_unique<Combined>(stream, substream);
    };
}

} // namespace strata
