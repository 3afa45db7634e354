// Looks for the most columns, for s and h. A node names one branch at a time.
#pragma once

#include "goal.hpp"
#include "hull.hpp"
#include "triangles.hpp"

namespace gdelta::hyperclique_search {
namespace {

class HullGoal : public Goal {
public:
    using Goal::Goal;

    // The graph is not yet thinned, and most children end before it is.
    bool open(Level& level) override {
        if (!hull_.close(level)) return false;
        if (wanted(level.size()) <= 0) {
            report(level);
            if (task_.collect != Collect::records) return false;
        }
        if (!graph_has_room(level)) return false;
        GDELTA_FOR_WIDTH(level.graph.words(), planner_.template drop_rejected, level);
        return true;
    }

    bool refine_root(Level& root, bool) override { return plan(root); }
    bool refine_child(const Level&, int, const std::uint16_t*, Level& child) override {
        return plan(child);
    }
    void go_on(Level& level) override { plan(level); }
    void return_to(Level& level) override {
        if (level.branches_left > 0 && wanted(level.size()) > level.planned_for) plan(level);
    }

private:
    bool plan(Level& level) { return GDELTA_FOR_WIDTH(level.graph.words(), choose_branch, level); }

    bool graph_has_room(Level& level) { return planner_.plan(level, wanted(level.size())); }

    template <int Words>
    bool choose_branch(Level& level) {
        if (!graph_has_room(level) || !chosen_have_pairs<Words>(level)) return false;
        if (task_.rules.key && level.columns == task_.rank) {
            // The vertices are in the order of their keys, and rejecting the last ones lowers the
            // limit on all keys.
            int last = level.graph.size() - 1;
            while (!level.is_alive(last)) last--;
            return branch_on(level, last);
        }
        if (!task_.rules.triangles) return true;
        bool has_lost = false;
        for (; rejects_poor_vertices<Words>(level); has_lost = true) {
            if (!graph_has_room(level)) return false;
            members_.load(level);
        }
        if (has_lost && !chosen_have_pairs<Words>(level)) return false;
        const auto is_alive = [&](int v) { return level.is_alive(v); };
        return branch_on(level,
                         *std::find_if(level.ranking.begin(), level.ranking.end(), is_alive));
    }

    static bool branch_on(Level& level, int v) {
        level.branches.assign(1, std::uint16_t(v));
        level.branches_left = 1;
        return true;
    }

    // The newest columns fail most often.
    template <int Words>
    bool chosen_have_pairs(Level& level) {
        if (!task_.rules.triangles) return true;
        members_.load(level);
        const int end = members_.size() - int(level.inner.size());
        for (int place = end - 1; place >= members_.vertices() && level.branches_left > 0; place--)
            if (triangles_.refute(level, place, level.alive<Words>())) level.branches_left = 0;
        return level.branches_left > 0;
    }

    // Tries the vertices, the poorest first, until a few have enough pairs.
    template <int Words>
    bool rejects_poor_vertices(Level& level) {
        const int living = level.alive<Words>().size();
        if (tuning::ranking_pays(int(level.ranking.size()), living)) rank_vertices<Words>(level);
        int patience = tuning::vertices_with_pairs;
        for (const int v : level.ranking) {
            if (!level.is_alive(v)) continue;
            if (control_.stopped()) break;
            if (triangles_.refute(level, v, neighbourhood<Words>(level, v))) {
                level.reject(v);
                members_.remove(v);
            } else if (--patience == 0) {
                break;
            }
        }
        return level.alive<Words>().size() < living;
    }

    template <int Words>
    void rank_vertices(Level& level) {
        const bool counts_ends = level.graph.size() <= tuning::most_vertices_to_count_ends;
        scores_.clear();
        level.alive<Words>().for_each([&](int v) {
            const Set<Words> near = neighbourhood<Words>(level, v);
            const int score =
                tuning::score(counts_ends ? triangles_.spare_ends(v, near) : 0, near.size());
            // Of equal ones, the longest comes first.
            scores_.push_back(std::int64_t(score) * max_vertices + (max_vertices - 1 - v));
        });
        std::sort(scores_.begin(), scores_.end());
        level.ranking.clear();
        for (std::int64_t score : scores_)
            level.ranking.push_back(std::uint16_t(~score & (max_vertices - 1)));
    }

    template <int Words>
    static Set<Words> neighbourhood(Level& level, int v) {
        Set<Words> neighbours = level.graph.rows<Words>()[v] & level.alive<Words>();
        neighbours.insert(v);
        return neighbours;
    }

    Members members_{*this};
    Hull hull_{*this, planner_, members_};
    Triangles triangles_{*this, members_};
    std::vector<std::int64_t> scores_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
