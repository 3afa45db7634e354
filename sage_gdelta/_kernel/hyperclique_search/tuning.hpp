// Every number that was found by experiment. They change the speed, and never a value.
#pragma once

#include <algorithm>
#include <cstdint>

#include "cover_check.hpp"

namespace gdelta::hyperclique_search {
namespace tuning {

// ---- Colouring ----

// Steps that repeat until nothing changes give up after this many rounds, to stay short.
constexpr int most_rounds = 8;
// Propagation gives up after this many failures in a plan, and after one in a quick test.
constexpr int patience = 4;
// Propagation is quadratic in this, and cannot be interrupted.
constexpr int most_words_of_colours = 1024;
// With fewer branches, a better order of the vertices does not repay its cost.
constexpr int least_branches_to_sort = 8;
// Vertices with at most this many neighbours more than the fewest get their places at once.
constexpr int slack_of_degrees = 1;
constexpr int most_words_in_one_loop = 2;
// In lower ranks, and for s and h, thinning is too cheap for probing to pay.
constexpr int least_rank_for_probing = 4;
constexpr bool probing_pays(int suspects, int vertices) { return 3 * suspects < vertices; }

// ---- Rules that use the matrices ----

// Whether the anchor rule should look at the pairs of vertices of a root.
constexpr bool pairs_pay(int rank, int branches) {
    return rank <= 5 && branches >= (rank <= 3 ? 20 : rank == 4 ? 70 : 200);
}
constexpr int most_labellings = 512;

// ---- The hull, the key and the triangles ----

constexpr int most_top_bases = 64;
// A node without a graph has no bound. A root needs none while it has so much more than is wanted.
constexpr bool splitting_pays(int chosen, int allowed, int wanted, bool is_eager) {
    return is_eager ? chosen <= 1 && allowed > 30
                    : chosen == 0 && allowed > std::max(1024, 16 * wanted);
}
constexpr bool colouring_pairs_pays(int pairs, int missing) {
    return pairs <= 256 && pairs <= 10 * missing;
}
// A node branches once so many of its poorest vertices have shown enough pairs.
constexpr int vertices_with_pairs = 6;
constexpr int most_vertices_to_count_ends = 1024;
// The vertices are ranked again when a fifth of them have gone.
constexpr bool ranking_pays(int ranked, int living) {
    return ranked == 0 || 5 * living < 4 * ranked;
}
// A vertex with a low score is likely to lack pairs, and otherwise makes a small branch.
constexpr int score(int spare_ends, int neighbours) { return 4 * spare_ends + neighbours; }

// ---- Other goals ----

// In the nanoseconds of `cost`. After that, a rejected column is taken to have a blocker.
constexpr int longest_search_for_blocker = 500'000;
// A node takes its branches from the best slab in this many directions.
constexpr int most_thin_directions = 32;

// ---- Covers ----

// How much work a cover gets.
struct CoverPolicy {
    int least_branches_at_root;  // of the colouring; with fewer, a node goes without a cover
    int least_branches;          // likewise, below the root
    int hyperplanes;
    int seeds;                 // of new colours, in a round
    int iterations;            // in a round
    int rounds;                // at most, for a new node
    int branches_per_renewal;  // of the order and the colours, while a node rejects its branches
};
// Refutes nodes.
constexpr CoverPolicy thorough{20, 5, 64, 24, 30, 2, 1};
// Rather chooses branches, such that the rest soon lies in a few hyperplanes.
constexpr CoverPolicy light{50, 44, 8, 6, 6, 1, 8};
// For tests, so that small searches use covers too.
constexpr CoverPolicy eager{1, 1, 24, 12, 20, 2, 2};

// A hyperplane gives r - 1 columns, so a cover helps only if a node wants those of several.
// In rank 2 it holds one vertex, and a better order closes most roots far sooner.
constexpr bool covers_pay(int rank, int wanted) { return rank >= 3 && wanted >= 3 * (rank - 1); }
constexpr CoverPolicy cover_policy(int rank, int wanted) {
    return rank <= 3 || wanted >= 15 ? thorough : light;
}

// Hyperplanes alone get a try at a Hermite form before its graph is built, if it has this many
// candidates.
constexpr int least_candidates_for_first_try = 150;
constexpr int hyperplanes_in_first_try = 48;
constexpr int iterations_in_first_try = 60;

constexpr int rounds_at_root = 5;
// Sorting a larger graph takes too long between two looks at the stop flag.
constexpr int most_vertices_with_cover = 4096;
constexpr int most_sets = 512;

constexpr int percent(int number) { return full_weight * number / 100; }
// A further round is in vain if the shares add up to this much more than is wanted.
constexpr int hopeless_surplus = percent(20);
// A new colour grows from a vertex with at least this share, and is kept at this load.
constexpr int least_share_of_seed = percent(1);
constexpr int least_load_of_new_colour = percent(105);
// A colour without weight is dropped below this load.
constexpr int least_load_of_idle_colour = percent(75);

// See `WeightFinder::choose_steps`. The iteration diverges if the product of the gains is large.
constexpr int share_offset(int mean_share) { return percent(1) + 4 * mean_share; }
constexpr int weight_offset = percent(15);
constexpr float share_gain = 1.5f, weight_gain = 0.85f;

// Many nodes know only their next branch. Estimates of the time left suppose this many.
constexpr int guessed_branches = 8;

}  // namespace tuning

// Estimates in nanoseconds. They decide where a job pauses, and depend on sizes alone.
namespace cost {

using Count = std::int64_t;

constexpr Count anchor(Count rank, Count columns) { return 500 + 8 * rank * columns; }
constexpr Count reading(Count columns) { return 60 * columns; }
constexpr Count split(Count rank, Count columns) { return 3 * rank * columns; }
constexpr Count anchor_pairs(Count rank, Count vertices) { return rank * vertices * vertices / 2; }
constexpr Count labellings(Count count) { return 60 * count; }
constexpr Count images(Count group, Count vertices) { return 60 * group + 5 * vertices; }
constexpr Count segments(Count pairs) { return 60 * pairs; }
constexpr Count needs(Count needs, Count vertices) { return 3 * needs + 2 * vertices; }
// Most of the cost of a matrix lies with the caller, who must not be flooded.
constexpr Count report(Count columns) { return 200 * columns; }

constexpr Count subgraph(Count vertices) { return 80 + vertices * (2 + vertices / 16); }
constexpr Count elimination(Count rows, Count lanes) { return 10 + rows * lanes / 16; }
constexpr Count thinning(Count forms, Count rows, Count vertices) {
    return 10 + forms * rows * (vertices + 16) / 20;
}

constexpr Count projection(Count rank, Count vertices) { return 40 + rank * vertices / 8; }
constexpr Count image(Count rows, Count vertices) { return 20 + (8 + rows) * vertices / 32; }
constexpr Count top_basis(Count rank, Count columns) { return 50 + rank * rank * columns / 32; }
constexpr Count members(Count rank, Count columns) { return 100 + rank * columns; }
constexpr Count congruences(Count rank, Count columns) { return 20 + rank * columns / 12; }
constexpr Count ends(Count columns) { return 30 + 2 * columns; }
constexpr Count pairs(Count columns) { return 60 + 4 * columns; }
constexpr Count pair_graph(Count pairs, Count words) {
    return 100 + pairs * (20 + pairs * (1 + words) / 16);
}

constexpr Count peeling(Count vertices, Count words) { return vertices * (2 + words); }
constexpr Count counting = 20;
constexpr Count quick_colouring(Count vertices, Count words) { return 20 + vertices * (3 + words); }
constexpr Count plan(Count vertices, Count words) { return 60 + vertices * (6 + 2 * words); }
constexpr Count sorting(Count vertices) { return vertices * (40 + vertices / 4); }

constexpr Count pivot(Count rank, Count columns) { return 10 + 3 * rank * columns; }
constexpr Count heights(Count rank, Count points) { return 10 + rank * points; }

constexpr Count hyperplanes(Count count, Count vertices) { return count * (100 + vertices / 4); }
constexpr Count restriction(Count sets, Count vertices) { return 50 + sets * (2 + vertices / 16); }
constexpr Count colours(Count count, Count words) { return 100 + count * (30 + 10 * words); }
constexpr Count loading(Count sets, Count vertices) {
    return 150 + 2 * (sets + vertices) + sets * vertices / 14;
}
constexpr Count iteration(Count sets, Count vertices) {
    return 30 + (sets + vertices) / 3 + sets * vertices / 130;
}
constexpr Count check(Count sets, Count vertices) { return 12 * sets + 2 * vertices; }
constexpr Count branch_choice(Count vertices, Count words) { return vertices * (6 + words); }

}  // namespace cost
}  // namespace gdelta::hyperclique_search
