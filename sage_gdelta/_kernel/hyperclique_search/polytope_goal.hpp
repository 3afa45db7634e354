// Lists the matrices whose columns, with their negatives, are the vertices of a polytope.
//
// By Caratheodory's theorem, a point is in the hull of others and their negatives exactly if its
// coordinates in some basis among them have absolute values that add up to at most 1.
#pragma once

#include "goal.hpp"
#include "tableaux.hpp"

namespace gdelta::hyperclique_search {
namespace {

class PolytopeGoal : public Goal {
public:
    using Goal::Goal;

    // The ancestors of the level have tried the bases without the newest column.
    bool open(Level& level) override {
        level.branches_left = 0;
        ids_ = chosen_;
        ids_.insert(ids_.end(), level.graph.ids(), level.graph.ids() + level.graph.size());
        tableaux_.load(ids_);
        if (!keeps_corners(level, 0, level.columns - 1)) return false;
        std::uint16_t* branches = at_least(level.branches, level.graph.size());
        for (int v = 0; v < level.graph.size(); v++)
            if (level.is_alive(v)) branches[level.branches_left++] = std::uint16_t(v);
        report(level);
        return level.branches_left > 0;
    }

private:
    // Lets the chosen column t enter, and completes the basis from earlier ones in every way.
    // Returns whether no chosen column is in the hull of such a basis, and rejects what else is.
    bool keeps_corners(Level& level, int depth, int t) {
        effort_.throw_if_stopped();
        if (!tableaux_.enter(depth, t, int(ids_.size()))) return true;
        basis_[depth++] = t;
        if (depth == rank_) return reject_inner_points(level);
        for (int earlier = t - 1; earlier >= rank_ - 1 - depth; earlier--)
            if (!keeps_corners(level, depth, earlier)) return false;
        return true;
    }

    bool reject_inner_points(Level& level) {
        for (int t = 0; t < int(ids_.size()); t++) {
            std::int64_t length = 0;
            for (int i = 0; i < rank_; i++) length += std::abs(tableaux_.column(rank_, t)[i]);
            if (length > std::abs(tableaux_.determinant(rank_))) continue;
            if (t >= level.columns)
                level.reject(t - level.columns);
            else if (std::count(basis_.begin(), basis_.begin() + rank_, t) == 0)
                return false;
        }
        return true;
    }

    const int rank_ = task_.rank;
    Tableaux tableaux_{*this};
    std::vector<ColumnId> ids_;  // the columns of the tableaux: the chosen ones, then the graph's
    std::array<int, max_rank> basis_{};
};

}  // namespace
}  // namespace gdelta::hyperclique_search
