// Bounds a node by a weighted cover, and chooses its next branch. Only for generic matrices.
#pragma once

#include "cover_sets.hpp"
#include "weights.hpp"
#include "workspace.hpp"

namespace gdelta::hyperclique_search {
namespace {

// Each plan returns whether the node has a branch.
class CoverPlanner : Workspace {
public:
    explicit CoverPlanner(const Workspace& workspace) : Workspace(workspace) {}

    // Returns whether hyperplanes alone show that the candidates give fewer than `wanted` columns.
    bool refutes_anchor(int wanted) {
        if (!task_.rules.beyond_proofs) return false;
        const int count = anchor_.columns() - task_.rank;
        if (wanted > count) return true;
        const bool is_large = count >= tuning::least_candidates_for_first_try;
        if (!may_pay(wanted) || !(is_large || task_.is_eager)) return false;
        std::vector<ColumnId> candidates(count);
        std::iota(candidates.begin(), candidates.end(), task_.rank);
        start_cover(candidates.data(), count, tuning::hyperplanes_in_first_try, wanted,
                    spare_cover_);
        std::vector<Word> all(spare_cover_.words);
        for (int k = 0; k < spare_cover_.words; k++) all[k] = first_bits(count - 64 * k);
        finder_.load(spare_cover_);
        finder_.improve(spare_cover_, all.data(), tuning::iterations_in_first_try, wanted);
        return proven_slack(spare_cover_, all.data(), wanted) < 0;
    }

    // For nodes that colouring has planned.
    bool pays_at_root(const Level& root) {
        policy_ =
            task_.is_eager ? tuning::eager : tuning::cover_policy(task_.rank, root.planned_for);
        return may_pay(root.planned_for) && root.branches_left >= policy_.least_branches_at_root &&
               root.graph.size() <= tuning::most_vertices_with_cover;
    }
    bool pays_below(const Level& parent, const Level& child) const {
        return parent.has_cover && child.branches_left >= policy_.least_branches;
    }

    bool plan_root(Level& root) {
        root.has_cover = true;
        start_cover(root.graph.ids(), root.graph.size(), policy_.hyperplanes, root.planned_for,
                    root.cover);
        renew(root, true);
        for (int round = 1; round < tuning::rounds_at_root; round++) {
            if (!survives(root)) return false;
            effort_.throw_if_stopped();
            renew(root, false);
        }
        return survives(root) && choose_branch(root);
    }

    // `kept` lists the vertices of `child`, which has chosen `v`, by their numbers in `parent`.
    bool plan_child(const Level& parent, int v, const std::uint16_t* kept, Level& child) {
        child.has_cover = true;
        inherit_cover(parent, v, kept, child);
        GDELTA_FOR_WIDTH(child.graph.words(), weed_sets, child, true);
        effort_.spend(cost::restriction(child.cover.sets, child.cover.vertices) +
                      cost::colours(child.cover.sets, child.cover.words));
        finder_.load(child.cover);
        for (int round = 1; survives(child); round++) {
            if (round == policy_.rounds || is_hopeless(child)) return choose_branch(child);
            renew(child, false);
        }
        return false;
    }

    // After a rejection, or a new record.
    bool plan_again(Level& level, int wanted) {
        level.planned_for = std::max(wanted, 1);
        if (level.branches_taken % policy_.branches_per_renewal == 0)
            renew(level, true);
        else if (!finder_.has_loaded(level.cover))
            finder_.load(level.cover);
        return survives(level) && choose_branch(level);
    }

private:
    bool may_pay(int wanted) const {
        if (!task_.rules.cover || wanted < 1) return false;
        return task_.is_eager || tuning::covers_pay(task_.rank, wanted);
    }

    void start_cover(const ColumnId* ids, int vertices, int hyperplanes, int wanted, Cover& cover) {
        cover_by_hyperplanes(anchor_, chosen_, ids, vertices, hyperplanes, cover);
        std::fill_n(cover.shares.data(), vertices, full_weight * wanted / (vertices + wanted));
        effort_.spend(cost::hyperplanes(hyperplanes, vertices));
    }

    // Returns by how much the bound exceeds `wanted`, and leaves the excess of each vertex.
    std::int64_t proven_slack(const Cover& cover, const Word* alive, int wanted) {
        effort_.spend(cost::check(cover.sets, cover.vertices));
        return proven_bound(cover.capped_sets(), finder_.best_weights(), alive, excess_) -
               std::int64_t(wanted) * full_weight;
    }

