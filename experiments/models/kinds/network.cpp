#include <strata/experiments/models/network_model.hpp>
#include <strata/queueing/network/reading.hpp>

namespace strata::models {

ModelKind network_kind() {
    return {"network", "an open, closed or mixed network of queues", "station",
            [](ModelSource& source, bool events) -> std::unique_ptr<PreparedModel> {
                const NetworkSpec spec = read_network(source.parameters, source.column_reader());
                return std::make_unique<NetworkModel>(spec, source.parameters, events, "");
            }};
}

} // namespace strata::models
