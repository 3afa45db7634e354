// Proposes a change of coordinates in which the weighted columns of a matrix are round. Nothing is
// trusted of it but that it is lower triangular with a positive diagonal.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "rounding.hpp"

namespace gdelta::largest_minor {

class Whitening {
public:
    // Inverts the Cholesky factor of X diag(weights) X^T. The rows of X are `stride` apart.
    void fit(const double* x, std::size_t stride, std::size_t rank,
             const std::vector<double>& weights) {
        rank_ = rank;
        entries_.resize(rank * rank);
        weighted_.resize(weights.size());
        double trace = 0;
        for (std::size_t i = 0; i < rank; ++i) {
            for (std::size_t c = 0; c < weights.size(); ++c)
                weighted_[c] = weights[c] * x[i * stride + c];
            for (std::size_t j = 0; j <= i; ++j)
                row(i)[j] = dot(weighted_.data(), x + j * stride, weights.size());
            trace += row(i)[i];
        }
        factor(kRidge * (trace + kRidge));
        invert();
    }

    double* row(std::size_t i) { return &entries_[i * rank_]; }

    double frobenius_norm() {
        double sum = 0;
        for (std::size_t i = 0; i < rank_; ++i) sum += dot(row(i), row(i), i + 1);
        return std::sqrt(above(sum));
    }

private:
    // Columns that do not span are then stretched a lot, but not without end.
    static constexpr double kRidge = 1e-10;

    static double dot(const double* a, const double* b, std::size_t size) {
        double sums[4] = {};  // Separate sums let the compiler use vectors.
        std::size_t c = 0;
        for (; c + 4 <= size; c += 4)
            for (int lane = 0; lane < 4; ++lane) sums[lane] += a[c + lane] * b[c + lane];
        for (; c < size; ++c) sums[0] += a[c] * b[c];
        return (sums[0] + sums[2]) + (sums[1] + sums[3]);
    }

    // Leaves the reciprocals on the diagonal.
    void factor(double ridge) {
        for (std::size_t i = 0; i < rank_; ++i) {
            for (std::size_t j = 0; j < i; ++j)
                row(i)[j] = (row(i)[j] - dot(row(i), row(j), j)) * row(j)[j];
            row(i)[i] = 1 / std::sqrt(std::max(row(i)[i] - dot(row(i), row(i), i), 0.) + ridge);
        }
    }

    void invert() {
        for (std::size_t i = 0; i < rank_; ++i) {
            for (std::size_t j = 0; j < i; ++j) {
                const double multiple = -row(i)[j] * row(i)[i];
                row(i)[j] = 0;
                for (std::size_t c = 0; c <= j; ++c) row(i)[c] += multiple * row(j)[c];
            }
        }
    }

    std::size_t rank_ = 0;
    std::vector<double> entries_, weighted_;
};

}  // namespace gdelta::largest_minor
