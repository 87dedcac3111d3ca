/// How heavy a distribution's tail is, and how much of it a run of a given length fails to see.
#pragma once

#include <strata/kernel/variates/distribution.hpp>

namespace strata {

/// Whether E[X^order] is infinite, for an order from 1 to 2.
bool has_infinite_moment(const Distribution& time, double order);

/// The part of E[X^order] that comes from values so large that `draws` draws are expected to hold
/// only one of them. A typical sample of that size lacks most of this part, and shows no sign of
/// it. The result is 0 unless the values are independent draws.
double unseen_moment(const Distribution& time, double order, double draws);

/// E[X^order], for an order from 1 to 2. Between those two orders it is an upper bound, by
/// Hoelder's inequality, if the variance is finite, and otherwise a lower bound, by Jensen's.
double moment_of(const Distribution& time, double order);

} // namespace strata
