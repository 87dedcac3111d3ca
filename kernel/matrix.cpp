#include <strata/kernel/matrix.hpp>

#include <Eigen/LU>

namespace strata {
namespace {

using Dense = Eigen::MatrixXd;

Eigen::Map<const Eigen::VectorXd> view(const std::vector<double>& values) {
    return {values.data(), static_cast<Eigen::Index>(values.size())};
}

Dense dense(const Matrix& matrix) {
    Dense result(matrix.size(), matrix.size());
    for (Eigen::Index row = 0; row < result.rows(); ++row) {
        result.row(row) = view(matrix[row]);
    }
    return result;
}

Matrix rows_of(const Dense& matrix) {
    Matrix rows;
    for (Eigen::Index row = 0; row < matrix.rows(); ++row) {
        rows.emplace_back(matrix.row(row).begin(), matrix.row(row).end());
    }
    return rows;
}

/// The rows are brought back to a sum of 1, since squaring doubles any error in that sum.
Dense product(const Dense& a, const Dense& b) {
    Dense result = a * b;
    for (Eigen::Index row = 0; row < result.rows(); ++row) {
        result.row(row) /= result.row(row).sum();
    }
    return result;
}

} // namespace

Matrix zero_matrix(std::size_t order) {
    Matrix matrix(order, std::vector<double>(order));
    return matrix;
}

std::optional<std::vector<double>> solve_left(const Matrix& a, const std::vector<double>& b) {
    const Eigen::PartialPivLU<Dense> parts(dense(a).transpose());
    const Eigen::VectorXd x = parts.solve(view(b));
    if (!x.allFinite()) {
        return std::nullopt;
    }
    return std::vector<double>(x.begin(), x.end());
}

Matrix stochastic_power(const Matrix& chances, std::uint64_t exponent) {
    Dense square = dense(chances);
    Dense result = Dense::Identity(square.rows(), square.cols());
    for (; exponent != 0; exponent /= 2) {
        if (exponent % 2 == 1) {
            result = product(result, square);
        }
        square = product(square, square);
    }
    return rows_of(result);
}

/// The method is uniformisation over a short time, which adds only positive terms, followed by
/// repeated squaring.
Matrix transition_after(const Matrix& rates, double time) {
    constexpr int terms = 14;
    Dense jumps = dense(rates) * time;
    double fastest = -jumps.diagonal().minCoeff();
    int squarings = 0;
    for (; fastest > 0.25; ++squarings) {
        fastest /= 2;
        jumps /= 2;
    }
    jumps.diagonal().array() += fastest;
    Dense term = Dense::Identity(jumps.rows(), jumps.cols()) * std::exp(-fastest);
    Dense result = term;
    for (int k = 1; k <= terms; ++k) {
        term = Dense(term * jumps) / k;
        result += term;
    }
    for (; squarings > 0; --squarings) {
        result = product(result, result);
    }
    return rows_of(result);
}

std::vector<bool> reachable(const Matrix& weights, std::size_t from) {
    std::vector<bool> seen(weights.size());
    seen[from] = true;
    for (std::vector<std::size_t> open{from}; !open.empty();) {
        const std::vector<double>& row = weights[open.back()];
        open.pop_back();
        for (std::size_t to = 0; to < row.size(); ++to) {
            if (row[to] > 0 && !seen[to]) {
                seen[to] = true;
                open.push_back(to);
            }
        }
    }
    return seen;
}

} // namespace strata
