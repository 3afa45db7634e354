// Decides whether a node can hold a clique of the wanted size, and on which vertices to branch.
#pragma once

#include "colouring.hpp"
#include "ordering.hpp"
#include "workspace.hpp"

namespace gdelta::hyperclique_search {
namespace {

class Planner : Workspace {
public:
    explicit Planner(const Workspace& workspace) : Workspace(workspace) {}

    // The colour classes behind the last answer.
    const Word* classes() const { return classes_.data(); }

    // Quickly finds some of `vertices` that meet each clique of `wanted` >= 1 of them.
    template <int Words>
    Set<Words> suspects(const Graph& graph, const Set<Words>& vertices, int wanted) {
        const int size = vertices.size();
        effort_.spend(cost::counting);
        if (size < wanted) return {};
        effort_.spend(cost::quick_colouring(size, Words));
        return uncovered(graph, vertices, wanted, 1);
    }

    template <int Words>
    bool may_hold_clique(const Graph& graph, const Set<Words>& vertices, int wanted) {
        return wanted <= 0 || !suspects(graph, vertices, wanted).empty();
    }

    // Returns whether there are branches.
    bool plan(Level& level, int wanted) {
        return GDELTA_FOR_WIDTH(level.graph.words(), list_branches, level, std::max(wanted, 1));
    }

    // Plans a level again in a better order, where that pays. Returns whether it has branches.
    bool improve_plan(Level& level) {
        // Convexity leaves so few branches that it never does.
        if (rules_.convexity || level.branches_left < tuning::least_branches_to_sort) return true;
        GDELTA_FOR_WIDTH(level.graph.words(), sort, level);
        return plan(level, level.planned_for);
    }

    // Leaves the rejected vertices out of the graph, where that pays.
    template <int Words>
    void drop_rejected(Level& level) {
        std::uint16_t* order = at_least(order_, level.graph.size() + tile_lanes);
        const int count = level.alive<Words>().list(order);
        if (whole_tiles(count) < whole_tiles(level.graph.size())) reorder(level, count);
    }

    // Rejects the vertices whose needs cannot be met, and returns false if a chosen column has
    // such a need. `forced` becomes a vertex that a chosen column needs, if there is one.
    bool enforce_needs(Level& level, int& forced) {
        standing_.assign(anchor_.columns(), Standing::absent);
        at_least(vertex_of_, anchor_.columns());
        for (int v = 0; v < level.graph.size(); v++) {
            if (level.is_alive(v)) standing_[level.graph.id(v)] = Standing::alive;
            vertex_of_[level.graph.id(v)] = std::uint16_t(v);
        }
        for (int k = 0; k < level.columns; k++) standing_[chosen_[k]] = Standing::chosen;
        for (ColumnId id : level.inner) standing_[id] = Standing::chosen;
        for (bool again = true; again;) {
            again = false;
            forced = no_vertex;
            effort_.spend(cost::needs(level.needs.size(), level.graph.size()));
            std::size_t kept = 0;
            for (const Need need : level.needs) {
                const Standing column = standing_[need.column];
                const Standing needed =
                    need.needed == no_column ? Standing::absent : standing_[need.needed];
                if (column == Standing::absent || needed == Standing::chosen) continue;
                if (needed == Standing::alive && !GDELTA_FAULT("convexity/s")) {
                    if (column == Standing::chosen) {
                        forced = vertex_of_[need.needed];
                        forcing_need_ = need;
                    }
                    level.needs[kept++] = need;
                    continue;
                }
                proof_.need(level, need);
                if (column == Standing::chosen) return false;
                standing_[need.column] = Standing::absent;
                level.reject(vertex_of_[need.column]);
                again = true;
            }
            level.needs.resize(kept);
        }
        return true;
    }

    const Need& forcing_need() const { return forcing_need_; }

private:
    enum class Standing : char { absent, alive, chosen };

