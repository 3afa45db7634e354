// Looks for points with a lattice width of at least `Task::width`.
//
// Such a set lies in no slab of `width` neighbouring lattice hyperplanes. So if a slab holds the
// chosen points, the vertices outside it serve as branches, and if none does, they are wide enough.
#pragma once

#include "goal.hpp"

namespace gdelta::hyperclique_search {
namespace {

class WidthGoal : public Goal {
public:
    using Goal::Goal;

    bool open(Level& level) override {
        level.branches_left = level.graph.size() + 1;
        at_least(level.branches, level.graph.size());
        thin_directions_ = 0;
        extend_direction(level, 0, {0, furthest_height()}, true);
        if (thin_directions_ == 0) report(level);
        return thin_directions_ > 0 && level.branches_left > 0;
    }

private:
    using Height = std::int64_t;
    struct Interval {
        Height low, high;
    };

    // If a slab holds the chosen points, one does in which the first has at most this height.
    Height furthest_height() const {
        if (task_.points == Points::affine) return 0;
        int bend = 0;
        for (ColumnId id : chosen_) {
            const std::int16_t* c = anchor_.coordinates(id);
            bend = std::max(bend, std::abs(std::accumulate(c, c + task_.rank, -task_.delta)));
        }
        return bend == 0 ? task_.delta : Height(task_.rank) * task_.delta * thickness_ / bend;
    }

    // The first j entries of the direction fix the heights of as many columns of the anchor.
    // `reach` has the heights that are possible for the next one.
    void extend_direction(Level& level, int j, Interval reach, bool zero_so_far) {
        if (j == task_.rank) {
            if (!zero_so_far) try_direction(level, reach);
            return;
        }
        effort_.throw_if_stopped();
        effort_.spend(cost::heights(task_.rank, 1));
        Height offset = 0;
        for (int i = 0; i < j; i++) offset += direction_[i] * anchor_.entry(i, j);
        const Height step = anchor_.entry(j, j), lowest = zero_so_far ? 0 : reach.low - offset;
        Height& y = direction_[j];
        for (y = lowest / step + (lowest % step > 0); offset + y * step <= reach.high; y++) {
            const Height h = offset + y * step;
            const Interval next = j == 0 ? around(h) : narrowed(reach, h);
            extend_direction(level, j + 1, next, zero_so_far && y == 0);
            if (thin_directions_ == tuning::most_thin_directions || level.branches_left == 0) break;
        }
    }

    // Lists the branches of the best slab in this direction, if they are the fewest so far.
    void try_direction(Level& level, Interval reach) {
        effort_.spend(cost::heights(task_.rank, chosen_.size()));
        for (std::size_t k = task_.rank; k < chosen_.size(); k++) {
            const Height h = height(chosen_[k]);
            if (h < reach.low || h > reach.high) return;
            reach = narrowed(reach, h);
        }
        thin_directions_++;
        const int size = level.graph.size();
        effort_.spend(cost::heights(task_.rank, size + thickness_));
        counts_.assign(reach.high - reach.low + 1, 0);
        for (int v = 0; v < size; v++)
            if (const Height h = height(level.graph.id(v)); reach.low <= h && h <= reach.high)
                counts_[h - reach.low]++;
        // The slabs within `reach` are exactly those that hold the chosen points.
        std::partial_sum(counts_.begin(), counts_.end(), counts_.begin());
        for (int start = 0; start + thickness_ < int(counts_.size()); start++) {
            const int inside = counts_[start + thickness_] - (start ? counts_[start - 1] : 0);
            if (size - inside < level.branches_left) list_outside(level, reach.low + start);
        }
    }

    void list_outside(Level& level, Height bottom) {
        level.branches_left = 0;
        for (int v = 0; v < level.graph.size(); v++) {
            const Height h = height(level.graph.id(v));
            if (h < bottom || h > bottom + thickness_ || !task_.rules.slabs)
                level.branches[level.branches_left++] = std::uint16_t(v);
        }
    }

    Height height(ColumnId id) const {
        const int* point = anchor_.lattice_point(id);
        return std::inner_product(point, point + task_.rank, direction_.begin(), Height(0));
    }
    Interval around(Height h) const { return {h - thickness_, h + thickness_}; }
    Interval narrowed(Interval reach, Height h) const {
        return {std::max(reach.low, h - thickness_), std::min(reach.high, h + thickness_)};
    }

    const int thickness_ = task_.width - 1;  // of a slab
    std::array<Height, max_rank> direction_{};
    int thin_directions_ = 0;
    std::vector<int> counts_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
