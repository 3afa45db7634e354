// Removes the edges that a newly chosen column forbids.
//
// For r - 2 chosen columns T, fraction-free elimination of T leaves two coordinates p and q and a
// pivot d, with d det(T, a, b) = +-(p_a q_b - q_a p_b). Every entry on the way is a minor of the
// chosen columns and one vertex, hence at most delta. So no intermediate value exceeds 2 delta^2.
#pragma once

#include "elimination.hpp"
#include "forms.hpp"
#include "graph.hpp"

namespace gdelta::hyperclique_search {
namespace {

constexpr int max_delta_for_16_bits = 127;
static_assert(2 * max_delta_for_16_bits * max_delta_for_16_bits < 1 << 15);

template <class Lane>
class Thinning {
public:
    Thinning(const Task& task, const Anchor& anchor, const AnchorRule& rule, Effort& effort)
        : anchor_(anchor), rule_(rule), effort_(effort), delta_(task.delta), rank_(task.rank),
          least_minor_(task.kind == Kind::generic) {}

    // Applies every T among the columns of the anchor.
    void apply_anchor(Graph& graph, const std::vector<ColumnId>& anchor) {
        eliminate_subsets(load(graph, anchor, 0), rank_);
        thin_all_rows();
    }

    // Prepares to apply every T that holds the last of the `chosen` columns.
    void prepare_newest(Graph& graph, const std::vector<ColumnId>& chosen) {
        waiting_ = 0;
        if (rank_ == 2 || graph.size() < 2) return;
        const int newest = int(chosen.size()) - 1;
        eliminate(load(graph, chosen, rank_ == 3 ? newest : 0), newest);
    }

    void thin_all_rows() { thin_rows(all_rows_.data(), size_); }

    void thin_rows(const std::uint16_t* rows, int count) {
        if (waiting_ == 0) return;
        effort_.spend(cost::thinning(waiting_, count, size_));
        for (int first = 0; first < size_; first += strip * V::lanes) {
            effort_.throw_if_stopped();
            if (waiting_ == 1) test_strip<strip, true>(rows, count, first);
            else test_strip<strip, false>(rows, count, first);
        }
    }

private:
    using V = Vectors<Lane>;
    using Unsigned = typename V::Unsigned;
    using Signed = typename V::Signed;

    static constexpr int batch_size = 64;
    // So many vectors share the loads of a row's entries.
    static constexpr int strip = std::max(4, V::per_tile);

    // Each row has a lane for each vertex, followed by a lane for each chosen column.
    struct Tableau {
        const Lane* rows[max_rank];
        int height;
        int pivot;
        bool has_heavy_column;
    };

    Tableau load(Graph& graph, const std::vector<ColumnId>& chosen, int first_needed) {
        graph_ = &graph;
        chosen_ = chosen.data();
        size_ = graph.size();
        waiting_ = 0;
        while (int(all_rows_.size()) < size_) all_rows_.push_back(std::uint16_t(all_rows_.size()));
        stride_ = whole_tiles(size_ + int(chosen.size()));
        scratch_ = aligned(scratch_storage_, std::size_t(rank_) * (rank_ + 1) * stride_);
        forms_ = aligned(form_storage_, Form<Lane>::rows * batch_size * stride_);
        Lane* rows = rows_at_height(rank_);
        load_columns(rows, graph.ids(), size_);
        load_columns(rows + size_ + first_needed, chosen_ + first_needed,
                     int(chosen.size()) - first_needed);
        Tableau tableau;
        for (int i = 0; i < rank_; i++) tableau.rows[i] = rows + i * stride_;
        tableau.height = rank_;
        tableau.pivot = anchor_.determinant();
        tableau.has_heavy_column = false;
        return tableau;
    }

    void load_columns(Lane* row, const ColumnId* ids, int count) const {
        gather_columns(anchor_.coordinates(0), rank_, ids, count, row, stride_);
    }

    Lane* rows_at_height(int height) { return &scratch_[std::size_t(height) * rank_ * stride_]; }

    // Completes T in every way from the first `available` chosen columns.
    void eliminate_subsets(const Tableau& tableau, int available) {
        if (tableau.height == 2) return add_form(tableau);
        for (int t = available - 1; t >= tableau.height - 3; t--) eliminate(tableau, t);
    }

