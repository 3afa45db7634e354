// The only step of the cover bound that decides anything. It trusts the sets, but not the weights.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "fault.hpp"

namespace gdelta::hyperclique_search {

// Weights and shares are integers, in units of 1 / `full_weight`.
constexpr int full_weight = 1 << 11;

// Sets of vertices, each of which can give at most its capacity of further columns.
struct CappedSets {
    int count;
    int words;  // of each set
    const std::uint64_t* members;
    const std::int16_t* capacities;
};

// Calls `visit(v, is_member)`, with all ones or zero, in a loop that compilers turn into vectors.
template <class Visitor>
[[gnu::always_inline]] inline void for_each_vertex(const std::uint64_t* set, int words,
                                                   Visitor visit) {
    static constexpr std::array<std::uint32_t, 32> bits = [] {
        std::array<std::uint32_t, 32> powers{};
        for (int k = 0; k < 32; k++) powers[k] = 1u << k;
        return powers;
    }();
    for (std::size_t first = 0; first < std::size_t(64) * words; first += 32) {
        const auto members = std::uint32_t(set[first / 64] >> first % 64);
        for (std::size_t k = 0; k < 32; k++) visit(first + k, members & bits[k] ? -1 : 0);
    }
}

// Returns `full_weight` times a bound on the number of further columns among the `alive` vertices.
// A vertex lowers that bound by its `excess`, if it is chosen and its excess is positive.
//
// Let c be the total weight of the sets that hold a vertex. Then 1 = c + (1 - c). Summed over the
// further columns, the terms c give at most the sum of weight times capacity. Each term 1 - c is
// max(0, 1 - c), which is counted for every vertex, less max(0, c - 1).
[[gnu::always_inline]] inline std::int64_t proven_bound(const CappedSets& sets,
                                                        const std::int16_t* weights,
                                                        const std::uint64_t* alive,
                                                        std::vector<int>& excess) {
    excess.assign(64 * sets.words, -full_weight);
    int* of_vertex = excess.data();
    std::int64_t bound = -256 * GDELTA_FAULT("cover");
    for (int s = 0; s < sets.count; s++) {
        if (weights[s] <= 0) continue;
        // So an excess cannot overflow with fewer than 2^20 sets.
        const int weight = std::min<int>(weights[s], full_weight);
        bound += weight * sets.capacities[s];
        for_each_vertex(sets.members + std::size_t(s) * sets.words, sets.words,
                        [&](std::size_t v, int is_member) { of_vertex[v] += is_member & weight; });
    }
    int lack = 0;
    for_each_vertex(alive, sets.words, [&](std::size_t v, int is_alive) {
        lack += is_alive & std::max(0, -of_vertex[v]);
    });
    bound += lack;
    for (int k = 0; GDELTA_FAULT("cover/reject") && k < 64 * sets.words; k++) excess[k] += 256;
    return bound;
}

}  // namespace gdelta::hyperclique_search
