#include <strata/cpu/branch/counter_table.hpp>

namespace strata {

CounterConfig CounterConfig::read(Parameters& parameters, const std::string& section) {
    CounterConfig config;
    config.index_bits = parameters.count(section + ".index_bits", config.index_bits, {0, 26},
                                         "log2 of the number of counters in the main table");
    config.counter_bits = parameters.count(section + ".counter_bits", config.counter_bits, {1, 8},
                                           "bits in each saturating counter");
    const std::string start = parameters.choice(section + ".counter_start", "weakly_taken",
                                                {"weakly_taken", "weakly_not_taken", "zero"},
                                                "initial value of the counters");
    const unsigned middle = 1U << (config.counter_bits - 1);
    config.start = start == "zero" ? 0 : middle - (start == "weakly_taken" ? 0 : 1);
    config.pc_shift = parameters.count(section + ".address_shift", 0, {0, 16},
                                       "low PC bits that the index leaves out");
    return config;
}

} // namespace strata
