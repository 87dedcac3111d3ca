/// Seeded random numbers that are the same on every machine.
#pragma once

#include <strata/kernel/parameters.hpp>

namespace strata {

/// Reads the key `run.seed`.
std::uint64_t read_seed(Parameters& parameters);

/// The SplitMix64 generator. Streams of different names are unrelated, even if they share a seed.
class Random {
public:
    Random(std::uint64_t seed, std::string_view name);

    std::uint64_t bits() {
        std::uint64_t mixed = state_ += 0x9e3779b97f4a7c15;
        mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
        mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
        return mixed ^ mixed >> 31;
    }

    /// A whole number from 0 up to, but not including, `limit`.
    std::uint64_t below(std::uint64_t limit) {
        __extension__ using Wide = unsigned __int128;
        return static_cast<std::uint64_t>(Wide{bits()} * limit >> 64);
    }

    /// A number from 0 up to, but not including, 1.
    double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }

    bool chance(double probability) { return uniform() < probability; }

private:
    std::uint64_t state_;
};

} // namespace strata
