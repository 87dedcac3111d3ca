#include <strata/cpu/predictors/gshare.hpp>

namespace strata {

GshareConfig GshareConfig::read(Parameters& parameters, const std::string& section) {
    GshareConfig config{CounterConfig::read(parameters, section)};
    const unsigned index_bits = config.counters.index_bits;
    config.history_bits =
        parameters.count(section + ".history_bits", index_bits, {0, 26},
                         "gshare, hybrid, tournament: outcomes in the global history");
    const std::string chosen = section + ".predictor";
    if (config.history_bits > index_bits &&
        (parameters.chose(chosen, "gshare") || parameters.chose(chosen, "hybrid"))) {
        parameters.refuse(section + ".history_bits",
                          "is more than " + section + ".index_bits; raise that too",
                          {section + ".index_bits"});
    }
    const auto read = [&](const char* key, bool& value, const char* meaning) {
        value = parameters.flag(section + key, false, meaning);
    };
    read(".history_at_top", config.history_at_top,
         "gshare: XOR the history into the top of the index, not the bottom");
    read(".history_enters_high", config.history_enters_high,
         "gshare: an outcome enters the history at its most significant end");
    read(".fold_address", config.fold_pc, "gshare: XOR three slices of the PC into the index");
    read(".low_threshold", config.low_threshold, "gshare: weakly not taken counts as taken");
    return config;
}

namespace predictors {

PredictorPolicy gshare_policy() {
    return {"gshare", "saturating counters indexed by PC XOR global history",
            [](Parameters& parameters, const std::string& section) {
                return predictor_maker<Gshare>(GshareConfig::read(parameters, section));
            }};
}

} // namespace predictors
} // namespace strata
