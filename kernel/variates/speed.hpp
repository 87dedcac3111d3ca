/// Servers that work faster or slower than their distributions say.
#pragma once

#include <strata/kernel/parameters.hpp>
#include <strata/kernel/variates/distribution.hpp>

namespace strata {

/// Reads the key `SECTION.speed`.
inline double read_speed(Parameters& parameters, const std::string& section) {
    return parameters.real(section + ".speed", 1, 1e-6, 1e6,
                           "how many times faster it works than its times say");
}

/// Every value is divided by `speed`, and is drawn from the same random numbers as before.
inline Distribution sped_up(Distribution time, double speed) {
    if (speed == 1) {
        return time;
    }
    time.mean /= speed;
    time.variance /= speed * speed;
    time.least /= speed;
    time.sample = [slow = time.sample, speed](Draws& draws) { return slow(draws) / speed; };
    if (time.cdf) {
        const double stretch = time.kind == Distribution::Kind::discrete ? 1 : speed;
        time.cdf = [slow = time.cdf, speed](double x) { return slow(x * speed); };
        time.density = [slow = time.density, speed, stretch](double x) {
            return stretch * slow(x * speed);
        };
    }
    if (time.laplace) {
        time.laplace = [slow = time.laplace, speed](double s) { return slow(s / speed); };
    }
    return time;
}

} // namespace strata
