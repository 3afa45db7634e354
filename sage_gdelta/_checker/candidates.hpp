// The columns of a form and its candidates, by their numbers.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>

#include "classes.hpp"

using Number = int;  // of a column
using Numbers = std::vector<Number>;
constexpr Number no_column = -1;

// Its entries are at most 2^14 in absolute value, and zero from the rank on.
using Vector = std::array<std::int16_t, most_rank_of_form + 1>;

// One of the two has entries of at most 2^13, so that 15 products fit.
inline int dot(const Vector& a, const Vector& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0);
}

struct Column {
    Vector entries, coordinates;
    int content;
    int key;   // with the form
    Int code;  // for g and s, that of the column divided by its content
};

class Columns : public Question {
public:
    Columns(Kind kind, const Matrix& form)
        : Question{kind, int(determinant_of(form)), int(form.size())}, form(form), rows_(rank) {
        Int codes = 1;
        for (int i = 0; i < rank; ++i) {
            std::copy(form[i].begin(), form[i].end(), rows_[i].begin());
            codes = capped_product(codes, code_base());
        }
        require(codes < cap, "a tree needs (3 delta + 1)^k < 2^62");
        for (int j = 0; j < rank; ++j) {
            Vector c{};
            c[j] = delta;
            columns_.push_back(column_at(c));
            form_content = std::max(form_content, columns_[j].content);
        }
        list_candidates({}, rank - 1, true);
        const auto is_light = [&](const Column& u) { return u.content < form_content; };
        has_light_candidates = std::all_of(columns_.begin() + rank, columns_.end(), is_light);
    }

    const Matrix form;
    int form_content = 0;
    bool has_light_candidates = false;  // all have a content below that of the form

    int size() const { return columns_.size(); }
    const Column& operator[](Number u) const { return columns_[u]; }

    Number read_column() const { return read_number(0, size() - 1, "there is no such column"); }

    bool is_integer_column(const Vector& c) const {
        const auto is_integer = [&](const Vector& row) { return dot(row, c) % delta == 0; };
        return std::all_of(rows_.begin(), rows_.end(), is_integer);
    }

    // For the coordinates of an integer column. A row of the form adds up to at most delta, so no
    // entry exceeds the largest coordinate.
    Column column_at(const Vector& c) const {
        Column u{{}, c, 0, 0, 0};
        for (int i = rank - 1; i >= 0; --i) {
            u.entries[i] = dot(rows_[i], c) / delta;
            if (u.content != 1) u.content = std::gcd(u.content, u.entries[i]);
            u.code = u.code * code_base() + c[i];
        }
        u.key = dot(c, c);
        if (kind != Kind::h && u.content > 1) u.code /= u.content;
        return u;
    }

    // The column that is u up to sign, or for g and s parallel to u. There is at most one.
    Number number_like(const Column& u) const {
        const Int code = std::abs(u.code);
        for (Number j = 0; j < rank; ++j)
            if (columns_[j].code == code) return j;
        const auto is_before = [&](const Column& other) { return other.code < code; };
        const auto found = std::partition_point(columns_.begin() + rank, columns_.end(), is_before);
        return found != columns_.end() && found->code == code ? found - columns_.begin()
                                                              : no_column;
    }

private:
    // A code has the coordinates as its digits. So it is linear, it grows with the numbers of the
    // candidates, and a sum of three columns has the code 0 only if it is zero.
    Int code_base() const { return 3 * delta + 1; }

    // Tries each entry for row i of the column, in increasing order. The later ones are chosen.
    void list_candidates(Vector c, int i, bool is_zero_so_far) {
        if (i < 0) return add_if_candidate(column_at(c));
        const int known = dot(rows_[i], c), diagonal = rows_[i][i];
        for (int entry = known / delta - diagonal; entry <= known / delta + diagonal; ++entry) {
            const int coordinate = (delta * entry - known) / diagonal;  // exact, as it is a minor
            if (std::abs(coordinate) > delta || (coordinate < 0 && is_zero_so_far)) continue;
            if (coordinate == 0 && kind == Kind::g) continue;
            c[i] = coordinate;
            list_candidates(c, i - 1, is_zero_so_far && coordinate == 0);
        }
    }

    void add_if_candidate(const Column& u) {
        const Vector& c = u.coordinates;
        const int support = c.size() - std::count(c.begin(), c.end(), 0);
        if (kind == Kind::h ? support == 0 : support < 2 || u.content != 1) return;
        for (int i = 0; i < rank; ++i)
            if (std::abs(c[i]) == delta && (support == 1 || content_with(u, i) < form_content))
                return;
        require(size() < rank + (1 << 17), "there are more than 2^17 candidates");
        columns_.push_back(u);
    }

    // The content of the form with u in place of column i.
    int content_with(const Column& u, int i) const {
        int largest = u.content;
        for (int j = 0; j < rank; ++j)
            if (j != i) largest = std::max(largest, columns_[j].content);
        return largest;
    }

    std::vector<Vector> rows_;  // of the form
    std::vector<Column> columns_;
};
