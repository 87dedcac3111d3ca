/// Seeded property-based tests.
#pragma once

#include <strata/kernel/error.hpp>

#include <catch2/catch.hpp>

#include <random>
#include <string>

namespace strata::test {

/// Uniform choices that are the same with every standard library.
class Dice {
public:
    explicit Dice(std::uint64_t seed) : engine_(seed) {}

    std::uint64_t bits() { return engine_(); }
    std::uint32_t below(std::uint64_t limit) { return static_cast<std::uint32_t>(bits() % limit); }
    std::uint32_t between(std::uint32_t least, std::uint32_t most) {
        return least + below(most - least + 1);
    }
    bool chance(unsigned percent) { return below(100) < percent; }

    template <class T>
    T pick(std::initializer_list<T> choices) {
        return choices.begin()[below(choices.size())];
    }

private:
    std::mt19937_64 engine_;
};

/// Runs `test(dice)` once for each seed, and names the seed of a failure.
template <class Test>
void for_seeds(std::uint64_t count, Test test) {
    for (std::uint64_t seed = 1; seed <= count; ++seed) {
        INFO("seed " << seed);
        Dice dice(seed);
        test(dice);
    }
}

/// The message of the `Error` that `work` throws.
template <class Work>
std::string error_of(Work work) {
    try {
        work();
    } catch (const Error& error) {
        return error.what();
    }
    return "no error";
}

} // namespace strata::test
