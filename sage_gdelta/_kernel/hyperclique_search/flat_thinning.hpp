// Thinning for s and h, where few edges go.
//
// Contracting a flat leaves a plane, in which a vertex has the image (p, q). Most images are too
// short to lose an edge, and vertices with the same image up to sign lose the same.
#pragma once

#include "coordinate_rows.hpp"
#include "flats.hpp"
#include "level.hpp"

namespace gdelta::hyperclique_search {
namespace {

template <class Lane>
class FlatThinning {
public:
    FlatThinning(const Task& task, const Anchor& anchor, const AnchorRule& rule, Effort& effort)
        : anchor_(anchor),
          effort_(effort),
          flats_(task, anchor, rule, effort),
          rank_(task.rank),
          delta_(task.delta),
          lists_sets_(task.writes_proof) {}

    // For a proof: the sets T that have removed something since the last call.
    std::vector<ColumnSet> take_useful_sets() { return std::exchange(useful_sets_, {}); }

    // Applies the flats that the first `old` of the `chosen` columns do not have.
    void thin(Level& level, const std::vector<ColumnId>& chosen, int old) {
        load(level.graph.ids(), level.graph.size());
        const TileBits* alive = reinterpret_cast<const TileBits*>(level.alive_words());
        flats_.for_each(chosen, old, [&](const Flat<Lane>& flat) {
            project(flat);
            find_long_images(flat, alive);
            removed_ = 0;
            for (int tile = 0; tile < tiles_; tile++)
                while (waiting_[tile])
                    thin_image(level.graph, flat,
                               tile * tile_lanes + __builtin_ctz(waiting_[tile]));
            list_if_useful(flat, chosen);
        });
    }

    // Keeps those of `ids` that can join the `chosen` columns together with `newest`.
    void keep_neighbours(std::vector<ColumnId>& ids, const std::vector<ColumnId>& chosen,
                         ColumnId newest) {
        ids.push_back(newest);
        load(ids.data(), int(ids.size()));
        ids.pop_back();
        std::vector<std::uint32_t> lost(tiles_);
        flats_.for_each(chosen, 0, [&](const Flat<Lane>& flat) {
            project(flat);
            removed_ = 0;
            for (int tile = 0; tile < tiles_; tile++) {
                const std::uint32_t more = clashing(flat, ids.size(), tile) & ~lost[tile];
                lost[tile] |= more;
                removed_ |= more;
            }
            list_if_useful(flat, chosen);
        });
        std::size_t kept = 0;
        for (std::size_t v = 0; v < ids.size(); v++)
            if (!(lost[v / tile_lanes] >> v % tile_lanes & 1)) ids[kept++] = ids[v];
        ids.resize(kept);
    }

private:
    using V = Vectors<Lane>;
    using Unsigned = typename V::Unsigned;
    using Signed = typename V::Signed;

    void load(const ColumnId* ids, int count) {
        stride_ = whole_tiles(count);
        tiles_ = stride_ / tile_lanes;
        coordinates_.load(anchor_, ids, count);
        at_least(p_, stride_), at_least(q_, stride_);
        at_least(long_, tiles_), at_least(waiting_, tiles_), at_least(lost_, tiles_ + 1);
    }

    // The sums may wrap on the way, but end as the determinant of the anchor times a minor.
    void project(const Flat<Lane>& flat) {
        effort_.throw_if_stopped();
        effort_.spend(cost::projection(rank_, stride_));
        const ExactDivisor<Lane> divisor(anchor_.determinant());
        for (int first = 0; first < stride_; first += tile_lanes) {
            Unsigned p[V::per_tile] = {}, q[V::per_tile] = {};
            for (int i = 0; i < rank_; i++)
                for (int k = 0; k < V::per_tile; k++) {
                    const Unsigned c = coordinates_.at(i, first + k * V::lanes);
                    p[k] += V::repeat(flat.p[i]) * c;
                    q[k] += V::repeat(flat.q[i]) * c;
                }
            for (int k = 0; k < V::per_tile; k++) {
                V::store(&p_[first + k * V::lanes], divisor.quotient(p[k]));
                V::store(&q_[first + k * V::lanes], divisor.quotient(q[k]));
            }
        }
    }

