// The bases that contain the columns chosen so far, and take the rest from a matrix X of doubles:
//
//     |minor on the chosen columns and J|  <=  factor * |det X_J| + slack   for every J.
//
// X counts as exact here, so a rounding error is paid once, into the slack, and never grows. The
// lemmas are those of sphinx_docs/largest_minor.rst.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "rounding.hpp"
#include "whitening.hpp"

namespace gdelta::largest_minor {

class Node {
public:
    Node() = default;

    // All bases of (I, tableau). The tableau is rounded, and no entry exceeds 1 in absolute value.
    Node(const std::vector<double>& tableau, std::size_t rank)
        : rank_(rank), stride_(rank + tableau.size() / rank), longest_(std::sqrt(rank) + 1) {
        x_.resize(rank * stride_);
        for (std::size_t i = 0; i < rank; ++i) {
            row(i)[i] = 1;
            std::copy_n(&tableau[i * (stride_ - rank)], stride_ - rank, row(i) + rank);
        }
        labels_.resize(stride_);
        std::iota(labels_.begin(), labels_.end(), 0);
        weights_.assign(stride_, static_cast<double>(rank) / stride_);
    }

    std::size_t rank() const { return rank_; }
    std::size_t width() const { return labels_.size(); }
    std::size_t label(std::size_t column) const { return labels_[column]; }
    double bound() const { return bound_; }
    void take_weights(const Node& other) { weights_ = other.weights_; }

    // Lowers the bound, and drops columns. Returns whether a minor may still reach the target.
    bool tighten(double target, Whitening& whitening) {
        if (width() < rank_) return false;
        whitening.fit(x_.data(), stride_, rank_, weights_);
        measure(transform(whitening));
        if (bound_ < target) return false;
        // Lemma 3, for the bases with one given column.
        for (std::size_t c = width(); c-- > 0;)
            if (above(all_but_one_ * lengths_[c] + slack_) < target) remove(c);
        reweigh();
        return width() >= rank_;
    }

    // The column that is most likely in a largest minor.
    std::size_t favourite() const {
        const auto merit = [&](std::size_t c) { return weights_[c] * lengths_[c] * lengths_[c]; };
        std::size_t best = 0;
        for (std::size_t c = 1; c < width(); ++c)
            if (merit(c) > merit(best)) best = c;
        return best;
    }

    void remove(std::size_t column) {
        const std::size_t last = width() - 1;
        for (std::size_t i = 0; i < rank_; ++i) row(i)[column] = row(i)[last];
        labels_[column] = labels_[last];
        weights_[column] = weights_[last];
        lengths_[column] = lengths_[last];
        labels_.pop_back();
        weights_.pop_back();
        lengths_.pop_back();
    }

    // Becomes the bases of a tightened parent that contain this column (Lemma 5).
    void contract(const Node& parent, std::size_t column) {
        const std::size_t k = parent.rank_;
        rank_ = k - 1;
        stride_ = parent.width();
        x_.resize(rank_ * stride_);
        std::size_t p = 0;
        for (std::size_t i = 1; i < k; ++i)
            if (std::abs(parent.row(i)[column]) > std::abs(parent.row(p)[column])) p = i;
        const double* pivot_row = parent.row(p);
        for (std::size_t i = 0; i < rank_; ++i) {
            const double* source = parent.row(i + (i >= p));
            const double multiple = pivot_row[column] ? source[column] / pivot_row[column] : 0;
            double* result = row(i);
            for (std::size_t c = 0; c < stride_; ++c)
                result[c] = source[c] - multiple * pivot_row[c];
        }
        labels_ = parent.labels_;
        weights_ = parent.weights_;
        lengths_.resize(stride_);
        remove(column);
        factor_ = above(parent.factor_ * std::abs(pivot_row[column]));
        const double hadamard = above(parent.all_but_one_ * parent.kth_length_);
        slack_ = above(parent.slack_ + 2 * k * sum_error(k) * hadamard);
        longest_ = (2 + std::sqrt(k)) * parent.longest_;
        bound_ = parent.bound_;
    }

private:
    // A column must keep some weight, or it could never gain any again.
    static constexpr double kLeastWeight = 1e-3;

    double* row(std::size_t i) { return &x_[i * stride_]; }
    const double* row(std::size_t i) const { return &x_[i * stride_]; }

    // Replaces X by T X. Returns a bound on the length of the error in a column (Lemma 4).
    double transform(Whitening& t) {
        const std::size_t m = width();
        for (std::size_t i = rank_; i-- > 0;) {
            const double* multiples = t.row(i);
            double* result = row(i);
            const double diagonal = multiples[i];
            for (std::size_t c = 0; c < m; ++c) result[c] *= diagonal;
            for (std::size_t j = 0; j < i; ++j) {
                const double multiple = multiples[j];
                const double* source = row(j);
                for (std::size_t c = 0; c < m; ++c) result[c] += multiple * source[c];
            }
            factor_ = above(factor_ / diagonal);
        }
        const double error = above(sum_error(rank_) * t.frobenius_norm() * longest_);
        // So the entries and their squares are finite. The ridge keeps them far below this.
        if (!(error < 1e100)) throw std::runtime_error("internal error: a bound overflowed");
        return error;
    }

    // Bounds the lengths of the columns before and after rounding, and so the minors (Lemma 3).
    void measure(double error) {
        const std::size_t m = width();
        lengths_.assign(m, 0);
        for (std::size_t i = 0; i < rank_; ++i)
            for (std::size_t c = 0; c < m; ++c) lengths_[c] += row(i)[c] * row(i)[c];
        const double margin = 1 + sum_error(rank_);
        for (double& length : lengths_) length = above(std::sqrt(length) * margin + error);
        sorted_ = lengths_;
        const auto kth = sorted_.begin() + (rank_ - 1);
        std::nth_element(sorted_.begin(), kth, sorted_.end(), std::greater<>());
        longest_ = *std::max_element(sorted_.begin(), kth + 1);
        kth_length_ = *kth;
        all_but_one_ = factor_;
        for (auto length = sorted_.begin(); length != kth; ++length)
            all_but_one_ = above(all_but_one_ * *length);
        slack_ = above(slack_ + above(rank_ * error * all_but_one_));
        bound_ = std::min(bound_, above(all_but_one_ * kth_length_ + slack_));
    }

    // Long columns gain weight, which shortens them in the next round.
    void reweigh() {
        const double unit = 1 / (kth_length_ * kth_length_);
        double total = 0;
        for (std::size_t c = 0; c < width(); ++c) {
            const double share = lengths_[c] * lengths_[c] * unit;
            total += weights_[c] = std::clamp(weights_[c] * share, kLeastWeight, 1.);
        }
        for (double& weight : weights_) weight = std::min(1., weight * (rank_ / total));
    }

    std::size_t rank_ = 0, stride_ = 0;
    std::vector<double> x_;  // Row by row.
    std::vector<std::size_t> labels_;
    std::vector<double> weights_, lengths_, sorted_;
    double factor_ = 1, slack_ = 0;
    double longest_ = 0;       // No column of X is longer.
    double kth_length_ = 0;    // The rank-th largest of the lengths.
    double all_but_one_ = 0;   // The factor, times the rank - 1 largest lengths.
    double bound_ = HUGE_VAL;  // No minor is larger.
};

}  // namespace gdelta::largest_minor
