#include <strata/cpu/predictors/local.hpp>

namespace strata {

LocalConfig LocalConfig::read(Parameters& parameters, const std::string& section) {
    const CounterConfig counters = CounterConfig::read(parameters, section);
    const unsigned history_bits =
        parameters.count(section + ".local_history_bits", 10, {0, 26},
                         "local, tournament: outcomes in a branch's own history");
    return {counters.with_index_bits(history_bits),
            parameters.count(section + ".local_index_bits", 10, {0, 24},
                             "local, tournament: PC bits that index the local history table")};
}

namespace predictors {

PredictorPolicy local_policy() {
    return {"local", "two levels: each branch's own history selects a counter",
            [](Parameters& parameters, const std::string& section) {
                ignore_keys(parameters, section, "predictor", "local", {"index_bits"});
                return predictor_maker<Local>(LocalConfig::read(parameters, section));
            }};
}

} // namespace predictors
} // namespace strata
