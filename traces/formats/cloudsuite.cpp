#include <strata/traces/parsers/champsim_reader.hpp>

namespace strata::formats {

TraceFormat cloudsuite_format() {
    static constexpr ChampSimLayout layout{.record_size = 96, .destinations = 4, .stores_at = 24};
    return {"cloudsuite", "ChampSim's 96-byte CloudSuite records",
            [](Bytes head, bool whole) { return fit_champsim(layout, head, whole); },
            [](Input input) { return open_champsim(layout, std::move(input)); }};
}

} // namespace strata::formats
