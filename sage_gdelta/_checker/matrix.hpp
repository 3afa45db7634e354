// Checks that the matrix of the conclusion is valid.
#pragma once

#include <algorithm>
#include <numeric>
#include <set>

#include "classes.hpp"

constexpr Int largest_entry = std::numeric_limits<std::int32_t>::max();

// Makes the last non-zero entry positive. For g and s it keeps only the direction.
inline Row normalised(Row column, Kind kind) {
    Int content = 0, sign = 0;
    for (const Int entry : column) {
        content = std::gcd(content, entry);
        if (entry != 0) sign = entry < 0 ? -1 : 1;
    }
    require(content != 0, "a column is zero");
    for (Int& entry : column) entry = sign * (kind == Kind::h ? entry : entry / content);
    return column;
}

inline void require_few_minors(const Question& question, Int columns) {
    const bool is_g = question.kind == Kind::g;
    for (Int i = 1, count = 1; i <= question.rank; ++i) {
        count = count * (columns - question.rank + i) / i;
        require(count <= Int(1) << (is_g ? 32 : 40),
                is_g ? "there are over 2^32 minors" : "there are over 2^40 minors");
    }
}

// Returns its rows.
inline Matrix read_matrix(const Question& question) {
    const Int columns = read_number(question.rank, (1 << 16) - 1,
                                    "the matrix has fewer columns than rows, or 2^16 or more");
    require_few_minors(question, columns);
    Matrix matrix(question.rank);
    std::set<Row> seen;
    for (Int j = 0; j < columns; ++j) {
        Row column(question.rank);
        for (int i = 0; i < question.rank; ++i) {
            column[i] = read_signed(largest_entry, "an entry is not below 2^31");
            matrix[i].push_back(column[i]);
        }
        require(
            seen.insert(normalised(column, question.kind)).second,
            question.kind == Kind::h ? "two columns agree up to sign" : "two columns are parallel");
    }
    return matrix;
}

// Eliminates each column in turn from those before it. See "The arithmetic" in the manual.
class LargestMinor {
public:
    static Int of(const Matrix& matrix, const Question& question) {
        LargestMinor search(matrix, question);
        return search.largest(question.rank, matrix[0].size(), 1);
    }

private:
    LargestMinor(const Matrix& matrix, const Question& question)
        : question_(question), work_(question.rank + 1) {
        for (std::size_t j = 0; j < matrix[0].size(); ++j)
            for (const Row& row : matrix) work_.back().push_back(row[j]);
        std::fill(work_.begin(), work_.end() - 1, work_.back());
    }

    Int* column(int height, int j) { return &work_[height][j * height]; }

    // Of the eliminated columns, whose last pivot is given, and `height` of the `count` that are
    // left.
    Int largest(int height, int count, Int last_pivot) {
        Int result = 0;
        for (int j = height - 1; j < count; ++j) {
            const Int* entries = column(height, j);
            const int top = std::find_if(entries, entries + height, is_non_zero) - entries;
            require(top < height || question_.kind != Kind::g, "a minor of the matrix is zero");
            if (top == height) continue;
            Int minor = std::abs(entries[top]);
            if (height > 1)
                minor = largest(height - 1, eliminate(height, j, top, last_pivot), entries[top]);
            require(minor <= question_.delta, "a minor of the matrix exceeds delta");
            result = std::max(result, minor);
        }
        return result;
    }

    // One step of Bareiss's elimination, on the columns before j. Returns how many are kept. All
    // entries are below 2^31, so two products fit.
    int eliminate(int height, int j, int top, Int last_pivot) {
        const Int* pivots = column(height, j);
        int kept = 0;
        for (int l = 0; l < j; ++l) {
            const Int* from = column(height, l);
            Int* to = column(height - 1, kept);
            for (int i = 0; i < height; ++i) {
                if (i == top) continue;
                *to = (pivots[top] * from[i] - pivots[i] * from[top]) / last_pivot;
                require(std::abs(*to++) <= largest_entry, "the elimination meets a minor >= 2^31");
            }
            kept += question_.kind == Kind::g || !is_repeat(height - 1, kept);
        }
        return kept;
    }

    // Whether column j is an earlier one up to sign. Then it gives no new absolute minor but zero.
    bool is_repeat(int height, int j) {
        if (height <= 2) return false;  // not worth the search
        const Int* entries = column(height, j);
        const auto is_negative = [](Int x, Int y) { return x == -y; };
        for (int l = 0; l < j; ++l)
            if (std::equal(entries, entries + height, column(height, l), std::equal_to<Int>()) ||
                std::equal(entries, entries + height, column(height, l), is_negative))
                return true;
        return false;
    }

    static bool is_non_zero(Int entry) { return entry != 0; }

    const Question question_;
    std::vector<Row> work_;  // for each height, the columns that are left, one after another
};
