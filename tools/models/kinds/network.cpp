#include <strata/queueing/network/reading.hpp>
#include <strata/tools/models/network_model.hpp>
#include <strata/tools/views/models/network_summary.hpp>

namespace strata::models {

ModelKind network_kind() {
    return {"network", "an open, closed or mixed network of queues", "station",
            [](ModelSource& source, bool events) -> std::unique_ptr<ModelStudy> {
                const NetworkSpec spec = read_network(source.parameters, source.column_reader());
                return std::make_unique<NetworkModel>(spec, source.parameters, events,
                                                      network_in_words(spec));
            }};
}

} // namespace strata::models
