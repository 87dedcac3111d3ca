#include <strata/experiments/models/network_model.hpp>
#include <strata/queueing/network/reading.hpp>

namespace strata::models {

ModelKind queue_kind() {
    return {"queue", "one station in Kendall's notation, as `strata queue` runs it", "queue",
            [](ModelSource& source, bool events) -> std::unique_ptr<PreparedModel> {
                std::string words;
                NetworkSpec spec = read_queue(source.parameters, source.column_reader(), words);
                return std::make_unique<NetworkModel>(std::move(spec), source.parameters, events,
                                                      words);
            }};
}

} // namespace strata::models
