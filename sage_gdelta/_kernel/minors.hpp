// All maximal minors of an integer matrix, at a few multiplications each.
//
// Let B be a basis among the columns of a matrix of full row rank, and N the other columns. The
// tableau is |det B| * B^-1 * N. By Cramer's rule its entry (i, j) is, up to sign, the maximal minor
// in which column j of N replaces column i of B. The tableau of that new basis follows by a
// fraction-free pivot, so every number that is ever stored is a maximal minor.
#pragma once

#include <algorithm>
#include <deque>
#include <vector>

#include "minors_arithmetic.hpp"

namespace gdelta {

// Pivots (row, column). Each removes its row and the columns after its own from the tableau.
using PivotPath = std::vector<std::pair<std::size_t, std::size_t>>;

template <class Number>
struct Witness {
    PivotPath path;
    Number size;
};

template <class Arithmetic>
class MinorScan {
public:
    using Number = typename Arithmetic::Number;

    // A minor offends if it is zero and that is forbidden, or above a bound that is not negative.
    MinorScan(Number bound, bool forbid_zero, SignalPoll poll)
        : bound_(bound), forbid_zero_(forbid_zero), poll_(poll) {}

    // Returns the first offending minor, or else a largest one.
    Witness<Number> run(const std::vector<Number>& tableau, std::size_t height, Number determinant) {
        const std::size_t width = height == 0 ? 0 : tableau.size() / height;
        if (!accept(determinant)) return witness_;
        for (std::size_t i = 0; i < height; ++i)
            if (!accept_row(tableau.data() + i * width, i, width)) return witness_;
        if (height > 1) descend(tableau.data(), height, width, determinant);
        return witness_;
    }

private:
    // Looks at the minor at the end of path_.
    bool accept(const Number& minor) {
        const Number size = magnitude(minor);
        const bool offends = size ? !(bound_ < 0) && bound_ < size : forbid_zero_;
        if (offends || largest_ < size) witness_ = {path_, size};
        if (offends) return false;
        if (largest_ < size) {
            Arithmetic::check_operand(size);
            largest_ = size;
            cost_ = Arithmetic::cost(size);
        }
        return true;
    }

    bool is_notable(const Number& minor) const {
        return (largest_ < magnitude(minor)) | (forbid_zero_ & !minor);
    }

    bool accept_row(const Number* row, std::size_t i, std::size_t width) {
        for (std::size_t j = 0; j < width; ++j) {
            if (!is_notable(row[j])) continue;
            path_.emplace_back(i, j);
            if (!accept(row[j])) return false;
            path_.pop_back();
        }
        return true;
    }

    // Most minors come from tableaux with two rows. Returns whether a pivot in column j gives a
    // notable one, without the divisions.
    bool has_notable_pair(const Number* top, std::size_t width, std::size_t j,
                          const Number& determinant) {
        poll_(j * cost_);
        const Number* bottom = top + width;
        const Number threshold = largest_ * magnitude(determinant);
        for (std::size_t c = 0; c < j; ++c) {
            const Number multiple = top[j] * bottom[c] - bottom[j] * top[c];
            if (threshold < magnitude(multiple) || (forbid_zero_ && !multiple)) return true;
        }
        return false;
    }

    // Visits every basis of a tableau whose own entries have been accepted. The bases whose last
    // column outside B is j are those of the tableau after a pivot in column j, without the pivot's
    // row and the later columns. For j = 0 they are the entries of that column.
    bool descend(const Number* tableau, std::size_t height, std::size_t width,
                 const Number& determinant) {
        const std::size_t depth = path_.size();
        if (buffers_.size() == depth) buffers_.emplace_back();
        std::vector<Number>& buffer = buffers_[depth];
        const typename Arithmetic::ExactDivision divide(determinant);
        path_.emplace_back();
        for (std::size_t j = 1; j < width; ++j) {
            if (height == 2 && !has_notable_pair(tableau, width, j, determinant)) continue;
            std::size_t p = 0;
            while (p < height && !tableau[p * width + j]) ++p;
            if (p == height) continue;  // These minors vanish, and zero has been accepted.
            path_.back() = {p, j};
            const Number* pivot_row = tableau + p * width;
            const Number pivot = pivot_row[j];
            if (buffer.size() < (height - 1) * (j + 1)) buffer.resize((height - 1) * (j + 1));
            for (std::size_t i = 0; i + 1 < height; ++i) {
                const Number* row = tableau + (i + (i >= p)) * width;
                const Number factor = row[j];
                Number* result = buffer.data() + i * (j + 1);
                bool notable = false;
                for (std::size_t c = 0; c < j; ++c) {
                    result[c] = divide(pivot * row[c] - factor * pivot_row[c]);
                    notable |= is_notable(result[c]);
                }
                result[j] = factor;  // The column that left the basis; its sign is immaterial.
                if (notable && !accept_row(result, i, j)) return false;
                poll_(j * cost_);
            }
            if (height > 2 && !descend(buffer.data(), height - 1, j + 1, pivot)) return false;
        }
        path_.pop_back();
        return true;
    }

