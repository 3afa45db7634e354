// What a search looks for, and how it plans a node for that. See sphinx_docs/other_goals.rst.
#pragma once

#include "planner.hpp"

namespace gdelta::hyperclique_search {
namespace {

class Goal : protected Workspace {
public:
    Goal(const Workspace& workspace, Planner& planner) : Workspace(workspace), planner_(planner) {}
    virtual ~Goal() = default;

    // The further columns that a node with this many needs to beat the record.
    int wanted(int columns) const { return control_.best() + 1 - columns; }

    // Whether the anchor is hopeless, as far as that shows before its graph is built.
    virtual bool refutes_anchor() { return false; }
    // Reports the chosen columns of a new level if they count, and lists its branches. This and the
    // costly steps that may follow return whether there are any.
    virtual bool open(Level& level) = 0;
    virtual bool refine_root(Level&, bool /* keep_order */) { return true; }
    // `kept` lists the vertices of the child, which has chosen `v`, by their numbers in the parent.
    virtual bool refine_child(const Level& /* parent */, int /* v */,
                              const std::uint16_t* /* kept */, Level&) {
        return true;
    }
    // Called when a level has rejected a branch, and when the search returns to a level. These must
    // not throw `Stopped`.
    virtual void go_on(Level&) {}
    virtual void return_to(Level&) {}

    std::vector<std::vector<int>> found;  // as in `Report`

protected:
    void report(const Level& level) {
        if (task_.collect == Collect::records) {
            if (!control_.raise_to(level.size())) return;
            found.clear();
        }
        append_columns(anchor_, chosen_.data(), level.columns, found.emplace_back());
        append_columns(anchor_, level.inner.data(), level.inner.size(), found.back());
        effort_.spend(cost::report(level.size()));
    }

    Planner& planner_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
