/// Properties of generated values, checked by RapidCheck from a fixed seed.
#pragma once

#include <catch2/catch.hpp>
#include <rapidcheck.h>

#include <sstream>

namespace strata::test {

/// A failure is reported with its smallest counterexample.
template <class Property>
void check_property(Property property) {
    rc::detail::TestParams parameters;
    parameters.seed = 1;
    parameters.maxSuccess = 300;
    const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
    std::ostringstream message;
    printResultMessage(result, message);
    INFO(message.str());
    CHECK(result.template is<rc::detail::SuccessResult>());
}

} // namespace strata::test
