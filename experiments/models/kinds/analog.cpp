#include <strata/experiments/models/prepared_model.hpp>

namespace strata::models {

ModelKind continuous_kind();

ModelKind analog_kind() {
    return {"analog", "a continuous model that is wired from an analog computer's blocks", "blocks",
            continuous_kind().prepare};
}

} // namespace strata::models
