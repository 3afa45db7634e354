// Exterior products: the minors of k columns, built up one column at a time.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

#include "basics.hpp"

namespace gdelta::local_search {

// The components of a product of k columns are its k x k minors. They are numbered by their sets
// of rows, in the order of these as bit masks. Taking complements reverses this order.
class Algebra {
public:
    struct Term {
        int source, row, sign;
    };

    explicit Algebra(int rank) : rank_(rank) {
        std::array<int, 1 << max_rank> component{};
        for (int mask = 0; mask < 1 << rank; ++mask) {
            std::vector<int> rows;
            int row_sum = 0;
            for (int row = 0; row < rank; ++row)
                if (mask >> row & 1) rows.push_back(row), row_sum += row;
            const std::size_t degree = rows.size();
            component[mask] = components(static_cast<int>(degree));
            signs_[degree].push_back(row_sum % 2 ? -1 : 1);
            for (std::size_t i = 0; i < degree; ++i)
                terms_[degree].push_back({component[mask ^ 1 << rows[i]], rows[i], i % 2 ? -1 : 1});
        }
    }

    int rank() const { return rank_; }
    int components(int degree) const { return static_cast<int>(signs_[degree].size()); }
    // Laplace's expansion of a component along its newest column, in `degree` terms.
    const Term* terms(int degree, int component) const {
        return &terms_[degree][component * degree];
    }
    // Up to sign, a determinant is the sum of a[c] b[last - c] sign(c) over the components c of a.
    int sign(int degree, int component) const { return signs_[degree][component]; }

private:
    int rank_;
    std::array<std::vector<Term>, max_rank + 1> terms_;
    std::array<std::vector<int>, max_rank + 1> signs_;
};

// Many products of one degree, modulo the size of a Lane, stored component by component.
template <class Lane>
class Wedges {
public:
    int size() const { return size_; }
    std::size_t stride() const { return stride_; }
    const Lane* component(int c) const { return values_.data() + c * stride_; }

    // The product of no columns.
    void assign_one() {
        reset(1, 1);
        values_[0] = 1;
    }

    void assign_columns(const Algebra& algebra, const Points& columns) {
        reset(algebra.rank(), columns.size());
        for (int row = 0; row < algebra.rank(); ++row)
            for (int j = 0; j < size_; ++j) values_[row * stride_ + j] = Lane(columns[j][row]);
    }

    // From the products of all subsets of `degree - 1` columns, those of `degree` columns.
    // Subsets are in colexicographic order, so those of the first columns come first.
    void assign_subsets(const Algebra& algebra, int degree, const Wedges& lower,
                        const Points& columns) {
        const int n = static_cast<int>(columns.size());
        reset(algebra.components(degree), binomial(n, degree));
        for (int last = degree - 1, filled = 0, count = 1; last < n; ++last) {
            multiply(algebra, degree, lower, count, columns[last], filled);
            filled += count;
            count = count * (last + 1) / (last + 2 - degree);
        }
    }

    // Each product in `lower`, of degree `degree - 1`, times one more column.
    void assign_multiples(const Algebra& algebra, int degree, const Wedges& lower,
                          const Point& column) {
        reset(algebra.components(degree), lower.size_);
        multiply(algebra, degree, lower, size_, column, 0);
    }

private:
    typedef Lane Vector __attribute__((vector_size(16)));
    static constexpr int lanes = sizeof(Vector) / sizeof(Lane);

    void reset(int components, std::int64_t size) {
        size_ = static_cast<int>(size);
        stride_ = size_ + lanes;  // Whole vectors are read and written past the end.
        if (values_.size() < components * stride_) values_.resize(components * stride_);
    }

    void multiply(const Algebra& algebra, int degree, const Wedges& lower, int count,
                  const Point& column, int offset) {
        for (int c = 0, end = algebra.components(degree); c < end; ++c) {
            const Algebra::Term* terms = algebra.terms(degree, c);
            const Lane* sources[max_rank];
            Vector factors[max_rank];
            for (int t = 0; t < degree; ++t) {
                sources[t] = lower.component(terms[t].source);
                factors[t] = Vector{} + Lane(terms[t].sign * column[terms[t].row]);
            }
            Lane* target = values_.data() + c * stride_ + offset;
            for (int i = 0; i < count; i += lanes) {
                Vector sum{}, source;
                for (int t = 0; t < degree; ++t) {
                    std::memcpy(&source, sources[t] + i, sizeof source);
                    sum += source * factors[t];
                }
                std::memcpy(target + i, &sum, sizeof sum);
            }
        }
    }

    std::vector<Lane> values_;
    std::size_t stride_ = 0;
    int size_ = 0;
};

// For each k, the products of one column with every k - 1 of some others.
template <class Lane>
class ProductsWithColumn {
public:
    explicit ProductsWithColumn(const Algebra& algebra) : algebra_(algebra) {
        subsets_[0].assign_one();
    }

    // Computes the degrees k from `lowest` to `highest`, and returns the ticks that this takes.
    std::int64_t assign(const Point& column, const Points& others, int lowest, int highest) {
        std::int64_t ticks = 0;
        for (int k = 1; k <= highest; ++k) {
            const std::int64_t terms = k * algebra_.components(k);
            if (k >= lowest) {
                products_[k].assign_multiples(algebra_, k, subsets_[k - 1], column);
                ticks += terms * (2 + products_[k].size() * std::int64_t{sizeof(Lane)} / 24);
            }
            if (k == highest) break;
            if (k == 1) {
                subsets_[k].assign_columns(algebra_, others);
                ticks += terms * subsets_[k].size() / 2;
                continue;
            }
            subsets_[k].assign_subsets(algebra_, k, subsets_[k - 1], others);
            ticks += terms * (3 * others.size() / 2 + subsets_[k].size() * sizeof(Lane) / 24);
        }
        return ticks;
    }

    const Wedges<Lane>& of_degree(int k) const { return products_[k]; }

private:
    const Algebra& algebra_;
    std::array<Wedges<Lane>, max_rank + 1> subsets_, products_;
};

}  // namespace gdelta::local_search