    const Number bound_;
    const bool forbid_zero_;
    Number largest_ = 0;
    std::size_t cost_ = 1;
    PivotPath path_;
    Witness<Number> witness_;
    std::deque<std::vector<Number>> buffers_;  // One tableau for each depth.
    SignalPoll poll_;
};

// In machine words. Throws std::overflow_error if the minors outgrow them.
inline Witness<std::int64_t> scan_words(const std::vector<std::int64_t>& tableau,
                                        std::size_t height, std::int64_t determinant,
                                        std::int64_t bound, bool forbid_zero, SignalPoll poll) {
    try {
        return MinorScan<Arithmetic64>(bound, forbid_zero, poll).run(tableau, height, determinant);
    } catch (const std::overflow_error&) {
        const std::vector<__int128_t> wide(tableau.begin(), tableau.end());
        const auto found =
            MinorScan<Arithmetic128>(bound, forbid_zero, poll).run(wide, height, determinant);
        Arithmetic128::check_operand(found.size);
        return {found.path, static_cast<std::int64_t>(found.size)};
    }
}

// In Python's integers, for a list of them. Needs the GIL.
inline Witness<PythonInteger> scan_unbounded(PyObject* entries, std::size_t height,
                                             PyObject* determinant, PyObject* bound,
                                             bool forbid_zero, SignalPoll poll) {
    std::vector<PythonInteger> tableau;
    for (Py_ssize_t i = 0; i < PyList_GET_SIZE(entries); ++i)
        tableau.push_back(PythonInteger::from(PyList_GET_ITEM(entries, i)));
    return MinorScan<ArithmeticUnbounded>(PythonInteger::from(bound), forbid_zero, poll)
        .run(tableau, height, PythonInteger::from(determinant));
}

// Fraction-free Gauss-Jordan elimination, in place. Returns the pivots: in their rows, the other
// columns hold the tableau, and each pivot is |det B|. Throws std::overflow_error like scan_words.
inline PivotPath eliminate(std::vector<std::int64_t>& matrix, std::size_t height, SignalPoll poll) {
    const std::size_t width = height == 0 ? 0 : matrix.size() / height;
    for (std::int64_t entry : matrix) Arithmetic64::check_operand(magnitude(entry));
    PivotPath pivots;
    std::vector<bool> used(height);
    std::int64_t previous = 1;
    for (std::size_t j = 0; j < width && pivots.size() < height; ++j) {
        std::size_t p = height;
        std::int64_t pivot = INT64_MAX;
        for (std::size_t i = 0; i < height; ++i) {
            const std::int64_t size = magnitude(matrix[i * width + j]);
            if (!used[i] && size != 0 && size < pivot) p = i, pivot = size;
        }
        if (p == height) continue;
        used[p] = true;
        pivots.emplace_back(p, j);
        std::int64_t* pivot_row = &matrix[p * width];
        if (pivot_row[j] < 0)
            for (std::size_t c = 0; c < width; ++c) pivot_row[c] = -pivot_row[c];
        const Arithmetic64::ExactDivision divide(previous);
        for (std::size_t i = 0; i < height; ++i) {
            std::int64_t* row = &matrix[i * width];
            const std::int64_t factor = row[j];
            if (i == p || (factor == 0 && pivot == previous)) continue;
            std::int64_t all_bits = 0;
            for (std::size_t c = 0; c < width; ++c) {
                row[c] = divide(pivot * row[c] - factor * pivot_row[c]);
                all_bits |= magnitude(row[c]);
            }
            Arithmetic64::check_operand(all_bits);
            poll(width);
        }
        previous = pivot;
    }
    return pivots;
}

}  // namespace gdelta
