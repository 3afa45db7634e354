// Branch and bound over the columns that can join one anchor. It can pause after any node.
//
// `Descent` builds a node, and the `Goal` lists its branches. Each tells `ProofLog`.
#pragma once

#include "descent.hpp"
#include "hull_goal.hpp"
#include "maximal_goal.hpp"
#include "polytope_goal.hpp"
#include "size_goal.hpp"
#include "splitter.hpp"
#include "width_goal.hpp"

namespace gdelta::hyperclique_search {
namespace {

template <class Lane>
class Search {
public:
    Search(const Task& task, Control& control, std::int64_t budget)
        : task_(task), control_(control), effort_(control, budget) {}

    Report run(const std::vector<Unit>& units) {
        for (const Unit& unit : units) {
            if (control_.stopped() || (report_.taken > 0 && effort_.exhausted())) break;
            try {
                search(unit);
            } catch (const Stopped&) {
                proof_.undo_unit();
                break;
            }
            report_.taken++;
            proof_.end_unit();
            if (!report_.open_units.empty()) break;
        }
        report_.nodes += descent_.children();
        report_.found = std::move(goal_->found);
        report_.proof = proof_.take_bytes();
        return std::move(report_);
    }

private:
    Goal* new_goal() {
        if (task_.collect == Collect::maximal) return new MaximalGoal(workspace_, planner_);
        if (task_.collect == Collect::polytopes) return new PolytopeGoal(workspace_, planner_);
        if (task_.width > 0) return new WidthGoal(workspace_, planner_);
        if (task_.rules.hull) return new HullGoal(workspace_, planner_);
        return new SizeGoal(workspace_, planner_);
    }

    Level& level(int depth) {
        while (int(levels_.size()) <= depth) levels_.emplace_back();
        return levels_[depth];
    }

    // Leaves what it does not finish in the open units.
    void search(const Unit& unit) {
        const std::int64_t spent_before = effort_.spent();
        const bool is_resumed = was_paused(unit, task_.rank);
        if (!take_anchor(unit)) return;
        proof_.begin_unit(is_resumed);
        Subproblem whole = read_subproblem(unit, anchor_);
        effort_.spend(cost::reading(whole.allowed.size()));
        if (task_.keeps_rejected()) list_rejected(anchor_, anchor_rule_, whole);
        if (task_.collect == Collect::primitive && !anchor_rule_.anchor_is_primitive()) return;
        splitter_.reset(std::move(whole));
        bool may_pause = !is_resumed || report_.taken > 0;
        do {
            const Part part = splitter_.next();
            if (!open_root(part.columns, is_resumed)) continue;
            // A paused unit must get further than it cost to resume.
            if (!std::exchange(may_pause, true))
                effort_.leave_at_least(2 * (effort_.spent() - spent_before));
            search_below_root(part.share);
        } while (!splitter_.empty() && !effort_.exhausted());
        splitter_.hand_back(report_.open_units);
    }

    // Returns false if the goal refutes the anchor at once.
    bool take_anchor(const Unit& unit) {
        chosen_.resize(task_.rank);
        std::iota(chosen_.begin(), chosen_.end(), 0);
        read_anchor(unit, anchor_);
        effort_.spend(cost::anchor(task_.rank, anchor_.columns()));
        if (!was_paused(unit, task_.rank) && goal_->refutes_anchor()) return false;
        anchor_rule_.apply();
        return true;
    }

    // Makes level 0 the node of `part`. Returns whether it has branches.
    bool open_root(const Subproblem& part, bool is_resumed) {
        report_.nodes++;
        Level &root = level(0), &spare = level(1);
        descent_.build_root(part, root, spare);
        if (!goal_->open(root) || !goal_->refine_root(root, is_resumed)) return false;
        effort_.spend(cost::labellings(symmetries_.of_node(part.chosen, root.stabiliser)));
        return true;
    }

    // Searches depth first. The root has this share of its unit.
    void search_below_root(double share) {
        int depth = 0;
        try {
            do {
                Level &parent = level(depth), &child = level(depth + 1);
                if (take_branch(parent, child)) {
                    // Forced choices can follow one another for long, and need no level each.
                    if (parent.branches_left == 0)
                        std::swap(parent, child);
                    else
                        depth++;
                }
                while (depth >= 0 && !has_branches(levels_[depth])) depth--;
            } while (depth >= 0 && !effort_.exhausted());
        } catch (const Stopped&) {
            // Only a descent throws, and it leaves the parent as it was.
            proof_.undo_branch();
        }
        pause(depth, share);
    }