    // One step of Bareiss's algorithm. Rows may change sign, which no test notices.
    void eliminate(const Tableau& from, int t) {
        const int lane = size_ + t;
        int pivot_row = 0;
        while (pivot_row < from.height && from.rows[pivot_row][lane] == 0) pivot_row++;
        if (pivot_row == from.height) return;  // T is dependent, so its minors vanish.
        const int pivot = from.rows[pivot_row][lane];
        Tableau to;
        to.height = from.height - 1;
        to.pivot = std::abs(pivot);
        to.has_heavy_column = from.has_heavy_column || rule_.is_heavy(chosen_[t]);
        const int lanes = to.height == 2 ? size_ : lane;
        Lane* target = to.height == 2 ? form(waiting_) : rows_at_height(to.height);
        const ExactDivisor<Lane> divisor(from.pivot);
        for (int i = 0, j = 0; i < from.height; i++) {
            if (i == pivot_row) continue;
            const int entry = from.rows[i][lane];
            if (entry == 0 && to.pivot == from.pivot) {
                to.rows[j] = from.rows[i];
            } else {
                combine(target + j * stride_, pivot, from.rows[i], entry, from.rows[pivot_row],
                        divisor, lanes);
                to.rows[j] = target + j * stride_;
            }
            j++;
        }
        effort_.spend(cost::elimination(to.height, lanes));
        eliminate_subsets(to, t);
    }

    Lane* form(int number) { return &forms_[Form<Lane>::rows * number * stride_]; }

    void add_form(const Tableau& tableau) {
        Lane* lanes = form(waiting_);
        const Lane *p = tableau.rows[0], *q = tableau.rows[1];
        for (std::size_t k = 0, size = size_, stride = stride_; k < size; k += V::lanes)
            Form<Lane>::store(lanes + k, stride, V::load(p + k), V::load(q + k));
        const int limit = tableau.has_heavy_column ? delta_ : rule_.light_limit();
        thresholds_[waiting_] =
            Signed(V::repeat((limit - GDELTA_FAULT("thinning")) * tableau.pivot) + bias());
        if (++waiting_ < batch_size) return;
        thin_all_rows();
        waiting_ = 0;
    }

    // Adding this makes the least allowed magnitude the least lane value, and wraps what is below
    // it to the top, so that one comparison tests both ends.
    Unsigned bias() const {
        return V::repeat(std::int64_t(std::numeric_limits<Lane>::min()) - least_minor_);
    }

    // Tests the columns from `first` on, as far as `Count` vectors reach.
    template <int Count, bool Single>
    void test_strip(const std::uint16_t* rows, int count, int first) {
        if constexpr (Count > 1)
            if (size_ - first <= (Count - 1) * V::lanes)
                return test_strip<Count - 1, Single>(rows, count, first);
        const Unsigned offset = bias();
        const std::size_t forms = Single ? 1 : waiting_, stride = stride_;
        const std::size_t row_step = 2 * graph_->words();
        const Lane* __restrict all_forms = forms_;
        TileBits* __restrict out = &graph_->tile(0, first);
        const Signed* __restrict thresholds = thresholds_;
        for (int i = 0; i < count; i++) {
            const std::size_t a = rows[i];
            Signed offending[strip] = {};
            const Lane* lanes = all_forms;
            for (std::size_t f = 0; f < forms; f++, lanes += Form<Lane>::rows * stride) {
                const Form<Lane> from_a(lanes, stride, a);
                for (std::size_t k = 0; k < Count; k++) {
                    const Unsigned minor = magnitude(from_a.products(first + k * V::lanes));
                    offending[k] = Signed(minor + offset) > thresholds[f] ? -1 : offending[k];
                }
            }
            for (int k = 0; k < Count; k += V::per_tile)
                out[a * row_step + k / V::per_tile] &= ~true_lanes(offending + k);
        }
    }

    const Anchor& anchor_;
    const AnchorRule& rule_;
    Effort& effort_;
    const int delta_, rank_, least_minor_;
    Graph* graph_ = nullptr;
    const ColumnId* chosen_ = nullptr;
    int size_ = 0, stride_ = 0;
    std::vector<std::uint16_t> all_rows_;
    std::vector<Lane> scratch_storage_, form_storage_;
    Lane* scratch_ = nullptr;
    Lane* forms_ = nullptr;
    Signed thresholds_[batch_size];
    int waiting_ = 0;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
