// Looks for the most columns. `Planner` bounds a node by colouring, and lists its branches. Where
// many are left, `CoverPlanner` takes over, and names one branch at a time.
#pragma once

#include "cover_planner.hpp"
#include "goal.hpp"
#include "root_edges.hpp"

namespace gdelta::hyperclique_search {
namespace {

class SizeGoal : public Goal {
public:
    using Goal::Goal;

    bool refutes_anchor() override { return cover_planner_.refutes_anchor(wanted(task_.rank)); }

    bool open(Level& level) override {
        if (wanted(level.columns) <= 0) {
            report(level);
            if (task_.collect != Collect::records) return false;
        }
        return planner_.plan(level, wanted(level.columns));
    }

    bool refine_root(Level& root, bool keep_order) override {
        // For s and h, convexity leaves few branches.
        const bool pairs_pay =
            task_.kind == Kind::generic && tuning::pairs_pay(task_.rank, root.branches_left);
        if (cover_planner_.pays_at_root(root) && !cover_planner_.plan_root(root)) return false;
        if (task_.rules.anchor && task_.rules.beyond_proofs && (pairs_pay || task_.is_eager))
            forbid_lighter_bases(root.graph, task_, anchor_, anchor_rule_, effort_);
        return root.has_cover || keep_order || planner_.improve_plan(root);
    }

    bool refine_child(const Level& parent, int v, const std::uint16_t* kept,
                      Level& child) override {
        if (!cover_planner_.pays_below(parent, child)) return planner_.improve_plan(child);
        return cover_planner_.plan_child(parent, v, kept, child);
    }

    void go_on(Level& level) override {
        if (level.has_cover || task_.rules.convexity)
            plan_again(level);
        else if (level.branches_left == 0)
            proof_.close(level);
    }

    void return_to(Level& level) override {
        if (level.branches_left > 0 && wanted(level.columns) > level.planned_for) plan_again(level);
    }

private:
    void plan_again(Level& level) {
        if (level.has_cover)
            cover_planner_.plan_again(level, wanted(level.columns));
        else
            planner_.plan(level, wanted(level.columns));
    }

    CoverPlanner cover_planner_{*this};
};

}  // namespace
}  // namespace gdelta::hyperclique_search
