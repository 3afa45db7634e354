// The graph at one node: two columns are adjacent if they are compatible with all chosen ones.
#pragma once

#include "bit_set.hpp"

namespace gdelta::hyperclique_search {
namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "rows are written a tile at a time");

// Storage that only grows, so that nodes allocate nothing once the search is under way.
template <class T>
T* at_least(std::vector<T>& storage, std::size_t size) {
    if (storage.size() < size) storage.resize(size);
    return storage.data();
}

// Likewise, for vectors: a load across two cache lines would take twice as long.
template <class Lane>
Lane* aligned(std::vector<Lane>& storage, std::size_t size) {
    Lane* start = at_least(storage, size + Vectors<Lane>::lanes);
    return start + -reinterpret_cast<std::uintptr_t>(start) % vector_bytes / sizeof *start;
}

constexpr int no_vertex = -1;

class Graph {
public:
    int size() const { return size_; }
    int words() const { return words_; }
    ColumnId id(int v) const { return ids_[v]; }
    const ColumnId* ids() const { return ids_.data(); }

    template <int Words>
    const Set<Words>* rows() const {
        return reinterpret_cast<const Set<Words>*>(rows_.data());
    }

    // The 32 bits of row v that start at `first`, a multiple of 32.
    TileBits& tile(int v, int first) {
        return reinterpret_cast<TileBits*>(&rows_[std::size_t(v) * words_])[first / tile_lanes];
    }

    bool has_arc(int from, int to) const {
        return rows_[std::size_t(from) * words_ + to / 64] >> to % 64 & 1;
    }

    void erase_edge(int a, int b) {
        erase_arc(a, b);
        erase_arc(b, a);
    }

    void make_complete(const std::vector<ColumnId>& ids) {
        resize(int(ids.size()));
        std::copy(ids.begin(), ids.end(), ids_.begin());
        for (int v = 0; v < size_; v++) {
            for (int first = 0; first < size_; first += tile_lanes)
                tile(v, first) = in_range(first);
            erase_arc(v, v);
        }
    }

    // Becomes the subgraph of `parent` on `vertices`, in that order. The list must have room for a
    // further tile.
    void make_subgraph(const Graph& parent, std::uint16_t* vertices, int count) {
        resize(count);
        if (count == 0) return;
        for (int v = 0; v < count; v++) ids_[v] = parent.ids_[vertices[v]];
        std::fill_n(vertices + count, tile_lanes, vertices[count - 1]);
        for (int first = 0; first < count; first += tile_lanes)
            pick_bits(parent.rows_.data(), parent.words_, vertices, count, vertices + first,
                      in_range(first), &tile(0, first), 2 * words_);
    }

    // Vertex k stands for first[k] and second[k], of another graph with `words` words to a row. It
    // is adjacent to the vertices with both in row k of `near`. The lists need room for a tile more.
    void make_graph_of_pairs(const Word* near, int words, std::uint16_t* first,
                             std::uint16_t* second, int count) {
        resize(count);
        std::fill_n(first + count, tile_lanes, 0);
        std::fill_n(second + count, tile_lanes, 0);
        TileBits* both = at_least(picked_, count);
        for (int start = 0; start < count; start += tile_lanes) {
            std::fill_n(both, count, 0);
            pick_bits(near, words, FirstRows{}, count, first + start, in_range(start), both, 1);
            pick_bits(near, words, FirstRows{}, count, second + start, in_range(start),
                      &tile(0, start), 2 * words_);
            for (int v = 0; v < count; v++) tile(v, start) &= both[v];
        }
        for (int v = 0; v < count; v++) erase_arc(v, v);
    }

private:
    void erase_arc(int from, int to) {
        rows_[std::size_t(from) * words_ + to / 64] &= ~(Word(1) << to % 64);
    }

    void resize(int size) {
        size_ = size;
        words_ = words_for(size);
        at_least(ids_, size);
        const std::size_t all_words = std::size_t(size) * words_;
        std::fill_n(at_least(rows_, all_words + words_read_at_once), all_words, 0);
    }

    std::uint32_t in_range(int first) const {
        return size_ - first >= tile_lanes ? ~0u : (1u << (size_ - first)) - 1;
    }

    int size_ = 0;
    int words_ = 1;
    std::vector<ColumnId> ids_;
    std::vector<Word> rows_;
    std::vector<std::uint32_t> picked_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
