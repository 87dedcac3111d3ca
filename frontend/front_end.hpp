/// Whatever produces a stream of records for a machine to run.
#pragma once

#include <strata/traces/records.hpp>

namespace strata {

class FrontEnd {
public:
    virtual ~FrontEnd() = default;

    virtual StreamTraits traits() const = 0;

    /// The next records, valid until the next call; none at the end. Throws `Error`.
    virtual Records next() = 0;
};

} // namespace strata
