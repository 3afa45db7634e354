// Refutes a node while most rows of its graph are still unthinned.
//
// In high ranks thinning takes most of the time, and removes most edges. An unthinned row holds
// the true one, so every bound on cliques stays valid with it.
#pragma once

#include "planner.hpp"
#include "thinning.hpp"

namespace gdelta::hyperclique_search {
namespace {

// Every clique of `wanted` vertices must hold one of the `suspects`. Rejects them while their
// neighbours hold no smaller clique. Returns whether one is left, and then the graph is thinned.
template <int Words, class Lane>
bool probe(Level& level, Set<Words> suspects, int wanted, Thinning<Lane>& thinning,
           Planner& planner, ProofLog& proof, std::uint16_t* scratch) {
    Set<Words>& alive = level.alive<Words>();
    Set<Words> unthinned = alive;
    const auto thin = [&](const Set<Words>& vertices) {
        thinning.thin_rows(scratch, (vertices & unthinned).list(scratch));
        unthinned = unthinned - vertices;
    };
    thin(suspects);
    while (!suspects.empty()) {
        const int suspect = suspects.highest();
        suspects.erase(suspect);
        const Set<Words> neighbours =
            level.graph.rows<Words>()[suspect] & (GDELTA_FAULT("probing") ? unthinned : alive);
        if (planner.may_hold_clique(level.graph, neighbours, wanted - 1)) {
            thin(neighbours);
            if (planner.may_hold_clique(level.graph, neighbours, wanted - 1)) {
                thin(alive);
                return true;
            }
        }
        proof.short_branch(level, suspect, neighbours, planner.classes(), wanted - 1);
        alive.erase(suspect);
    }
    proof.close(level);
    return false;
}

}  // namespace
}  // namespace gdelta::hyperclique_search
