// The pruning rules. Each can be turned off: where its proof fails, or to compare the searches.
#pragma once

#include <string>
#include <vector>

#define GDELTA_RULES(RULE)                                                                    \
    RULE(primitive)   /* drop multiples from the candidates */                                \
    RULE(anchor)      /* meet a matrix only at its lightest bases */                          \
    RULE(orbits)      /* reject a column together with its symmetric images */                \
    RULE(convexity)   /* keep the chosen set closed under its convex hull */                  \
    RULE(hull)        /* spare its inner columns a branch, and thin once for each flat */     \
    RULE(key)         /* of the lightest bases, meet it only at one with the largest key */   \
    RULE(triangles)   /* bound a node by the pairs that the rank below asks for */            \
    RULE(peeling)     /* drop columns with too few neighbours */                              \
    RULE(colouring)   /* bound a clique by the number of colours */                           \
    RULE(propagation) /* tighten that bound by recolouring and unit propagation */            \
    RULE(probing)     /* try that bound before the whole graph is thinned */                  \
    RULE(cover)       /* bound a node by weighted hyperplanes and colours */                  \
    RULE(blockers)    /* for maximal sets: end a node if a rejected column will always fit */ \
    RULE(slabs)       /* for a width: branch only outside a slab around the chosen points */

#define GDELTA_SWITCH(rule) bool rule = true;
#define GDELTA_NAME(rule) #rule,
#define GDELTA_TURN_OFF(rule) rule &= name != #rule;

namespace gdelta::hyperclique_search {

struct Rules {
    GDELTA_RULES(GDELTA_SWITCH)
    // The parts of these rules that a proof has no step for: the energy and the pairs of the anchor
    // rule, the groups of unit propagation, and the cover of an anchor before its graph is built.
    bool beyond_proofs = true;

    void turn_off(const std::string& name) { GDELTA_RULES(GDELTA_TURN_OFF) }
};

inline std::vector<std::string> rule_names() { return {GDELTA_RULES(GDELTA_NAME)}; }

}  // namespace gdelta::hyperclique_search