    bool has_branches(Level& level) {
        goal_->return_to(level);
        return level.branches_left > 0;
    }

    // Returns whether `child` has branches. Either way, the parent no longer includes it.
    bool take_branch(Level& parent, Level& child) {
        const int v = parent.branches[parent.branches_left - 1];
        if (!parent.is_alive(v)) {
            if (--parent.branches_left == 0) proof_.close(parent);
            return false;
        }
        const ColumnId id = parent.graph.id(v);
        const bool is_open = open_child(parent, v, child);
        if (is_open) symmetries_.fixing(parent.stabiliser, id, child.stabiliser);
        parent.branches_left--;
        parent.branches_taken++;
        parent.reject(v);
        if (!parent.stabiliser.empty()) reject_images(parent, id);
        goal_->go_on(parent);
        return is_open;
    }

    bool open_child(Level& parent, int v, Level& child) {
        if (!GDELTA_FOR_WIDTH(parent.graph.words(), descent_.template build_child, parent, v,
                              goal_->wanted(parent.size() + 1), child) ||
            !goal_->open(child))
            return false;
        descent_.finish_open_child(child);
        return goal_->refine_child(parent, v, descent_.kept_vertices(), child);
    }

    void reject_images(Level& level, ColumnId id) {
        symmetries_.find_images(level.stabiliser, id);
        for (int v = 0; v < level.graph.size(); v++) {
            if (!symmetries_.is_image(level.graph.id(v)) || !level.is_alive(v)) continue;
            proof_.image(level.columns, symmetries_, level.stabiliser, id, level.graph.id(v));
            level.reject(v);
        }
        effort_.spend(cost::images(level.stabiliser.size(), level.graph.size()));
    }

    // Hands back levels 0 to `deepest`, supposing that the branches of a node are equally hard.
    void pause(int deepest, double share) {
        for (int depth = 0; depth <= deepest; depth++) {
            const Level& level = levels_[depth];
            const bool knows_all = !level.has_cover && !task_.rules.hull;
            const int left = level.branches_left * (knows_all ? 1 : tuning::guessed_branches);
            share /= level.branches_taken + left;
            if (left == 0) continue;
            report_.open_units.emplace_back(
                write_unit(anchor_, chosen_.data(), level.columns, level.living_columns()),
                share * left);
        }
        std::reverse(report_.open_units.begin(), report_.open_units.end());
    }

    const Task task_;
    Control& control_;
    Effort effort_;
    Anchor anchor_{task_};
    AnchorRule anchor_rule_{task_, anchor_};
    Symmetries symmetries_{task_, anchor_};
    std::vector<ColumnId> chosen_;
    ProofLog proof_{task_, anchor_, chosen_};
    const Workspace workspace_{task_, control_, anchor_, anchor_rule_, chosen_, effort_, proof_};
    Planner planner_{workspace_};
    Descent<Lane> descent_{workspace_, planner_};
    Splitter<Lane> splitter_{workspace_, symmetries_};
    const std::unique_ptr<Goal> goal_{new_goal()};

    std::deque<Level> levels_;  // keeps references valid while it grows
    Report report_;
};

// The anchor of a given matrix can have too many points around it.
bool can_follow_hull(const Task& task, const Unit& unit) {
    Anchor anchor(task);
    read_form(unit, anchor);
    return PointCodes(anchor, task.delta).fit_a_table();
}

Report advance(Task task, const std::vector<Unit>& units, Control& control, std::int64_t budget) {
    for (std::size_t k = 0; k < units.size() && task.extends && task.rules.hull; k++)
        task.rules.hull = can_follow_hull(task, units[k]);
    task.drop_rules_that_do_not_apply();
    if (task.delta <= max_delta_for_16_bits)
        return Search<std::int16_t>(task, control, budget).run(units);
    return Search<std::int32_t>(task, control, budget).run(units);
}

}  // namespace
}  // namespace gdelta::hyperclique_search
