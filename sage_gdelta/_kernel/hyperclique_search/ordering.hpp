// The order of the vertices, on which the quality of a greedy colouring depends.
#pragma once

#include "graph.hpp"

namespace gdelta::hyperclique_search {
namespace {

// Lists `left` so that each vertex has about the fewest neighbours among itself and those before
// it. Placing one vertex at a time gives a slightly better order, but takes several times as long.
template <int Words>
void order_smallest_last(const Graph& graph, Set<Words> left, std::vector<std::int16_t>& scratch,
                         std::uint16_t* order) {
    constexpr std::int16_t placed = std::numeric_limits<std::int16_t>::max();
    const Set<Words>* rows = graph.rows<Words>();
    const int padded = whole_tiles(graph.size());
    std::int16_t* degrees = aligned(scratch, padded);
    std::fill_n(degrees, padded, placed);
    left.for_each([&](int v) { degrees[v] = std::int16_t((rows[v] & left).size()); });
    for (int end = left.size(); end > 0;) {
        std::int16_t least = placed;
        for (int v = 0; v < padded; v++) least = std::min(least, degrees[v]);
        const auto limit = Narrow::Signed(Narrow::repeat(least + tuning::slack_of_degrees));
        const Set<Words> batch = left & vertices_that_pass<Words>(padded, [&](int first) {
            return Narrow::Signed(Narrow::load(degrees + first)) <= limit;
        });
        left = left - batch;
        const int start = end - batch.size();
        batch.list(order + start);
        for (int first = 0; first < padded; first += Narrow::lanes) {
            Narrow::Unsigned degree = Narrow::load(degrees + first);
            for (int k = start; k < end; k++) degree += rows[order[k]].spread(first);
            Narrow::store(degrees + first, left.spread(first) ? degree : Narrow::repeat(placed));
        }
        end = start;
    }
}

}  // namespace
}  // namespace gdelta::hyperclique_search
