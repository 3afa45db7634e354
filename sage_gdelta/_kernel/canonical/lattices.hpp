// Row lattices in machine words. Whatever does not fit raises std::overflow_error.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>
#include <vector>

namespace gdelta::canonical {

using Word = std::int64_t;
using Wide = __int128_t;

// Words stay below 2^62 in size, so negating one is safe, and a b - c d fits in a Wide.
inline Word narrow(Wide value) {
    constexpr Wide limit = Wide{1} << 62;
    if (value >= limit || value <= -limit) throw std::overflow_error("too large for a word");
    return static_cast<Word>(value);
}

// Stored column by column, so that matrices of one shape compare as their lists of columns do.
struct Matrix {
    std::size_t height = 0, width = 0;
    std::vector<Word> entries;

    Matrix() = default;
    Matrix(std::size_t rows, std::size_t columns)
        : height(rows), width(columns), entries(rows * columns) {}

    Word* column(std::size_t j) { return entries.data() + j * height; }
    const Word* column(std::size_t j) const { return entries.data() + j * height; }
    Word& operator()(std::size_t i, std::size_t j) { return entries[j * height + i]; }
    Word operator()(std::size_t i, std::size_t j) const { return entries[j * height + i]; }
};

inline Word dot(const Word* u, const Word* v, std::size_t length) {
    Word sum = 0;
    for (std::size_t i = 0; i < length; ++i) sum = narrow(sum + Wide{u[i]} * v[i]);
    return sum;
}

inline Matrix transposed(const Matrix& a) {
    Matrix result(a.width, a.height);
    for (std::size_t j = 0; j < a.width; ++j)
        for (std::size_t i = 0; i < a.height; ++i) result(j, i) = a(i, j);
    return result;
}

// Brings a(i, j) into [0, a(pivot, j)). Row `pivot` is zero before column j, and positive there.
inline void reduce_row(Matrix& a, std::size_t i, std::size_t pivot, std::size_t j) {
    const Word entry = a(i, j), divisor = a(pivot, j);
    if (0 <= entry && entry < divisor) return;
    const Wide quotient = divisor == 1 ? entry : entry / divisor - (entry % divisor < 0);
    for (; j < a.width; ++j) a(i, j) = narrow(a(i, j) - quotient * a(pivot, j));
}

// From row `top` on, moves up the smallest non-zero entry of column j, and makes it positive.
// Returns whether there is one. These rows are zero before column j.
inline bool raise_smallest(Matrix& a, std::size_t top, std::size_t j) {
    std::size_t best = top;
    for (std::size_t i = top + 1; i < a.height; ++i)
        if (a(i, j) != 0 && (a(best, j) == 0 || std::abs(a(i, j)) < std::abs(a(best, j)))) best = i;
    if (a(best, j) == 0) return false;
    const Word sign = a(best, j) < 0 ? -1 : 1;
    if (best == top && sign == 1) return true;
    for (; j < a.width; ++j) {
        std::swap(a(top, j), a(best, j));
        a(top, j) *= sign;
    }
    return true;
}

// The non-zero rows of the Hermite normal form.
inline Matrix hermite_rows(Matrix a) {
    std::size_t rank = 0;
    for (std::size_t j = 0; j < a.width && rank < a.height; ++j) {
        if (!raise_smallest(a, rank, j)) continue;
        for (;;) {
            bool cleared = true;
            for (std::size_t i = rank + 1; i < a.height; ++i) {
                reduce_row(a, i, rank, j);
                cleared = cleared && a(i, j) == 0;
            }
            if (cleared) break;
            raise_smallest(a, rank, j);
        }
        for (std::size_t i = 0; i < rank; ++i) reduce_row(a, i, rank, j);
        ++rank;
    }
    if (rank == a.height) return a;
    Matrix rows(rank, a.width);
    for (std::size_t j = 0; j < a.width; ++j) std::copy_n(a.column(j), rank, rows.column(j));
    return rows;
}

// The rows of `basis` are independent.
inline bool columns_generate_all_integer_vectors(const Matrix& basis) {
    const Matrix generators = hermite_rows(transposed(basis));
    for (std::size_t i = 0; i < basis.height; ++i)
        if (generators(i, i) != 1) return false;
    return true;
}

// For independent rows B, a positive multiple of (B B^T)^-1 B.
inline Matrix dual_basis(const Matrix& basis) {
    const std::size_t rank = basis.height;
    const Matrix rows = transposed(basis);
    Matrix gram(rank, rank), dual = basis;
    for (std::size_t i = 0; i < rank; ++i)
        for (std::size_t j = 0; j <= i; ++j)
            gram(i, j) = gram(j, i) = dot(rows.column(i), rows.column(j), basis.width);
    // Fraction-free Gauss-Jordan elimination. B B^T is positive definite, so pivots are positive.
    Word previous = 1;
    for (std::size_t k = 0; k < rank; ++k) {
        const Word* factors = gram.column(k);
        const auto eliminate = [&](Word* column) {
            for (std::size_t i = 0; i < rank; ++i) {
                if (i == k) continue;
                const Wide product = Wide{factors[k]} * column[i] - Wide{factors[i]} * column[k];
                column[i] = narrow(product / previous);
            }
        };
        for (std::size_t j = k + 1; j < rank; ++j) eliminate(gram.column(j));
        for (std::size_t j = 0; j < dual.width; ++j) eliminate(dual.column(j));
        previous = factors[k];
    }
    return dual;
}

}  // namespace gdelta::canonical
