// Conditions on a pair of columns that do not depend on the other chosen ones.
#pragma once

#include "coordinate_rows.hpp"

namespace gdelta::hyperclique_search {
namespace {

inline void separate_parallel_columns(Graph& graph, const Anchor& anchor, Effort& effort) {
    for (int a = 0; a < graph.size(); a++) {
        effort.throw_if_stopped();
        for (int b = 0; b < a; b++)
            if (graph.has_arc(a, b) && anchor.are_parallel(graph.id(a), graph.id(b)))
                graph.erase_edge(a, b);
    }
}

inline void forbid_lighter_bases(Graph& graph, const Task& task, const Anchor& anchor,
                                 AnchorRule& rule, Effort& effort) {
    effort.spend(cost::anchor_pairs(task.rank, graph.size()));
    const CoordinateRows rows(anchor, graph.ids(), graph.size());
    const Wide::Unsigned square = Wide::repeat(task.delta * task.delta);
    for (int a = 0; a < graph.size(); a++) {
        effort.throw_if_stopped();
        const std::int16_t* c = anchor.coordinates(graph.id(a));
        // Only a filter: few pairs give any basis of determinant delta.
        const auto gives_basis = [&](int first) {
            Wide::Signed found{};
            for (int i = 1; i < task.rank; i++)
                for (int j = 0; j < i; j++)
                    found |= magnitude(Wide::repeat(c[i]) * rows.at(j, first) -
                                       Wide::repeat(c[j]) * rows.at(i, first)) == square;
            return found;
        };
        for (int first = 0; first < a; first += tile_lanes)
            for (auto rest = rows.passing(first, gives_basis) & graph.tile(a, first); rest;
                 rest &= rest - 1) {
                const int b = first + __builtin_ctz(rest);
                if (b < a && rule.forbids_pair(graph.id(a), graph.id(b))) graph.erase_edge(a, b);
            }
    }
}

}  // namespace
}  // namespace gdelta::hyperclique_search