    // The vertices of a tile whose images pass `test`.
    template <class Test>
    std::uint32_t passing(int tile, Test test) const {
        Signed passes[V::per_tile];
        for (int k = 0; k < V::per_tile; k++) {
            const int first = tile * tile_lanes + k * V::lanes;
            passes[k] = test(V::load(&p_[first]), V::load(&q_[first]));
        }
        return true_lanes(passes);
    }

    // Coordinates are at most delta, so a minor with (p, q) is at most delta (|p| + |q|) / pivot.
    void find_long_images(const Flat<Lane>& flat, const TileBits* alive) {
        const Signed longest_safe = Signed(V::repeat(flat.limit * flat.pivot / delta_));
        for (int tile = 0; tile < tiles_; tile++)
            waiting_[tile] = long_[tile] =
                alive[tile] & passing(tile, [&](Unsigned p, Unsigned q) {
                    return Signed(magnitude(p) + magnitude(q)) > longest_safe;
                });
    }

    std::uint32_t clashing(const Flat<Lane>& flat, int a, int tile) const {
        const Signed most = Signed(V::repeat(flat.limit * flat.pivot));
        const Unsigned p_a = V::repeat(p_[a]), q_a = V::repeat(q_[a]);
        return passing(tile, [&](Unsigned p, Unsigned q) {
            return Signed(magnitude(p_a * q - q_a * p)) > most;
        });
    }

    // Thins the rows of `a` and of the later vertices with its image.
    void thin_image(Graph& graph, const Flat<Lane>& flat, int a) {
        std::uint32_t any_lost = 0;
        for (int tile = 0; tile < tiles_; tile++)
            any_lost |= lost_[tile] = long_[tile] & clashing(flat, a, tile);
        const Unsigned p_a = V::repeat(p_[a]), q_a = V::repeat(q_[a]);
        int rows = 0;
        for (int tile = a / tile_lanes; tile < tiles_; tile++) {
            std::uint32_t same = waiting_[tile] & passing(tile, [&](Unsigned p, Unsigned q) {
                                     return ((p == p_a) & (q == q_a)) | ((p == -p_a) & (q == -q_a));
                                 });
            waiting_[tile] &= ~same;
            for (; same && any_lost; same &= same - 1, rows++) {
                TileBits* row = &graph.tile(tile * tile_lanes + __builtin_ctz(same), 0);
                for (int k = 0; k < tiles_ && lists_sets_ && !removed_; k++)
                    removed_ = row[k] & lost_[k];
                for (int k = 0; k < tiles_; k++) row[k] &= ~lost_[k];
            }
        }
        effort_.spend(cost::image(rows, stride_));
    }

    void list_if_useful(const Flat<Lane>& flat, const std::vector<ColumnId>& chosen) {
        if (!lists_sets_ || !removed_) return;
        ColumnSet& set = useful_sets_.emplace_back();
        for (int i = 0; i < rank_ - 2; i++) set[i] = chosen[flat.members[rank_ - 3 - i]];
    }

    const Anchor& anchor_;
    Effort& effort_;
    Flats<Lane> flats_;
    const int rank_, delta_;
    const bool lists_sets_;
    std::uint32_t removed_ = 0;  // non-zero once the flat at work has removed something
    std::vector<ColumnSet> useful_sets_;
    int stride_ = 0, tiles_ = 0;
    CoordinateRowsOf<Lane> coordinates_;
    std::vector<Lane> p_, q_;
    std::vector<std::uint32_t> long_, waiting_, lost_;  // sets of vertices, a tile at a time
};

}  // namespace
}  // namespace gdelta::hyperclique_search
