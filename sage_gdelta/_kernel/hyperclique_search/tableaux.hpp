// The minors of a list of columns, while one after another enters the anchor's basis.
//
// Each entry is a minor of candidates, so at most r^(r/2) delta by Hadamard's inequality. Within
// `max_vertices` that is below 2^30, and products fit.
#pragma once

#include "workspace.hpp"

namespace gdelta::hyperclique_search {
namespace {

// One tableau for each depth. In that at depth d, the first d rows belong to entered columns.
class Tableaux : Workspace {
public:
    explicit Tableaux(const Workspace& workspace) : Workspace(workspace) {}

    void load(const std::vector<ColumnId>& ids) {
        width_ = int(ids.size());
        at_least(entries_, std::size_t(rank_ + 1) * width_ * rank_);
        for (int t = 0; t < width_; t++)
            std::copy_n(anchor_.coordinates(ids[t]), rank_, column(0, t));
        effort_.spend(cost::pivot(rank_, width_));
    }

    // Up to sign, entry i is the minor in which column t replaces column i of the basis.
    std::int64_t* column(int depth, int t) {
        return &entries_[(std::size_t(depth) * width_ + t) * rank_];
    }
    std::int64_t determinant(int depth) const { return determinants_[depth]; }

    // Makes the first `count` columns of the next tableau, in which column t has entered. Returns
    // false if it depends on those that entered before.
    bool enter(int depth, int t, int count) {
        const std::int64_t* entering = column(depth, t);
        int p = depth;
        while (p < rank_ && entering[p] == 0) p++;
        if (p == rank_) return false;
        determinants_[depth + 1] = entering[p];
        for (int k = 0; k < count; k++) {
            const std::int64_t* from = column(depth, k);
            std::int64_t* to = column(depth + 1, k);
            for (int i = 0; i < rank_; i++)
                to[i] = (entering[p] * from[i] - entering[i] * from[p]) / determinants_[depth];
            to[p] = to[depth];
            to[depth] = from[p];
        }
        effort_.spend(cost::pivot(rank_, count));
        return true;
    }

private:
    const int rank_ = task_.rank;
    int width_ = 0;
    std::vector<std::int64_t> entries_;
    std::array<std::int64_t, max_rank + 1> determinants_{task_.delta};
};

}  // namespace
}  // namespace gdelta::hyperclique_search
