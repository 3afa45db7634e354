// Forms, their classes, and the anchors that Lemma 1 asks for.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "input.hpp"

enum class Kind { g, s, h };

// The valid matrices of one kind, modularity and rank.
struct Question {
    Kind kind;
    int delta, rank;
};

constexpr int most_rank_of_form = 15, most_delta_of_form = 1 << 13;

using Row = std::vector<Int>;
using Matrix = std::vector<Row>;

inline std::string text_of(const Matrix& matrix, const char* between_rows) {
    std::string text;
    for (const Row& row : matrix) {
        if (!text.empty()) text += between_rows;
        for (std::size_t j = 0; j < row.size(); ++j)
            text += (j ? " " : "") + std::to_string(row[j]);
    }
    return text;
}

// A product that stops growing at `cap`, far above any claim.
constexpr Int cap = Int(1) << 62;
inline Int capped_product(Int a, Int b) { return b > 0 && a > cap / b ? cap : a * b; }

inline Int determinant_of(const Matrix& form) {
    Int product = 1;
    for (std::size_t j = 0; j < form.size(); ++j) product = capped_product(product, form[j][j]);
    return product;
}

// Reduces a row by the rows of a form from `first` on. A quotient exceeds its entry by at most the
// quotients before it, so entries of up to 2^27 stay below 2^(28 + 15 + 13).
inline void reduce(Row& row, const Matrix& form, std::size_t first) {
    for (std::size_t j = first; j < row.size(); ++j) {
        if (0 <= row[j] && row[j] < form[j][j]) continue;
        const Int quotient = row[j] / form[j][j] - (row[j] % form[j][j] < 0);
        for (std::size_t l = j; l < row.size(); ++l) row[l] -= quotient * form[j][l];
    }
}

// Swaps columns j - 1 and j, or for j = 0 negates column 0. Row operations then restore a form.
inline void move_in_class(Matrix& form, int j) {
    const int rank = form.size();
    if (j == 0) {
        form[0][0] *= -1;
    } else {
        for (int i = 0; i <= j; ++i) std::swap(form[i][j - 1], form[i][j]);
        // Euclid's algorithm. Its factors are at most delta, so entries stay at most 2^27.
        while (form[j][j - 1] != 0) {
            const Int quotient = form[j - 1][j - 1] / form[j][j - 1];
            for (int l = j - 1; l < rank; ++l) form[j - 1][l] -= quotient * form[j][l];
            std::swap(form[j - 1], form[j]);
        }
    }
    if (form[j][j] < 0)
        for (Int& entry : form[j]) entry = -entry;
    for (int i = j; i >= 0; --i) reduce(form[i], form, i + 1);
}

// Goes through all forms in their order. One that is not yet marked is an anchor, and its class is
// marked next.
class Classes {
public:
    using Visitor = std::function<void(const Matrix& anchor)>;

    static void for_each_anchor(int delta, int rank, Visitor visit) {
        require(rank <= most_rank_of_form && delta <= most_delta_of_form,
                "trees need k <= 15 and delta <= 8192");
        Classes(rank, std::move(visit)).choose_diagonal_entry(rank - 1, delta);
    }

private:
    static constexpr Int most_forms = Int(1) << 31;

    // The entries above the diagonal are the digits of the index.
    struct PackedForm {
        const Row* diagonal;
        Int index;
    };

    Classes(int rank, Visitor visit)
        : rank_(rank), visit_(std::move(visit)), form_(rank, Row(rank)), diagonal_(rank) {}

    // The rows below i are chosen, and leave `rest` for the product of the diagonal.
    void choose_diagonal_entry(int i, Int rest) {
        if (i < 0) return meet_form();
        for (Int entry = rest; entry >= (i > 0 ? 1 : rest); --entry) {
            if (rest % entry != 0) continue;
            form_[i][i] = entry;
            choose_entry(i, i + 1, rest / entry);
        }
    }

    void choose_entry(int i, int j, Int rest) {
        if (j == rank_) return choose_diagonal_entry(i - 1, rest);
        for (Int entry = 0; entry < form_[j][j]; ++entry) {
            form_[i][j] = entry;
            choose_entry(i, j + 1, rest);
        }
    }

    void meet_form() {
        if (!mark(form_)) return;
        visit_(form_);
        Matrix member = form_, moved;
        while (!waiting_.empty()) {
            unpack(waiting_.back(), member);
            waiting_.pop_back();
            for (int j = 0; j < rank_; ++j) {
                moved = member;
                move_in_class(moved, j);
                mark(moved);
            }
        }
    }

    // Returns whether the form is new.
    bool mark(const Matrix& form) {
        Int index = 0, count = 1;
        for (int j = 0; j < rank_; ++j) {
            diagonal_[j] = form[j][j];
            for (int i = 0; i < j && form[j][j] > 1; ++i) {
                index += count * form[i][j];
                count *= form[j][j];
                require(count <= most_forms, "there are more than 2^31 forms");
            }
        }
        auto& [diagonal, marks] = *marks_by_diagonal_.try_emplace(diagonal_).first;
        if (marks.empty()) {
            forms_ += count;
            require(forms_ <= most_forms, "there are more than 2^31 forms");
            marks.resize(count);
        }
        if (marks[index]) return false;
        marks[index] = true;
        waiting_.push_back({&diagonal, index});
        return true;
    }

    void unpack(PackedForm packed, Matrix& form) const {
        for (int j = 0; j < rank_; ++j) {
            form[j][j] = (*packed.diagonal)[j];
            for (int i = 0; i < j; ++i) {
                form[i][j] = packed.index % form[j][j];
                packed.index /= form[j][j];
            }
        }
    }

    const int rank_;
    const Visitor visit_;
    Matrix form_;
    Row diagonal_;
    std::map<Row, std::vector<bool>> marks_by_diagonal_;
    Int forms_ = 0;
    std::vector<PackedForm> waiting_;  // marked forms whose moves are still to be made
};
