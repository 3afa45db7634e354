// Builds the nodes of the search: the root of a unit, and the child for a branch.
#pragma once

#include "flat_thinning.hpp"
#include "planner.hpp"
#include "probing.hpp"
#include "root_edges.hpp"
#include "thinning.hpp"

namespace gdelta::hyperclique_search {
namespace {

template <class Lane>
class Descent : Workspace {
public:
    Descent(const Workspace& workspace, Planner& planner)
        : Workspace(workspace), planner_(planner) {}

    // Overwrites `spare`.
    void build_root(const Subproblem& part, Level& root, Level& spare) {
        chosen_.resize(task_.rank);
        std::vector<ColumnId> ids = part.chosen;
        ids.insert(ids.end(), part.allowed.begin(), part.allowed.end());
        ids.insert(ids.end(), part.rejected.begin(), part.rejected.end());
        at_least(kept_, ids.size() + tile_lanes);
        at_least(rows_to_thin_, ids.size());
        build_node_of_anchor(ids, root);
        for (std::size_t v = ids.size() - part.rejected.size(); v < ids.size(); v++) root.reject(v);
        // The chosen columns of a paused unit come first among the vertices.
        for (ColumnId id : part.chosen) {
            if (root.graph.size() == 0 || root.graph.id(0) != id)
                throw std::invalid_argument("a unit has chosen columns that are not compatible");
            GDELTA_FOR_WIDTH(root.graph.words(), choose_first_vertex, root, spare);
            std::swap(root, spare);
        }
        const std::vector<ColumnSet> sets = flat_thinning_.take_useful_sets();
        if (task_.writes_proof && root.graph.size() < int(part.allowed.size()))
            explain_losses(part);
        proof_.sets(root, sets);
    }

    // Builds the child for the branch `v`, in which `wanted` more columns are wanted. Gives up, and
    // returns false, as soon as colouring shows that they are not there.
    template <int Words>
    bool build_child(Level& parent, int v, int wanted, Level& child) {
        const Set<Words>& row = parent.graph.rows<Words>()[v];
        const Set<Words> neighbours = task_.keeps_rejected() ? row : parent.alive<Words>() & row;
        const bool probes = wanted > 0 && task_.rules.probing;
        if (!probes && !planner_.may_hold_clique(parent.graph, neighbours, wanted)) {
            proof_.short_branch(parent, v, neighbours, planner_.classes(), wanted);
            return false;
        }
        proof_.branch(parent.columns, parent.graph.id(v));
        begin_child(parent, v, neighbours, child);
        if (probes) return GDELTA_FOR_WIDTH(child.graph.words(), survives_probing, child, wanted);
        children_++;
        if (!task_.rules.hull) finish_child(child);
        return true;
    }

    // With the hull, most children end before they are thinned, so that waits until here.
    void finish_open_child(Level& child) {
        if (!task_.rules.hull) return;
        finish_child(child);
        proof_.sets(child, flat_thinning_.take_useful_sets());
    }

    // The vertices of the last child, by their numbers in its parent.
    const std::uint16_t* kept_vertices() const { return kept_.data(); }
    std::int64_t children() const { return children_; }

private:
    void build_node_of_anchor(std::vector<ColumnId> ids, Level& node) {
        node.reset(task_.rank);
        node.graph.make_complete(ids);
        node.revive_all();
        if (task_.rules.hull)
            flat_thinning_.thin(node, chosen_, 0);
        else
            thinning_.apply_anchor(node.graph, chosen_);
        if (task_.kind == Kind::simple && !anchor_.only_primitive_candidates())
            separate_parallel_columns(node.graph, anchor_, effort_);
        if (!task_.rules.convexity) return;
        ids.insert(ids.end(), chosen_.begin(), chosen_.end());
        for (ColumnId id : ids) {
            convexity_.add_segment_to_origin(id, node.needs);
            for (ColumnId end : chosen_)
                if (end < id && !task_.rules.hull) convexity_.add_segments(id, end, node.needs);
        }
        effort_.spend(cost::segments(ids.size() * (task_.rules.hull ? 1 : task_.rank)));
    }

    // An inner column is not thinned, and may give a lighter basis. It is lost when a unit resumes.
    void explain_losses(const Subproblem& part) {
        std::vector<ColumnId> left = part.allowed,
                              older(chosen_.begin(), chosen_.begin() + task_.rank);
        for (ColumnId id : part.chosen) {
            flat_thinning_.keep_neighbours(left, older, id);
            proof_.forbidden_minors(chosen_.size(), flat_thinning_.take_useful_sets(), id);
            older.push_back(id);
        }
    }

    template <int Words>
    void choose_first_vertex(const Level& parent, Level& child) {
        begin_child(parent, 0, parent.graph.rows<Words>()[0], child);
        finish_child(child);
    }

    // Leaves the rows of the child unthinned.
    template <int Words>
    void begin_child(const Level& parent, int v, const Set<Words>& neighbours, Level& child) {
        chosen_.resize(parent.columns);
        chosen_.push_back(parent.graph.id(v));
        child.inherit(parent);
        child.graph.make_subgraph(parent.graph, kept_.data(), neighbours.list(kept_.data()));
        child.revive_all();
        for (int u = 0; task_.keeps_rejected() && u < child.graph.size(); u++)
            if (!parent.is_alive(kept_[u])) child.reject(u);
        effort_.spend(cost::subgraph(child.graph.size()));
    }

    // Few children fail the first colouring here, and it is faster on their own narrow graphs.
    template <int Words>
    bool survives_probing(Level& child, int wanted) {
        const Set<Words> alive = child.alive<Words>();
        const Set<Words> suspects = planner_.suspects(child.graph, alive, wanted);
        proof_.keep_colours(child.columns, child.graph, alive, suspects, planner_.classes(),
                            wanted);
        if (suspects.empty()) {
            proof_.close(child);
            return false;
        }
        children_++;
        if (!tuning::probing_pays(suspects.size(), child.graph.size())) {
            finish_child(child);
            return true;
        }
        thinning_.prepare_newest(child.graph, chosen_);
        return probe(child, suspects, wanted, thinning_, planner_, proof_, rows_to_thin_.data());
    }

    void finish_child(Level& child) {
        if (task_.rules.hull) return flat_thinning_.thin(child, chosen_, child.columns - 1);
        thinning_.prepare_newest(child.graph, chosen_);
        thinning_.thin_all_rows();
        if (!task_.rules.convexity) return;
        for (int v = 0; v < child.graph.size(); v++)
            convexity_.add_segments(child.graph.id(v), chosen_.back(), child.needs);
        effort_.spend(cost::segments(child.graph.size()));
    }

    Planner& planner_;
    Convexity convexity_{anchor_};
    Thinning<Lane> thinning_{task_, anchor_, anchor_rule_, effort_};
    FlatThinning<Lane> flat_thinning_{task_, anchor_, anchor_rule_, effort_};

    std::vector<std::uint16_t> kept_, rows_to_thin_;
    std::int64_t children_ = 0;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
