// Keeps a node closed under the hull of its columns, for s and h.
//
// A vertex in that hull becomes an *inner* column of the node. It needs no branch, since a largest
// matrix holds it, and no thinning, since its minors are averages of those of chosen columns.
#pragma once

#include "members.hpp"
#include "planner.hpp"
#include "top_bases.hpp"

namespace gdelta::hyperclique_search {
namespace {

class Hull : Workspace {
public:
    Hull(const Workspace& workspace, Planner& planner, Members& members)
        : Workspace(workspace), planner_(planner), members_(members) {}

    // Draws the consequences of the newly chosen columns. Returns false if the node ends.
    bool close(Level& level) {
        const int old = std::exchange(level.closed_columns, level.columns);
        if (!apply_top_bases(level, old)) return false;
        if (!task_.rules.convexity) return true;
        members_.load(level);
        for (int t = old; t < level.columns; t++)
            if (const int place = members_.place_of_chosen(t); place >= 0) add_needs(level, place);
        for (int forced; planner_.enforce_needs(level, forced); level.make_inner(forced)) {
            if (forced == no_vertex) return true;
            proof_.need(level, planner_.forcing_need());
        }
        return false;
    }

private:
    bool apply_top_bases(Level& level, int old) {
        if (!top_bases_.extend(level, old)) return false;
        level.list_members(chosen_, ids_);
        top_bases_.judge(ids_, std::exchange(level.top_bases, top_bases_.count()));
        for (int place = level.graph.size(); place < int(ids_.size()); place++) {
            if (!top_bases_.has_too_large_key(place)) continue;
            top_bases_.prove_keys(level, place, place + 1);
            return false;
        }
        top_bases_.prove_keys(level, 0, level.graph.size());
        for (int v = 0; v < level.graph.size(); v++) {
            const bool is_needed = task_.rules.convexity && top_bases_.is_in_hull(v);
            if (top_bases_.has_too_large_key(v)) level.reject(v);
            if (!is_needed) continue;
            top_bases_.prove_in_hull(level, v);
            if (!level.is_alive(v)) return false;
            level.make_inner(v);
        }
        return true;
    }

    // Let the column at `place` be m e, with e primitive. If (a + t e) / p is a lattice point, and
    // |t| <= m (p - 1), then it lies in the hull of a and +-m e. The outermost two are enough.
    void add_needs(Level& level, int place) {
        const Point e = members_.direction(place);
        const int m = anchor_.content_of(members_.id(place));
        members_.for_each_congruent(place, [&](int a, int p) {
            if (a < members_.vertices() && !level.is_alive(a)) return;
            int lead = 0, t = m * (p - 1) + GDELTA_FAULT("hull/needs");
            while (e[lead] % p == 0) lead++;
            const int reach = t;
            while ((members_.coordinate(lead, a) + t * e[lead]) % p != 0) t--;
            add_need(level, a, place, t, e, p);
            if (t - p >= -reach) add_need(level, a, place, t - (t + reach) / p * p, e, p);
        });
    }

    void add_need(Level& level, int a, int place, int t, const Point& e, int p) {
        effort_.spend(cost::segments(1));
        Point point{};
        for (int i = 0; i < rank_; i++) point[i] = (members_.coordinate(i, a) + t * e[i]) / p;
        const int content = anchor_.content(point.data());
        if (content == 0) return;
        for (int i = 0; i < rank_ && content > 1 && anchor_.only_primitive_candidates(); i++)
            point[i] /= content;
        const int found = members_.find(members_.code(point));
        if (found == Members::held) return;
        const ColumnId needed =
            found == Members::absent ? no_column : members_.id(found - Members::first_vertex);
        const ColumnId column = members_.id(a), end = members_.id(place);
        if (needed == column) return;
        const int m = anchor_.content_of(end);
        const int scale = task_.kind == Kind::simple ? anchor_.content_of(column) : 1;
        level.needs.push_back({column, needed, end, std::int16_t(m), std::int16_t(t * scale),
                               std::int16_t(p * m * scale)});
    }

    const int rank_ = task_.rank;
    Planner& planner_;
    Members& members_;
    TopBases top_bases_{*this};
    std::vector<ColumnId> ids_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
