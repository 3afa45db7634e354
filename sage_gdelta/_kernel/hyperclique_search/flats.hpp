// The sets T of r - 2 chosen columns that thinning needs, for s and h.
//
// Sets with one span have proportional minors det(T, a, b), so only the one with the largest
// counts. A set is passed over if an exchange within its span makes these larger, or keeps them and
// brings in an older column. The same exchange then works for every set that holds it.
#pragma once

#include "elimination.hpp"
#include "graph.hpp"

namespace gdelta::hyperclique_search {
namespace {

// With the anchor's determinant e and a column's anchor coordinates c, let p_c = <p, c> / e and
// q_c = <q, c> / e. Then pivot * det(T, a, b) = +-(p_a q_b - q_a p_b), as in thinning.hpp.
template <class Lane>
struct Flat {
    const Lane *p, *q;
    int pivot;
    int limit;           // on |det(T, a, b)|
    const int* members;  // of T, by their places among the chosen columns
};

template <class Lane>
class Flats {
public:
    Flats(const Task& task, const Anchor& anchor, const AnchorRule& rule, Effort& effort)
        : anchor_(anchor), rule_(rule), effort_(effort), delta_(task.delta), rank_(task.rank) {}

    // Visits the flats of the `chosen` columns, except for those that the first `old` have too.
    template <class Visitor>
    void for_each(const std::vector<ColumnId>& chosen, int old, Visitor visit) {
        const Tableau start = load(chosen);
        if (rank_ == 2 && old == 0) visit(flat(start));
        for (int t = int(chosen.size()) - 1; t >= old && rank_ > 2; t--) extend(start, t, visit);
    }

private:
    using V = Vectors<Lane>;
    using Signed = typename V::Signed;

    // Each row has a lane for each chosen column. Row i < size has the minors in which that column
    // takes the place of members[i]. The other rows are zero for a column in the span.
    struct Tableau {
        const Lane* rows[max_rank];
        int members[max_rank];
        int size, pivot;
        bool has_heavy_column;
    };

    Tableau load(const std::vector<ColumnId>& chosen) {
        chosen_ = chosen.data();
        lanes_ = int(chosen.size());
        stride_ = whole_tiles(lanes_);
        while (int(numbers_.size()) < stride_) numbers_.push_back(Lane(numbers_.size()));
        Lane* rows = at_least(scratch_, std::size_t(rank_) * rank_ * stride_);
        std::fill_n(rows, rank_ * stride_, 0);
        Tableau tableau{{}, {}, 0, anchor_.determinant(), false};
        for (int i = 0; i < rank_; i++) {
            tableau.rows[i] = rows + i * stride_;
            for (int t = 0; t < lanes_; t++)
                rows[i * stride_ + t] = anchor_.coordinates(chosen[t])[i];
        }
        return tableau;
    }

    // Adds column t, and then older ones in every way.
    template <class Visitor>
    void extend(const Tableau& from, int t, Visitor& visit) {
        Tableau to;
        if (!eliminate(from, t, to) || is_passed_over(to)) return;
        if (to.size == rank_ - 2) return visit(flat(to));
        for (int older = t - 1; older >= rank_ - 3 - to.size; older--) extend(to, older, visit);
    }

    // Returns false if column t is in the span already.
    bool eliminate(const Tableau& from, int t, Tableau& to) {
        // A large pivot lets thinning skip more vertices.
        int pivot_row = from.size;
        for (int i = from.size + 1; i < rank_; i++)
            if (std::abs(from.rows[i][t]) > std::abs(from.rows[pivot_row][t])) pivot_row = i;
        const Lane* source = from.rows[pivot_row];
        if (source[t] == 0) return false;
        effort_.spend(cost::elimination(rank_, lanes_));
        to = from;
        to.size++;
        to.pivot = std::abs(source[t]);
        to.members[from.size] = t;
        to.has_heavy_column |= rule_.is_heavy(chosen_[t]);
        const ExactDivisor<Lane> divisor(from.pivot);
        Lane* target = &scratch_[std::size_t(to.size) * rank_ * stride_];
        for (int i = 0; i < rank_; i++, target += stride_) {
            if (i == pivot_row || (from.rows[i][t] == 0 && to.pivot == from.pivot)) continue;
            combine(target, source[t], from.rows[i], from.rows[i][t], source, divisor, lanes_);
            to.rows[i] = target;
        }
        std::swap(to.rows[pivot_row], to.rows[from.size]);
        return true;
    }

    bool is_passed_over(const Tableau& tableau) const {
        const Signed pivot = Signed(V::repeat(tableau.pivot));
        Signed any[V::per_tile] = {};
        for (int k = 0; k < lanes_; k += V::lanes) {
            typename V::Unsigned outside{};
            for (int i = tableau.size; i < rank_; i++) outside |= V::load(tableau.rows[i] + k);
            Signed is_better{};
            for (int i = 0; i < tableau.size; i++) {
                const Signed minus_one_if_older =
                    Signed(V::load(&numbers_[k])) < Signed(V::repeat(tableau.members[i]));
                is_better |=
                    Signed(magnitude(V::load(tableau.rows[i] + k))) - minus_one_if_older > pivot;
            }
            any[0] |= is_better & (outside == 0);
        }
        return true_lanes(any);
    }

    Flat<Lane> flat(const Tableau& tableau) const {
        const int limit =
            tableau.has_heavy_column ? delta_ : rule_.light_limit() - GDELTA_FAULT("hull/flats");
        return {tableau.rows[rank_ - 2], tableau.rows[rank_ - 1], tableau.pivot, limit,
                tableau.members};
    }

    const Anchor& anchor_;
    const AnchorRule& rule_;
    Effort& effort_;
    const int delta_, rank_;
    const ColumnId* chosen_ = nullptr;
    int lanes_ = 0, stride_ = 0;
    std::vector<Lane> scratch_, numbers_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
