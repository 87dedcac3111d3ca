#include <strata/traces/parsers/champsim_reader.hpp>

namespace strata::formats {

TraceFormat champsim_format() {
    static constexpr ChampSimLayout layout{.record_size = 64, .destinations = 2, .stores_at = 16};
    return {"champsim", "ChampSim's 64-byte instruction records",
            [](Bytes head, bool whole) { return fit_champsim(layout, head, whole); },
            [](Input input) { return open_champsim(layout, std::move(input)); }};
}

} // namespace strata::formats
