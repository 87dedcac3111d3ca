#include <strata/cpu/fast/pipeline.hpp>

namespace strata {

Core::Core(const CoreConfig& config, RegisterRoles roles, Hierarchy& hierarchy, TickQueue& events,
           Statistics& statistics, PipelineObserver* observer)
    : pipeline_(
          std::make_unique<Pipeline>(config, roles, hierarchy, events, statistics, observer)) {}

Core::~Core() = default;

void Core::feed(Records& records, Tick until) {
    pipeline_->feed(records, until);
}

bool Core::drain(Tick until) {
    return pipeline_->drain(until);
}

void Core::warm(Records records) {
    pipeline_->warm(records);
}

Tick Core::now() const {
    return pipeline_->now();
}

} // namespace strata
