// One node on the path from the root of the search to the node at work.
#pragma once

#include "cover.hpp"

namespace gdelta::hyperclique_search {
namespace {

struct Level {
    int columns = 0;  // chosen so far, with those of the anchor
    Graph graph;
    Stabiliser stabiliser;  // fixes each chosen column outside the anchor
    std::vector<Need> needs;
    // See hull.hpp. These hold for the first `closed_columns` of the chosen ones.
    std::vector<ColumnId> inner;
    int top_bases = 0, closed_columns = 0;
    std::vector<std::uint16_t> ranking;  // the vertices, those with the fewest pairs first

    bool has_cover = false;
    Cover cover;

    // Every clique of `planned_for` living vertices holds a branch. They are taken from the back.
    // With a cover there is only the next branch, and a new plan after it.
    std::vector<std::uint16_t> branches;
    int branches_left = 0;
    int branches_taken = 0;
    int planned_for = 0;

    void reset(int chosen_columns) {
        columns = chosen_columns;
        has_cover = false;
        branches_taken = top_bases = closed_columns = 0;
        needs.clear();
        inner.clear();
        ranking.clear();
    }

    void inherit(const Level& parent) {
        reset(parent.columns + 1);
        needs = parent.needs;
        inner = parent.inner;
        top_bases = parent.top_bases;
        closed_columns = parent.closed_columns;
    }

    // The number of columns that the node holds.
    int size() const { return columns + int(inner.size()); }

    void make_inner(int v) {
        reject(v);
        inner.push_back(graph.id(v));
    }

    // Lists the vertices, the chosen columns, and the inner ones.
    void list_members(const std::vector<ColumnId>& chosen, std::vector<ColumnId>& ids) const {
        ids.assign(graph.ids(), graph.ids() + graph.size());
        ids.insert(ids.end(), chosen.begin(), chosen.begin() + columns);
        ids.insert(ids.end(), inner.begin(), inner.end());
    }

    // The vertices that have not been rejected.
    template <int Words>
    Set<Words>& alive() {
        return *reinterpret_cast<Set<Words>*>(alive_.data());
    }

    const Word* alive_words() const { return alive_.data(); }
    bool is_alive(int v) const { return alive_[v / 64] >> v % 64 & 1; }
    void reject(int v) { alive_[v / 64] &= ~(Word(1) << v % 64); }

    void revive_all() {
        Word* words = at_least(alive_, graph.words());
        for (int k = 0; k < graph.words(); k++) words[k] = first_bits(graph.size() - 64 * k);
    }

    // All that may join the chosen columns.
    std::vector<ColumnId> living_columns() const {
        std::vector<ColumnId> ids = inner;
        for (int v = 0; v < graph.size(); v++)
            if (is_alive(v)) ids.push_back(graph.id(v));
        return ids;
    }

private:
    std::vector<Word> alive_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