    // Rejects what lacks neighbours or has unmet needs. The rest is as in `enforce_needs`.
    template <int Words>
    bool prune(Level& level, int& forced) {
        Set<Words>& alive = level.alive<Words>();
        for (int round = 0; round < tuning::most_rounds; round++) {
            const int before = alive.size();
            effort_.spend(cost::peeling(before, Words));
            if (rules_.peeling || GDELTA_FAULT("peeling"))
                peel(level.graph.rows<Words>(), alive, level.planned_for);
            if (!enforce_needs(level, forced)) return false;
            if (alive.size() == before) break;
        }
        return true;
    }

    // Returns vertices without which the rest has no clique of the wanted size.
    template <int Words>
    Set<Words> uncovered(const Graph& graph, const Set<Words>& vertices, int wanted, int tries) {
        if (!rules_.colouring) return vertices;
        const int colours = wanted - 1 + GDELTA_FAULT("colouring");
        Colouring<Words> colouring(graph.rows<Words>(), classes_, colours);
        Set<Words> left = colouring.fill(vertices);
        if (rules_.propagation && wanted * Words <= tuning::most_words_of_colours && !left.empty())
            colouring.absorb(left, tries, rules_.beyond_proofs);
        return left;
    }

    template <int Words>
    bool list_branches(Level& level, int wanted) {
        level.branches_left = 0;
        level.planned_for = wanted;
        Set<Words>& alive = level.alive<Words>();
        const Set<Words>* rows = level.graph.rows<Words>();
        effort_.spend(cost::plan(level.graph.size(), Words));
        int forced = no_vertex;
        if (rules_.convexity && !prune<Words>(level, forced)) return false;

        Set<Words> left{};
        if (alive.size() >= wanted) left = uncovered(level.graph, alive, wanted, tuning::patience);
        proof_.keep_colours(level.columns, level.graph, alive, left, classes(), wanted);
        if (left.empty()) {
            proof_.close(level);
            return false;
        }
        std::uint16_t* branches = at_least(level.branches, level.graph.size());
        if (forced != no_vertex) {
            branches[level.branches_left++] = std::uint16_t(forced);
        } else if (rules_.convexity) {
            level.branches_left = left.list(branches);
            move_least_degree_last(rows, alive, branches, level.branches_left);
        } else {
            // Colour by colour: the last colours have the largest bounds, and go first.
            while (GDELTA_FAULT("branches") ? left.size() > 1 : !left.empty())
                level.branches_left +=
                    remove_independent_set(rows, left).list(branches + level.branches_left);
        }
        return true;
    }

    template <int Words>
    static void move_least_degree_last(const Set<Words>* rows, const Set<Words>& alive,
                                       std::uint16_t* branches, int count) {
        int pick = 0, least = max_vertices;
        for (int k = 0; k < count; k++) {
            const int degree = (rows[branches[k]] & alive).size();
            if (degree <= least) least = degree, pick = k;
        }
        std::swap(branches[pick], branches[count - 1]);
    }

    template <int Words>
    void sort(Level& level) {
        Set<Words>& alive = level.alive<Words>();
        if (rules_.peeling) peel(level.graph.rows<Words>(), alive, level.planned_for);
        const int count = alive.size();
        effort_.spend(cost::sorting(count));
        std::uint16_t* order = at_least(order_, count + tile_lanes);
        order_smallest_last(level.graph, alive, keys_, order);
        reorder(level, count);
    }

    void reorder(Level& level, int count) {
        sorted_.make_subgraph(level.graph, order_.data(), count);
        std::swap(sorted_, level.graph);
        level.revive_all();
    }

    const Rules rules_ = task_.rules;
    std::vector<Word> classes_;
    std::vector<Standing> standing_;
    Need forcing_need_{};
    std::vector<std::uint16_t> vertex_of_, order_;
    std::vector<std::int16_t> keys_;
    Graph sorted_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