    // Improves the weights, and rejects the vertices that would bring the bound too low.
    bool survives(Level& level) {
        level.branches_left = 0;
        finder_.improve(level.cover, level.alive_words(), policy_.iterations, level.planned_for);
        const std::int64_t slack =
            proven_slack(level.cover, level.alive_words(), level.planned_for);
        proof_.cover(level, finder_.best_weights(), excess_, slack);
        if (slack < 0) return false;
        for (int v = 0; v < level.graph.size(); v++) {
            if (excess_[v] <= slack) continue;
            level.reject(v);
            level.cover.shares[v] = 0;
        }
        return true;
    }

    static bool is_hopeless(const Level& level) {
        return level.cover.total_share() >
               level.planned_for * full_weight + tuning::hopeless_surplus;
    }

    void renew(Level& level, bool grow_colours) {
        sort_by_shares(level);
        GDELTA_FOR_WIDTH(level.graph.words(), weed_sets, level, grow_colours);
        GDELTA_FOR_WIDTH(level.graph.words(), add_colours, level, policy_.seeds);
        effort_.spend(
            cost::colours(policy_.seeds + grow_colours * level.cover.sets, level.cover.words));
        finder_.load(level.cover);
    }

    // Keeps only the living vertices, with the largest shares first. It is a counting sort.
    void sort_by_shares(Level& level) {
        constexpr int last_bucket = 64;
        const auto bucket = [&](int v) {
            return (full_weight - level.cover.shares[v]) * last_bucket / full_weight;
        };
        std::array<int, last_bucket + 2> start{};
        for (int v = 0; v < level.graph.size(); v++) start[bucket(v) + 1] += level.is_alive(v);
        std::partial_sum(start.begin(), start.end(), start.begin());
        const int count = start.back();
        std::uint16_t* order = at_least(order_, count + tile_lanes);
        for (int v = 0; v < level.graph.size(); v++)
            if (level.is_alive(v)) order[start[bucket(v)]++] = std::uint16_t(v);
        spare_graph_.make_subgraph(level.graph, order, count);
        spare_cover_.make_restriction(level.cover, order, count);
        std::swap(spare_graph_, level.graph);
        std::swap(spare_cover_, level.cover);
        level.revive_all();
        effort_.spend(cost::subgraph(count) + cost::restriction(level.cover.sets, count));
    }

    bool choose_branch(Level& level) {
        const int v = GDELTA_FOR_WIDTH(level.graph.words(), most_telling_vertex, level);
        effort_.spend(cost::branch_choice(level.graph.size(), level.graph.words()));
        if (v < 0) {
            proof_.close(level);
            return false;
        }
        at_least(level.branches, 1)[0] = std::uint16_t(v);
        level.branches_left = 1;
        return true;
    }

    // Rejecting a vertex takes away its share, and choosing it takes away those of the vertices
    // that it excludes. Returns the living vertex with the largest product of the two, or -1.
    template <int Words>
    static int most_telling_vertex(Level& level) {
        const Set<Words> alive = level.alive<Words>();
        const std::int16_t* shares = level.cover.shares.data();
        // In sixteenths, digit by digit, and rounded well up: vertices without a share count too.
        constexpr int digits = 4;
        const int size = level.graph.size();
        const auto share = [&](int first) { return Narrow::load(shares + first); };
        Set<Words> with_digit[digits];
        for (int d = 0; d < digits; d++)
            with_digit[d] = alive & vertices_that_pass<Words>(size, [&](int first) {
                                const Narrow::Unsigned sixteenths =
                                    share(first) / (full_weight / 16) + 2;
                                return (sixteenths > 15) | ((sixteenths >> d & 1) != 0);
                            });
        // A rejected vertex has no share.
        std::int16_t largest = 0;
        for (int v = 0; v < whole_tiles(size); v++) largest = std::max(largest, shares[v]);
        const Set<Words> large = alive & vertices_that_pass<Words>(size, [&](int first) {
                                     return 8 * share(first) >= Narrow::repeat(largest);
                                 });
        int best = -1, best_product = -1;
        large.for_each([&](int v) {
            const Set<Words>& neighbours = level.graph.rows<Words>()[v];
            int excluded = 0;
            for (int d = 0; d < digits; d++) excluded += (with_digit[d] - neighbours).size() << d;
            if (shares[v] * excluded > best_product) best = v, best_product = shares[v] * excluded;
        });
        return best;
    }

    WeightFinder finder_{effort_};
    tuning::CoverPolicy policy_{};

    Graph spare_graph_;
    Cover spare_cover_;
    std::vector<std::uint16_t> order_;
    std::vector<int> excess_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
