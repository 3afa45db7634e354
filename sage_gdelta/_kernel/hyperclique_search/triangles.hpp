// The bound from the rank below: contracting a column leaves few, so many must collapse in pairs.
//
// The pairs of a column form a graph of their own, which must hold a large clique.
#pragma once

#include "colouring.hpp"
#include "members.hpp"

namespace gdelta::hyperclique_search {
namespace {

class Triangles : Workspace {
public:
    Triangles(const Workspace& workspace, const Members& members)
        : Workspace(workspace), members_(members) {}

    // Whether the member at `place` lacks pairs, if the wanted number of `vertices` join the node.
    template <int Words>
    bool refute(const Level& level, int place, const Set<Words>& vertices) {
        colours_.sizes.clear();
        colours_.ends.clear();
        if (!lacks_pairs(level.graph, place, vertices, level.planned_for)) return false;
        proof_.lacks_pairs(level, members_.id(place), place < members_.vertices(), colours_);
        return true;
    }

    // Roughly twice the number of pairs that the vertex v has to spare.
    template <int Words>
    int spare_ends(int v, const Set<Words>& vertices) const {
        const Code step = members_.code_of_direction(v);
        int ends = -2 * pairs_wanted(v, 0);
        const auto count = [&](int a) {
            ends += (members_.find(members_.code(a) + step) != Members::absent) +
                    (members_.find(members_.code(a) - step) != Members::absent);
        };
        vertices.for_each(count);
        for (int a = members_.vertices(); a < members_.size(); a++) count(a);
        effort_.spend(cost::ends(members_.size()));
        return ends;
    }

private:
    // A pair with an end that the node holds already, or a high column, is one vertex twice.
    struct Pairs {
        std::uint16_t *first, *second;
        int count = 0;

        // Each pair is listed from its later end. This has no branch, which would be a guess.
        void add(int a, int found) {
            first[count] = std::uint16_t(a);
            second[count] =
                std::uint16_t(found == Members::held ? a : found - Members::first_vertex);
            count += unsigned(found - Members::held) <= unsigned(a);
        }
    };

    template <int Words>
    bool lacks_pairs(const Graph& graph, int place, Set<Words> vertices, int wanted) {
        const Code step = members_.code_of_direction(place);
        int missing = pairs_wanted(place, wanted);
        Pairs pairs{at_least(first_ends_, 2 * graph.size() + tile_lanes),
                    at_least(second_ends_, 2 * graph.size() + tile_lanes)};
        is_high_.assign(members_.size(), false);
        if (task_.kind == Kind::simple && !GDELTA_FAULT("triangles/s"))
            members_.for_each_congruent(place, [&](int a, int) { is_high_[a] = true; });

        int held_ends = 0;
        for (int a = members_.vertices(); a < members_.size(); a++)
            held_ends += is_high_[a]
                             ? 2
                             : (members_.find(members_.code(a) + step) == Members::held) +
                                   (members_.find(members_.code(a) - step) == Members::held);
        missing -= held_ends / 2;
        if (missing <= 0) return false;
        vertices.for_each([&](int a) {
            if (is_high_[a]) return pairs.add(a, Members::held);
            pairs.add(a, members_.find(members_.code(a) + step));
            pairs.add(a, members_.find(members_.code(a) - step));
        });
        effort_.spend(cost::pairs(members_.size()));
        if (pairs.count < missing) return true;
        if (!tuning::colouring_pairs_pays(pairs.count, missing)) return false;
        connect<Words>(graph, pairs);
        return !GDELTA_FOR_WIDTH(pair_graph_.words(), may_hold_clique, missing, pairs, place);
    }

    int pairs_wanted(int place, int wanted) const {
        const int columns = members_.size() - members_.vertices() + wanted;
        const int content = anchor_.content_of(members_.id(place));
        const int largest_modularity = content == 1 ? task_.delta : task_.delta / content;
        return columns - !GDELTA_FAULT("triangles") - task_.below[largest_modularity - 1];
    }

    // Two pairs are adjacent if each end of one is an end of the other, or adjacent to it.
    template <int Words>
    void connect(const Graph& graph, const Pairs& pairs) {
        const Set<Words>* rows = graph.rows<Words>();
        Word* storage = at_least(near_, pairs.count * Words + words_read_at_once);
        Set<Words>* near = reinterpret_cast<Set<Words>*>(storage);
        for (int k = 0; k < pairs.count; k++) {
            near[k] = rows[pairs.first[k]] & rows[pairs.second[k]];
            if (!GDELTA_FAULT("triangles/colour")) near[k].insert(pairs.first[k]);
            near[k].insert(pairs.second[k]);
        }
        pair_graph_.make_graph_of_pairs(storage, Words, pairs.first, pairs.second, pairs.count);
        effort_.spend(cost::pair_graph(pairs.count, Words));
    }

    template <int Words>
    bool may_hold_clique(int size, const Pairs& pairs, int place) {
        Set<Words> all;
        for (int k = 0; k < Words; k++) all.words[k] = first_bits(pair_graph_.size() - 64 * k);
        Colouring<Words> colouring(pair_graph_.rows<Words>(), classes_, size - 1);
        Set<Words> left = colouring.fill(all);
        if (!left.empty()) colouring.absorb(left, 1, task_.rules.beyond_proofs);
        if (left.empty() && task_.writes_proof) keep_colours(all, pairs, place);
        return !left.empty();
    }

    // In a proof the member at `place` is chosen, and so it is no end.
    template <int Words>
    void keep_colours(Set<Words> left, const Pairs& pairs, int place) {
        for (auto* colour = reinterpret_cast<const Set<Words>*>(classes_.data()); !left.empty();
             colour++) {
            left = left - *colour;
            if (colour->size() < 2) continue;
            colours_.sizes.push_back(colour->size());
            colour->for_each([&](int k) {
                const int a = pairs.first[k], b = pairs.second[k];
                colours_.ends.push_back(members_.id(a == place ? b : a));
                colours_.ends.push_back(members_.id(b == place ? a : b));
            });
        }
    }

    const Members& members_;
    std::vector<std::uint16_t> first_ends_, second_ends_;
    std::vector<char> is_high_;
    std::vector<Word> near_, classes_;
    Graph pair_graph_;
    ColoursOfPairs colours_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
