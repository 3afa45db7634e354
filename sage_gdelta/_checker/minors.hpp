// The minors that hold some chosen columns. See "The arithmetic" in sphinx_docs/proof_format.rst.
#pragma once

#include "candidates.hpp"

// A basis that begins as the form. Chosen columns take its places, one after another.
class Basis {
public:
    explicit Basis(const Columns& columns) : columns_(columns), determinant_(columns.delta) {
        for (int i = 0; i < columns.rank; ++i) rows_[i] = columns[i].coordinates;
    }

    int determinant() const { return determinant_; }

    // Of the basis with u in place i.
    int minor_with(Number u, int i) const {
        return dot(rows_[i], columns_[u].coordinates) / columns_.delta;
    }

    // The same, for a minor that cannot exceed delta at a true node.
    std::int16_t small_minor_with(Number u, int i) const { return small(minor_with(u, i)); }

    // The first place from i on that no column has taken, or else the rank.
    int free_place(int i = 0) const {
        while (i < columns_.rank && is_taken_[i]) ++i;
        return i;
    }

    // The largest content of the columns that have taken a place.
    int content() const { return content_; }

    // Whether a minor with the columns that have taken a place, and candidates, is forbidden to be
    // delta itself.
    bool is_light() const {
        return columns_.has_light_candidates && content_ < columns_.form_content;
    }

    // Returns false if t is in the span of the columns that have taken a place.
    bool take(Number t) {
        int place = free_place();
        while (place < columns_.rank && minor_with(t, place) == 0) place = free_place(place + 1);
        if (place == columns_.rank) return false;
        exchange(t, place);
        is_taken_[place] = true;
        content_ = std::max(content_, columns_[t].content);
        return true;
    }

private:
    // One step of Bareiss's elimination. Its division is exact, since the results are minors.
    void exchange(Number t, int place) {
        const int pivot = small_minor_with(t, place);
        for (int i = 0; i < columns_.rank; ++i) {
            const int entry = small_minor_with(t, i);
            if (i == place || (entry == 0 && pivot == determinant_)) continue;
            for (int j = 0; j < columns_.rank; ++j)
                rows_[i][j] = small((pivot * rows_[i][j] - entry * rows_[place][j]) / determinant_);
        }
        determinant_ = pivot;
    }

    std::int16_t small(int minor) const {
        require(std::abs(minor) <= columns_.delta, "a minor of the node exceeds delta");
        return minor;
    }

    const Columns& columns_;
    int determinant_, content_ = 0;
    // Entry j of row i is the minor of the basis with column j of the form in place i.
    std::array<Vector, most_rank_of_form> rows_;
    std::array<bool, most_rank_of_form> is_taken_{};
};
