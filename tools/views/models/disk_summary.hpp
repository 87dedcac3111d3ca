/// The result of a disk model, for people.
#pragma once

#include <strata/experiments/models/kinds/disk.hpp>

namespace strata {

std::string summarize_disk(const models::DiskDetails& model, const Result& result);

} // namespace strata
