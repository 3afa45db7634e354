// Lists the matrices to which no column can be added.
//
// Rejected vertices stay in the graph while they can join the chosen columns. Each must be blocked
// in the end, by a minor that is not allowed. If the living vertices cannot do that, the node ends.
#pragma once

#include "goal.hpp"
#include "tableaux.hpp"

namespace gdelta::hyperclique_search {
namespace {

class MaximalGoal : public Goal {
public:
    using Goal::Goal;

    bool open(Level& level) override {
        go_on(level);
        if (level.graph.size() == 0) report(level);
        return level.branches_left > 0;
    }

    void go_on(Level& level) override {
        level.branches_left = 0;
        effort_.spend(cost::plan(level.graph.size(), level.graph.words()));
        int v = no_vertex;
        if (task_.rules.convexity && !planner_.enforce_needs(level, v)) return;
        if (v == no_vertex) v = GDELTA_FOR_WIDTH(level.graph.words(), next_branch, level);
        if (v != no_vertex) at_least(level.branches, 1)[level.branches_left++] = std::uint16_t(v);
    }

private:
    // Like the pivot rule of Bron and Kerbosch, it works towards a vertex that nothing blocks.
    template <int Words>
    int next_branch(Level& level) {
        const Set<Words> alive = level.alive<Words>();
        if (alive.empty()) return no_vertex;
        int branch = alive.lowest(), fewest = max_vertices;
        for (int u = 0; u < level.graph.size() && task_.rules.blockers; u++) {
            const Set<Words> rivals = alive - level.graph.rows<Words>()[u];
            if (rivals.empty()) {
                branch = vertex_of_blocker(level, u);
                if (branch == no_vertex) break;
            } else if (rivals.size() < fewest) {
                branch = alive.contains(u) ? u : rivals.lowest();
            }
            fewest = std::min(fewest, rivals.size());
        }
        return branch;
    }

    // Returns a living vertex that may help to block u, which is adjacent to all of them.
    int vertex_of_blocker(const Level& level, int u) {
        ids_.assign(chosen_.begin(), chosen_.begin() + level.columns);
        vertices_.assign(level.columns, no_vertex);
        for (int v = 0; v < level.graph.size(); v++) {
            if (!level.is_alive(v)) continue;
            ids_.push_back(level.graph.id(v));
            vertices_.push_back(v);
        }
        const int count = int(ids_.size());
        ids_.push_back(level.graph.id(u));
        tableaux_.load(ids_);
        tableaux_.enter(0, count, count);
        give_up_at_ = effort_.spent() + tuning::longest_search_for_blocker;
        return may_block(level, 1, count) ? entered_[1] : no_vertex;
    }

    // Whether the columns that have entered may have a bad minor with some of the first `count`.
    bool may_block(const Level& level, int depth, int count) {
        // The graph has seen the minors with fewer than two living vertices.
        for (int t = count - 1; t >= (depth <= 2 ? level.columns : 0); t--) {
            const int v = entered_[depth] = vertices_[t];
            const auto excludes = [&](int other) { return !level.graph.has_arc(other, v); };
            if (v != no_vertex && std::any_of(&entered_[1], &entered_[depth], excludes)) continue;
            bool vanishes;
            if (depth == task_.rank - 1) {
                const std::int64_t minor = tableaux_.column(depth, t)[depth];
                if (std::abs(minor) > task_.delta) return true;
                vanishes = minor == 0;
            } else {
                if (effort_.spent() > give_up_at_) return true;
                vanishes = !tableaux_.enter(depth, t, t);
                if (!vanishes && may_block(level, depth + 1, t)) return true;
            }
            if (vanishes && task_.kind == Kind::generic) return true;
        }
        return false;
    }

    Tableaux tableaux_{*this};
    std::vector<ColumnId> ids_;            // the columns of the tableaux: chosen, living, and u
    std::vector<int> vertices_;            // their numbers in the graph
    std::array<int, max_rank> entered_{};  // likewise, by depth
    std::int64_t give_up_at_ = 0;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
