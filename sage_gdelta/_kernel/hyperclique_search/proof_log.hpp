// Turns what the search does into the steps of a proof. It never changes the course of the search.
//
// Every rejection must be told to it, since a colouring lists exactly the vertices that are left.
#pragma once

#include "level.hpp"

namespace gdelta::hyperclique_search {
namespace {

// Colours with several pairs, each pair by two vertices or by one twice.
struct ColoursOfPairs {
    std::vector<int> sizes;
    std::vector<ColumnId> ends;
};

class ProofLog {
public:
    // `chosen` must begin with the columns of each level that is passed.
    ProofLog(const Task& task, const Anchor& anchor, const std::vector<ColumnId>& chosen)
        : is_on_(task.writes_proof),
          follows_hull_(task.rules.hull),
          anchor_(anchor),
          chosen_(chosen),
          stream_(anchor, chosen) {}

    std::string take_bytes() { return stream_.take_bytes(); }

    // The anchor must have its final candidates.
    void begin_unit(bool was_paused) {
        if (!is_on_) return;
        stream_.begin_visit(!was_paused);
        sorter_.make_room(anchor_.columns());
        normals_.clear();
    }
    void end_unit() {
        if (is_on_) stream_.end_visit();
    }
    void branch(int columns, ColumnId id) {
        if (!is_on_) return;
        stream_.mark();
        stream_.branch(columns, id);
    }

    // For a search that is stopped while it builds a root, or the child of the last branch.
    void undo_unit() { stream_.undo_visit(); }
    void undo_branch() { stream_.undo_since_mark(); }

    // Notes that `classes` colour the `vertices` outside `branches`, at the node with this many
    // columns. Fewer than `wanted` vertices need no classes.
    template <int Words>
    void keep_colours(int columns, const Graph& graph, const Set<Words>& vertices,
                      const Set<Words>& branches, const Word* classes, int wanted) {
        if (!is_on_) return;
        Colours& colours = at_least(colours_, columns + 1)[columns];
        std::uint16_t* colour_of = at_least(colours.of_column, anchor_.columns());
        Set<Words> left = vertices - branches;
        int count = 0;
        if (left.size() < wanted) {
            left.for_each([&](int v) { colour_of[graph.id(v)] = count++; });
        } else {
            for (; !left.empty(); count++) {
                const Set<Words>& members = reinterpret_cast<const Set<Words>*>(classes)[count];
                members.for_each([&](int v) { colour_of[graph.id(v)] = count; });
                left = left - members;
            }
        }
        colours.count = count;
    }

    // Closes a node that has only vertices with kept colours left.
    void close(const Level& level) {
        if (is_on_) write_colours(level.columns, level.graph, level.alive_words());
    }

    // Rejects v, since `classes` colour its neighbours.
    template <int Words>
    void short_branch(const Level& level, int v, const Set<Words>& neighbours, const Word* classes,
                      int wanted) {
        if (!is_on_) return;
        stream_.branch(level.columns, level.graph.id(v));
        keep_colours(level.columns + 1, level.graph, neighbours, {}, classes, wanted);
        write_colours(level.columns + 1, level.graph, neighbours.words);
    }

    // Closes the node if `slack` is negative. Otherwise rejects the vertices with a larger excess.
    void cover(const Level& level, const std::int16_t* weights, const std::vector<int>& excess,
               std::int64_t slack) {
        if (!is_on_) return;
        rejected_.clear();
        for (int v = 0; slack >= 0 && v < level.graph.size(); v++)
            if (excess[v] > slack && level.is_alive(v)) rejected_.push_back(level.graph.id(v));
        if (slack >= 0 && rejected_.empty()) return;
        stream_.begin_step('W', level.columns);
        write_sets(level, weights);
        for (ColumnId id : rejected_) sorter_.insert(id);
        write_list();
    }

    // Rejects `image`, to which the symmetries of the node take the rejected column `id`.
    void image(int columns, const Symmetries& symmetries, const Stabiliser& group, ColumnId id,
               ColumnId image) {
        if (!is_on_) return;
        stream_.begin_step('S', columns);
        stream_.number(id);
        const auto [target, sign] = symmetries.symmetry_to(group, image);
        for (int j = 0; j < anchor_.rank(); j++) stream_.number(2 * target[j] + (sign[j] < 0));
    }

    // The need is unmet, or makes a vertex inner.
    void need(const Level& level, const Need& need) {
        if (!is_on_) return;
        if (follows_hull_)
            return hull(level, {need.column, need.end}, {need.own, need.of_end},
                        need.of_end == 0 ? 1 : 2, need.denominator);
        stream_.begin_step('V', level.columns);
        stream_.number(need.column);
        stream_.number(need.of_end == 0 ? 0 : need.end);
        stream_.signed_number((need.of_end > 0) - (need.of_end < 0));
        stream_.number(need.denominator - need.own);
    }

    // ---- The further steps of version 2 ----

    void hull(const Level& level, const ColumnSet& columns, const Point& factors, int count,
              int denominator) {
        stream_.begin_step('H', level.columns);
        stream_.number(denominator);
        stream_.number(count);
        for (int i = 0; i < count; i++) {
            stream_.number(columns[i]);
            stream_.signed_number(factors[i]);
        }
    }

    // These have thinned the graph.
    void sets(const Level& level, const std::vector<ColumnSet>& sets) {
        for (const ColumnSet& set : sets) {
            stream_.begin_step('F', level.columns);
            stream_.columns(set.data(), anchor_.rank() - 2);
        }
    }

