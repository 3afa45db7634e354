// The interface of the search that sphinx_docs/hyperclique_search.rst describes and proves.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "../control.hpp"
#include "rules.hpp"
#include "tuning.hpp"

namespace gdelta::hyperclique_search {

constexpr int max_vertices = 16384;  // of a graph
// A search that follows the hull splits larger nodes without a graph, up to this many candidates.
constexpr int max_candidates = 1 << 17;
constexpr int max_rank = 15;

enum class Kind { generic, simple, any };

// What to report: each new record; every set of `Control::best() + 1` columns, or the primitive
// ones; or sets of any size that are maximal, or the vertices of a symmetric polytope.
enum class Collect { records, all, primitive, maximal, polytopes };

// For g, a column may be told from its negative, and may have to lie in the anchor's affine hull.
enum class Points { up_to_sign, with_sign, affine };

struct Task {
    int delta = 1;
    int rank = 2;
    Kind kind = Kind::generic;
    Collect collect = Collect::records;
    Points points = Points::up_to_sign;
    int width = 0;         // if positive, a record must have this lattice width
    bool extends = false;  // the units hold a given matrix, and name all candidates that are left
    Rules rules;
    // Entry d - 1 bounds the columns of this kind in the rank below, for every modularity up to d.
    std::vector<int> below;
    bool is_eager = false;  // for tests: apply the costly rules also where they do not pay
    bool writes_proof = false;  // in version 2 of the format with the hull, and else in version 1

    // Whether a set is maximal depends on the columns that the search has rejected.
    bool keeps_rejected() const { return collect == Collect::maximal; }

    int most_candidates() const { return rules.hull && !extends ? max_candidates : max_vertices; }

    // By the kind and the rank. What a question rules out is in _search/problem.py.
    void drop_rules_that_do_not_apply() {
        if (kind == Kind::any && collect != Collect::primitive)
            rules.primitive = GDELTA_FAULT("primitive");
        // For s, convexity names a direction, so only one column may point that way.
        if (kind == Kind::generic || (kind == Kind::simple && !rules.primitive))
            rules.convexity = false;
        if (kind != Kind::generic || rank < tuning::least_rank_for_probing) rules.probing = false;
        if (kind != Kind::generic) rules.cover = false;
        if (writes_proof) rules.peeling = rules.beyond_proofs = false;
        const bool wants_size = collect != Collect::maximal && collect != Collect::polytopes;
        if (kind == Kind::generic || !wants_size) rules.hull = false;
        if (!rules.hull || !rules.anchor) rules.key = false;
        if (!rules.hull || !rules.convexity || below.empty()) rules.triangles = false;
    }
};

// A Hermite form, column by column. A partial unit goes on with the number of chosen columns,
// those columns, and the columns that may still be added.
using Unit = std::vector<int>;

// What one job did. It becomes the Report of _search/problem.py.
struct Report {
    std::vector<std::vector<int>> found;  // matrices, column by column
    int taken = 0;                        // units begun; all but the last are finished
    // What is left of the last one, deepest first, with a guess at each part's share of the work.
    std::vector<std::pair<Unit, double>> open_units;
    std::int64_t nodes = 0;
    std::string proof;  // the blocks N and O of sphinx_docs/proof_format.rst
};

// Works through `units` for about `budget` microseconds, counted in deterministic steps.
using Advance = Report (*)(const Task&, const std::vector<Unit>& units, Control&,
                           std::int64_t budget);

struct Path {
    std::string name;
    Advance advance;
};

// The vector paths that this machine can run, the fastest last.
std::vector<Path> available_paths();

}  // namespace gdelta::hyperclique_search
