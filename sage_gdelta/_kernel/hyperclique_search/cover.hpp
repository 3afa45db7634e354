// The sets that cover the vertices of one node, with the last guess at their weights.
#pragma once

#include "graph.hpp"

namespace gdelta::hyperclique_search {
namespace {

// Each set gives at most its capacity of further columns. The arrays have room for whole tiles.
struct Cover {
    int vertices = 0, sets = 0;
    int words = 1;  // of each set
    std::vector<Word> members;
    std::vector<std::int16_t> capacities, weights;
    // The dual guess: a fraction of each vertex, and the sum of these over each set.
    std::vector<std::int16_t> shares, loads;
    std::int64_t load_number = 0;  // see `WeightFinder::has_loaded`

    Word* row(int set) { return members.data() + std::size_t(set) * words; }
    const Word* row(int set) const { return members.data() + std::size_t(set) * words; }
    bool holds(int set, int v) const { return row(set)[v / 64] >> v % 64 & 1; }
    int total_share() const { return std::accumulate(shares.data(), shares.data() + vertices, 0); }
    CappedSets capped_sets() const { return {sets, words, members.data(), capacities.data()}; }

    void clear(int vertex_count) {
        vertices = vertex_count;
        sets = 0;
        words = words_for(vertices);
        std::fill_n(at_least(shares, whole_tiles(vertices)), whole_tiles(vertices), 0);
    }

    // Clears the room after the last set, for at least `more` sets.
    void make_room(int more) {
        const int end = whole_tiles(sets + more);
        at_least(members, std::size_t(end) * words + words_read_at_once);
        std::fill(row(sets), row(end), 0);
        for (auto* values : {&capacities, &weights, &loads})
            std::fill_n(at_least(*values, end) + sets, end - sets, 0);
    }

    // Becomes what `parent` is on the `kept` vertices, in that order. Their list must go on to a
    // whole tile, as `Graph::make_subgraph` leaves it.
    void make_restriction(const Cover& parent, const std::uint16_t* kept, int count) {
        clear(count);
        make_room(parent.sets);
        sets = parent.sets;
        std::copy_n(parent.capacities.data(), sets, capacities.data());
        std::copy_n(parent.weights.data(), sets, weights.data());
        std::copy_n(parent.loads.data(), sets, loads.data());
        for (int v = 0; v < count; v++) shares[v] = parent.shares[kept[v]];
        for (int first = 0; first < count; first += tile_lanes)
            pick_bits(parent.members.data(), parent.words, FirstRows{}, sets, kept + first,
                      std::uint32_t(first_bits(count - first)),
                      reinterpret_cast<TileBits*>(members.data()) + first / tile_lanes, 2 * words);
    }
};

}  // namespace
}  // namespace gdelta::hyperclique_search
