// Cuts a unit into parts that are small enough for a graph, for s and h.
//
// Nothing bounds a node with thousands of vertices, so it needs no graph either. It branches on the
// column with the largest key, and looks for the neighbours of that column alone.
#pragma once

#include "flat_thinning.hpp"
#include "workspace.hpp"

namespace gdelta::hyperclique_search {
namespace {

struct Part {
    Subproblem columns;
    double share;  // a guess, of the work in the unit
};

template <class Lane>
class Splitter : Workspace {
public:
    Splitter(const Workspace& workspace, Symmetries& symmetries)
        : Workspace(workspace), symmetries_(symmetries) {}

    void reset(Subproblem whole) {
        if (task_.rules.hull) sort_by_key(whole.allowed);
        parts_.assign(1, {std::move(whole), 1});
    }

    bool empty() const { return parts_.empty(); }

    Part next() {
        while (task_.rules.hull && is_too_large(parts_.back().columns)) branch();
        Part part = std::move(parts_.back());
        parts_.pop_back();
        return part;
    }

    void hand_back(std::vector<std::pair<Unit, double>>& open_units) {
        for (; !empty(); parts_.pop_back()) {
            const auto& [part, share] = parts_.back();
            choose(part.chosen);
            open_units.emplace_back(
                write_unit(anchor_, chosen_.data(), chosen_.size(), part.allowed), share);
        }
    }

private:
    void sort_by_key(std::vector<ColumnId>& ids) const {
        std::vector<std::pair<int, ColumnId>> sorted;
        for (ColumnId id : ids) sorted.emplace_back(anchor_.squared_length(id), id);
        std::sort(sorted.begin(), sorted.end());
        for (std::size_t k = 0; k < ids.size(); k++) ids[k] = sorted[k].second;
    }

    bool is_too_large(const Subproblem& part) const {
        const int chosen = int(part.chosen.size()), allowed = int(part.allowed.size());
        return allowed > 0 && (chosen + allowed > max_vertices ||
                               tuning::splitting_pays(chosen, allowed, control_.best() - task_.rank,
                                                      task_.is_eager));
    }

    void choose(const std::vector<ColumnId>& ids) {
        chosen_.resize(task_.rank);
        chosen_.insert(chosen_.end(), ids.begin(), ids.end());
    }

    void branch() {
        Part& parent = parts_.back();
        std::vector<ColumnId>& allowed = parent.columns.allowed;
        effort_.spend(cost::split(task_.rank, allowed.size()));
        const ColumnId id = allowed.back();
        allowed.pop_back();
        Part child{child_of(parent.columns, id), parent.share / tuning::guessed_branches};
        parent.share -= child.share;
        symmetries_.of_node(parent.columns.chosen, stabiliser_);
        if (!stabiliser_.empty()) {
            symmetries_.find_images(stabiliser_, id);
            erase_if(allowed, [&](ColumnId other) {
                if (!symmetries_.is_image(other)) return false;
                proof_.image(task_.rank + parent.columns.chosen.size(), symmetries_, stabiliser_,
                             id, other);
                return true;
            });
        }
        parts_.push_back(std::move(child));
    }

    Subproblem child_of(Subproblem part, ColumnId id) {
        choose(part.chosen);
        thinning_.keep_neighbours(part.allowed, chosen_, id);
        proof_.branch(chosen_.size(), id);
        proof_.forbidden_minors(chosen_.size() + 1, thinning_.take_useful_sets(), id);
        if (task_.kind == Kind::simple)
            erase_if(part.allowed, [&](ColumnId other) { return anchor_.are_parallel(id, other); });
        part.chosen.push_back(id);
        return part;
    }

    Symmetries& symmetries_;
    Stabiliser stabiliser_;
    FlatThinning<Lane> thinning_{task_, anchor_, anchor_rule_, effort_};
    std::vector<Part> parts_;  // the next one last
};

}  // namespace
}  // namespace gdelta::hyperclique_search
