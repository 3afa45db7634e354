// The clashes that are known at a node. A row of them is worked out only when a step asks for it.
#pragma once

#include "minors.hpp"

// It has the clashes of its parent, if any, and those from its own sets T.
class ClashTable {
public:
    // The parent must have all these vertices.
    void reset(const Columns& columns, const Numbers& vertices, ClashTable* parent) {
        columns_ = &columns;
        parent_ = parent;
        vertices_ = vertices;
        place_.resize(columns.size());
        place_in_parent_.resize(vertices.size());
        for (std::size_t a = 0; a < vertices.size(); ++a) {
            place_[vertices[a]] = a;
            if (parent) place_in_parent_[a] = parent->place_[vertices[a]];
        }
        rows_.resize(std::max(rows_.size(), vertices.size()));
        sets_.clear();
        images_.clear();
        forget_rows();
    }

    // The columns of T have taken all places of the basis but two.
    void add_set(const Basis& basis) {
        const int largest_minor = columns_->delta - basis.is_light();
        sets_.push_back(largest_minor * std::abs(basis.determinant()));
        const int first = basis.free_place(), second = basis.free_place(first + 1);
        images_.resize(images_.size() + 2 * width());
        std::int16_t *p = images_.data() + images_.size() - 2 * width(), *q = p + width();
        for (std::size_t a = 0; a < vertices_.size(); ++a) {
            p[a] = basis.small_minor_with(vertices_[a], first);
            q[a] = basis.small_minor_with(vertices_[a], second);
        }
    }

    // Otherwise the rows that were asked for so far ignore later sets.
    void forget_rows() {
        for (std::size_t a = 0; a < vertices_.size(); ++a) rows_[a].clear();
    }

    // Whether v clashes with all vertices in a range, which are less than v.
    bool clashes_with_all(Number v, const Number* first, const Number* end) {
        const Entries& clashes = row(v, v);
        return std::all_of(first, end, [&](Number u) { return clashes[place_[u]] != 0; });
    }

    bool clash(Number u, Number v) {
        if (u > v) std::swap(u, v);
        return u < v && clashes_with_all(v, &u, &u + 1);
    }

    // The vertices must increase.
    void drop_those_that_clash(Number v, Numbers& vertices) {
        if (vertices.empty()) return;
        const Entries& clashes = row(v, vertices.back());
        std::size_t kept = 0;
        for (const Number u : vertices) {
            vertices[kept] = u;
            kept += clashes[place_[u]] == 0;
        }
        vertices.resize(kept);
    }

private:
    using Entries = std::vector<std::int16_t>;

    // Loops over whole blocks let the compiler use vector instructions.
    static constexpr int block = 8;
    static int whole_blocks(int size) { return (size + block - 1) / block * block; }
    int width() const { return whole_blocks(vertices_.size()); }

    // For each vertex up to `last`, this is non-zero at its place if it clashes with v.
    const Entries& row(Number v, Number last) {
        Entries& clashes = rows_[place_[v]];
        const int first = clashes.size(), end = place_[last] + 1;
        if (first >= end) return clashes;
        clashes.resize(whole_blocks(end));
        if (parent_) {
            const std::int16_t* inherited = parent_->row(v, last).data();
            for (int b = first; b < end; ++b) clashes[b] = inherited[place_in_parent_[b]];
        }
        if (2 * columns_->delta * columns_->delta <= std::numeric_limits<std::int16_t>::max())
            mark_own_clashes<std::int16_t>(place_[v], first / block * block, clashes);
        else
            mark_own_clashes<std::int32_t>(place_[v], first / block * block, clashes);
        clashes.resize(end);
        return clashes;
    }

    // With the determinant d of the basis, |d det(T, a, b)| = |p_a q_b - q_a p_b| <= 2 delta^2.
    // `Word` must hold that.
    template <class Word>
    void mark_own_clashes(int a, int first, Entries& clashes) const {
        const int end = clashes.size(), delta = columns_->delta;
        const Word least = columns_->kind == Kind::g;
        for (std::size_t set = 0; set < sets_.size(); ++set) {
            const std::int16_t *p = images_.data() + 2 * set * width(), *q = p + width();
            const std::int16_t p_a = p[a], q_a = q[a];
            const Word most = sets_[set];
            const bool may_exceed = (std::abs(p_a) + std::abs(q_a)) * delta > most;
            if (least == 0 && !may_exceed) continue;
            for (int b = first; b < end; ++b) {
                const Word product = p_a * q[b] - q_a * p[b];
                const Word size = std::max<Word>(product, -product);
                clashes[b] |= -(size < least) | -(size > most);
            }
        }
    }

    const Columns* columns_ = nullptr;
    ClashTable* parent_ = nullptr;
    Numbers vertices_;                  // by their places
    std::vector<int> place_;            // by the numbers of the vertices
    std::vector<int> place_in_parent_;  // by their places
    std::vector<int> sets_;             // for each T, the largest |d det(T, a, b)| that is allowed
    Entries images_;                    // for each T, all p and then all q
    std::vector<Entries> rows_;         // by places, each only as long as was asked for
};
