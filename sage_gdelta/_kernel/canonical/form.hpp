// The canonical form of sphinx_docs/equivalence.rst, for the common matrices: those with small
// numbers, moderate symmetry, and no need of the invariants of the lattice.
//
// It repeats _maths/canonical/ for speed alone. On what a search finds it is about seven times as
// fast, which makes a long list of extremal matrices about four times as fast. On a matrix that it
// hands over it costs a few milliseconds. benchmarks/canonical_forms.py measures this.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "lattices.hpp"
#include "tree.hpp"

namespace gdelta::canonical {

// Part of the definition of the form: up to this rank, inner products are the only invariant.
constexpr std::size_t largest_metric_rank = 4;

struct DistinctColumns {
    Matrix columns;  // Non-zero, and distinct up to sign.
    std::vector<std::size_t> multiplicities;
};

inline DistinctColumns distinct_columns(Matrix a) {
    const std::size_t height = a.height;
    std::vector<const Word*> non_zero;
    non_zero.reserve(a.width);
    for (std::size_t j = 0; j < a.width; ++j) {
        Word* column = a.column(j);
        Word leading = 0;
        for (std::size_t i = 0; i < height; ++i) {
            if (leading == 0) leading = column[i];
            column[i] = narrow(leading < 0 ? -Wide{column[i]} : column[i]);
        }
        if (leading != 0) non_zero.push_back(column);
    }
    const auto less = [height](const Word* u, const Word* v) {
        return std::lexicographical_compare(u, u + height, v, v + height);
    };
    std::sort(non_zero.begin(), non_zero.end(), less);
    DistinctColumns distinct{Matrix(height, non_zero.size()), {}};
    distinct.multiplicities.reserve(non_zero.size());
    for (std::size_t j = 0; j < non_zero.size(); ++j) {
        if (j == 0 || less(non_zero[j - 1], non_zero[j])) {
            Word* next = distinct.columns.column(distinct.multiplicities.size());
            std::copy_n(non_zero[j], height, next);
            distinct.multiplicities.push_back(0);
        }
        ++distinct.multiplicities.back();
    }
    distinct.columns.width = distinct.multiplicities.size();
    distinct.columns.entries.resize(height * distinct.columns.width);
    return distinct;
}

// Replaces `a` by its canonical form and returns true, or leaves it and returns false. The budget
// counts arithmetic steps, roughly. Raises std::overflow_error if machine words do not suffice.
inline bool canonize(Matrix& a, std::int64_t budget) {
    budget -= static_cast<std::int64_t>(std::min(a.height, a.width) * a.entries.size());
    if (budget < 0) return false;
    auto [columns, multiplicities] = distinct_columns(a);
    if (multiplicities.empty()) return true;
    const Matrix basis = hermite_rows(std::move(columns));
    if (basis.height > largest_metric_rank && !columns_generate_all_integer_vectors(basis))
        return false;
    const Tree tree(basis, multiplicities, budget);
    if (!tree.is_complete()) return false;
    std::fill(a.entries.begin(), a.entries.end(), 0);
    for (std::size_t j = 0, filled = 0; j < basis.width; ++j)
        for (std::size_t copy = 0; copy < multiplicities[tree.order()[j]]; ++copy)
            std::copy_n(tree.form().column(j), basis.height, a.column(filled++));
    return true;
}

}  // namespace gdelta::canonical