    // These have rejected vertices, together with the chosen column `id`.
    void forbidden_minors(int columns, const std::vector<ColumnSet>& sets, ColumnId id) {
        for (const ColumnSet& set : sets) {
            stream_.begin_step('R', columns);
            stream_.columns(set.data(), anchor_.rank() - 2);
            stream_.number(id);
        }
    }

    // The `ids` have too large a key with the basis. Without any, it is lighter than the anchor.
    void top_basis(const Level& level, ColumnSet basis, const std::vector<ColumnId>& ids) {
        if (!is_on_) return;
        // The checker is fastest if the columns of the anchor come first.
        std::sort(basis.begin(), basis.begin() + anchor_.rank());
        stream_.begin_step('K', level.columns);
        stream_.columns(basis.data(), anchor_.rank());
        stream_.number(ids.size());
        stream_.columns(ids.data(), ids.size());
    }

    // Closes the node if the column is chosen, and otherwise rejects it.
    void lacks_pairs(const Level& level, ColumnId id, bool is_vertex,
                     const ColoursOfPairs& colours) {
        if (!is_on_) return;
        if (is_vertex) stream_.branch(level.columns, id);
        stream_.begin_step('T', level.columns + is_vertex);
        stream_.number(id);
        stream_.number(colours.sizes.size());
        const ColumnId* ends = colours.ends.data();
        for (int size : colours.sizes) {
            stream_.number(size);
            stream_.columns(ends, 2 * size);
            ends += 2 * size;
        }
        // The next step may be at another child, which has as many columns.
        if (is_vertex) stream_.leave_child();
    }

private:
    struct Colours {
        int count = 0;
        std::vector<std::uint16_t> of_column;
    };

    // One bit for each of the hyperplanes with the shortest normals.
    using Hyperplanes = std::uint64_t;
    static constexpr int most_hyperplanes = 64;
    static_assert(std::max({tuning::thorough.hyperplanes, tuning::light.hyperplanes,
                            tuning::eager.hyperplanes}) <= most_hyperplanes);

    void write_colours(int columns, const Graph& graph, const Word* vertices) {
        for (int k = 0; k < graph.words(); k++) insert_word(graph, k, vertices[k]);
        const Colours& colours = colours_[columns];
        stream_.begin_step('C', columns);
        stream_.number(colours.count);
        sorter_.drain([&](int id) { stream_.number(colours.of_column[id]); });
    }

    void write_sets(const Level& level, const std::int16_t* weights) {
        const Cover& cover = level.cover;
        const Word* alive = level.alive_words();
        const auto counts = [&](int s) {
            Word living = 0;
            for (int k = 0; k < cover.words && weights[s] > 0; k++)
                living |= cover.row(s)[k] & alive[k];
            return living != 0;
        };
        int count = 0;
        for (int s = 0; s < cover.sets; s++) count += counts(s);
        stream_.number(count);
        for (int s = 0; s < cover.sets; s++) {
            if (!counts(s)) continue;
            stream_.number(std::min<int>(weights[s], full_weight));
            const Point* normal = hyperplane_for(level, s);
            for (int k = 0; k < cover.words && !normal; k++)
                insert_word(level.graph, k, cover.row(s)[k] & alive[k]);
            write_list();
            for (int i = 0; normal && i < anchor_.rank(); i++) stream_.signed_number((*normal)[i]);
        }
    }

    // The search forgets where a set came from. Any hyperplane serves that holds the set, and has
    // no more capacity. Without one, the set is a colour.
    const Point* hyperplane_for(const Level& level, int s) {
        if (normals_.empty()) list_hyperplanes();
        Hyperplanes common = ~Hyperplanes(0);
        for (int k = 0; k < level.cover.words; k++)
            for (Word rest = level.cover.row(s)[k]; rest && common; rest &= rest - 1)
                common &= through_[level.graph.id(64 * k + __builtin_ctzll(rest))];
        for (; common; common &= common - 1) {
            const int h = __builtin_ctzll(common);
            int capacity = anchor_.rank() - 1;
            for (int c = 0; c < level.columns; c++) capacity -= through_[chosen_[c]] >> h & 1;
            if (capacity <= level.cover.capacities[s]) return &normals_[h];
        }
        return nullptr;
    }

    void list_hyperplanes() {
        normals_ = shortest_normals(anchor_, most_hyperplanes);
        through_.assign(anchor_.columns(), 0);
        for (int id = 0; id < anchor_.columns(); id++) {
            const std::int16_t* c = anchor_.coordinates(id);
            for (std::size_t h = 0; h < normals_.size(); h++)
                if (std::inner_product(c, c + anchor_.rank(), normals_[h].begin(), 0) == 0)
                    through_[id] |= Hyperplanes(1) << h;
        }
    }

    void insert_word(const Graph& graph, int k, Word vertices) {
        for (; vertices; vertices &= vertices - 1)
            sorter_.insert(graph.id(64 * k + __builtin_ctzll(vertices)));
    }

    void write_list() {
        stream_.number(sorter_.size());
        int last = 0;
        sorter_.drain([&](int id) { stream_.number(id - std::exchange(last, id)); });
    }

    const bool is_on_, follows_hull_;
    const Anchor& anchor_;
    const std::vector<ColumnId>& chosen_;
    ProofStream stream_;
    ColumnSorter sorter_;

    std::vector<Colours> colours_;  // by the number of columns of a node on the path
    std::vector<Point> normals_;
    std::vector<Hyperplanes> through_;  // each column
    std::vector<ColumnId> rejected_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
