// The coordinates of some columns, laid out so that a test runs on a tile of them at once.
#pragma once

#include "graph.hpp"

namespace gdelta::hyperclique_search {
namespace {

template <class Lane>
class CoordinateRowsOf {
public:
    using V = Vectors<Lane>;

    CoordinateRowsOf() = default;
    CoordinateRowsOf(const Anchor& anchor, const ColumnId* ids, int count) {
        load(anchor, ids, count);
    }

    void load(const Anchor& anchor, const ColumnId* ids, int count) {
        load(anchor.rank(), count, [&](int v) { return anchor.coordinates(ids[v]); });
    }

    template <class Column>
    void load(int rank, int count, Column column) {
        count_ = count;
        const int stride = stride_ = whole_tiles(count);
        Lane* rows = at_least(rows_, std::size_t(rank) * stride);
        for (int v = 0; v < count; v++) {
            const auto* entries = column(v);
            for (int i = 0; i < rank; i++) rows[i * stride + v] = entries[i];
        }
    }

    int entry(int i, int v) const { return rows_[i * stride_ + v]; }
    void set_entry(int i, int v, int value) { rows_[i * stride_ + v] = value; }

    // Coordinate i of the columns from `first` on.
    typename V::Unsigned at(int i, int first) const { return V::load(&rows_[i * stride_ + first]); }

    // Returns the columns of a tile that pass `test`, which gets the first column of each vector.
    template <class Test>
    std::uint32_t passing(int first, Test test) const {
        typename V::Signed passes[V::per_tile];
        for (int k = 0; k < V::per_tile; k++) passes[k] = test(first + k * V::lanes);
        return true_lanes(passes) & std::uint32_t(first_bits(count_ - first));
    }

private:
    int count_ = 0, stride_ = 0;
    std::vector<Lane> rows_;
};

using CoordinateRows = CoordinateRowsOf<std::int32_t>;

}  // namespace
}  // namespace gdelta::hyperclique_search
