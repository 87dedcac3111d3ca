/// The little linear algebra that chains and networks need, which keeps Eigen in one file.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace strata {

/// A square matrix, stored row by row.
using Matrix = std::vector<std::vector<double>>;

Matrix zero_matrix(std::size_t order);

/// The row vector x for which x A = b; nothing if A is singular.
std::optional<std::vector<double>> solve_left(const Matrix& a, const std::vector<double>& b);

/// A power of a stochastic matrix, which is one whose rows sum to 1.
Matrix stochastic_power(const Matrix& chances, std::uint64_t exponent);

/// The transition matrix exp(Q t) of a generator matrix Q, whose rows sum to 0.
Matrix transition_after(const Matrix& rates, double time);

/// For each node of a graph, whether it can be reached from `from` along weights above 0. `from`
/// reaches itself.
std::vector<bool> reachable(const Matrix& weights, std::size_t from);

} // namespace strata
