// The symmetries of an anchor: signed permutations of its columns that keep the lattice.
// Where the signs of columns matter, they only permute.
//
// There can be millions, so they are not listed. Instead each coordinate and its negative get a
// label, which stands for their entries in all that is to be kept. Two such labellings differ by a
// signed permutation exactly if they have the same labels equally often.
#pragma once

#include <algorithm>
#include <array>
#include <cstdlib>
#include <vector>

#include "anchor.hpp"
#include "fault.hpp"

namespace gdelta::hyperclique_search {

// Each coordinate has the label `plus`, and its negative has `minus`.
struct Labelling {
    Point plus, minus;

    // Adds an entry for each coordinate and one for its negative, both between -reach and reach.
    Labelling refined(const Point& up, const Point& down, int rank, int reach) const {
        Labelling finer{};
        for (int i = 0; i < rank; i++) {
            finer.plus[i] = plus[i] * (2 * reach + 1) + reach + up[i];
            finer.minus[i] = minus[i] * (2 * reach + 1) + reach + down[i];
        }
        return finer;
    }

    // What signed permutations keep. Either label of a coordinate determines the other.
    Point sorted_labels(int rank) const {
        Point labels{};
        for (int i = 0; i < rank; i++) labels[i] = std::min(plus[i], minus[i]);
        std::sort(labels.begin(), labels.begin() + rank);
        return labels;
    }

    // Makes the labels small again, in the same way for all labellings with these `labels`.
    Labelling renumbered(const Point& labels, int rank) const {
        Labelling small{};
        for (int i = 0; i < rank; i++) {
            const auto least = std::min(plus[i], minus[i]);
            const int place = std::find(labels.begin(), labels.end(), least) - labels.begin();
            small.plus[i] = 2 * place + (plus[i] > least);
            small.minus[i] = 2 * place + (minus[i] > least);
        }
        return small;
    }
};

// The signed permutations that turn the first labelling into any of them. Empty if there is
// nothing to gain. A part of the labellings prunes less, but is as sound as all of them.
using Stabiliser = std::vector<Labelling>;

class Symmetries {
public:
    // Coordinate target[j] of the image is sign[j] times coordinate j.
    struct SignedPermutation {
        Point target, sign;
    };

    Symmetries(const Task& task, const Anchor& anchor)
        : anchor_(anchor), rank_(task.rank), reach_(task.delta), is_on_(task.rules.orbits) {}

    // Finds those that fix the `chosen` columns. They keep the lattice if they take each generator
    // to one of the residues. Returns the number of labellings that were tried.
    int of_node(const std::vector<ColumnId>& chosen, Stabiliser& group) {
        group.assign(is_on_, {});
        if (!is_on_) return 0;
        if (!anchor_.is_up_to_sign()) group[0].minus.fill(1);
        anchor_.lattice_generators(generators_);
        anchor_.residues(generators_, residues_);
        int tried = 0;
        for (const Point& generator : generators_) {
            images_.clear();
            const int length = shortest_length(generator);
            for (const Point& residue : residues_)
                if (shortest_length(residue) == length) images_.push_back(residue);
            tried += int(group.size() * images_.size());
            narrow(Stabiliser(group), generator, images_, anchor_.determinant(), group);
        }
        drop_if_trivial(group);
        for (ColumnId id : chosen) fixing(Stabiliser(group), id, group);
        return tried;
    }

    // Keeps those that fix the column, up to sign if all columns are.
    void fixing(const Stabiliser& group, ColumnId id, Stabiliser& result) {
        if (group.empty() || GDELTA_FAULT("orbits")) return void(result = group);
        signed_columns_.assign(1, column(id, 1));
        if (anchor_.is_up_to_sign()) signed_columns_.push_back(column(id, -1));
        narrow(group, signed_columns_[0], signed_columns_, 0, result);
        drop_if_trivial(result);
    }

    // Prepares `is_image` and `symmetry_to`, which ask about the images of `id` under `group`.
    void find_images(const Stabiliser& group, ColumnId id) {
        first_ = group[0];
        source_ = id;
        source_length_ = anchor_.squared_length(id);
        images_.clear();
        for (const Labelling& labelling : group)
            images_.push_back(with_column(labelling, id).sorted_labels(rank_));
    }

    bool is_image(ColumnId id) const {
        return anchor_.squared_length(id) == source_length_ &&
               place_among_images(id) < images_.size();
    }

    SignedPermutation symmetry_to(const Stabiliser& group, ColumnId image) const {
        const Labelling from = with_column(group[place_among_images(image)], source_);
        Labelling to = with_column(first_, image);
        SignedPermutation g{};
        for (int j = 0; j < rank_; j++) {
            int& i = g.target[j];
            while (to.plus[i] != from.plus[j] && to.minus[i] != from.plus[j]) i++;
            g.sign[j] = to.plus[i] == from.plus[j] ? 1 : -1;
            to.plus[i] = to.minus[i] = -1;
        }
        return g;
    }

private:
    Point column(ColumnId id, int sign) const {
        Point c{};
        for (int i = 0; i < rank_; i++) c[i] = sign * anchor_.coordinates(id)[i];
        return c;
    }

    // Squared, among the points with these residues. Symmetries keep it.
    int shortest_length(const Point& residue) const {
        int length = 0;
        for (int i = 0; i < rank_; i++) {
            const int entry = std::min(residue[i], anchor_.determinant() - residue[i]);
            length += entry * entry;
        }
        return length;
    }

    Labelling with_column(const Labelling& labelling, ColumnId id) const {
        return labelling.refined(column(id, 1), column(id, -1), rank_, reach_);
    }

    // The entries of `point` are residues, unless the modulus is 0.
    Labelling with_point(const Labelling& labelling, const Point& point, int modulus) const {
        Point negative{};
        for (int i = 0; i < rank_; i++) negative[i] = point[i] == 0 ? 0 : modulus - point[i];
        return labelling.refined(point, negative, rank_, reach_);
    }

    // Keeps the symmetries that take `point` to one of the `images`, among which it is itself.
    void narrow(const Stabiliser& group, const Point& point, const std::vector<Point>& images,
                int modulus, Stabiliser& result) const {
        const Labelling first = with_point(group[0], point, modulus);
        const Point labels = first.sorted_labels(rank_);
        result.assign(1, first.renumbered(labels, rank_));
        for (const Labelling& labelling : group)
            for (const Point& image : images) {
                if (result.size() == tuning::most_labellings) return;
                if (&labelling == &group[0] && image == point) continue;
                const Labelling finer = with_point(labelling, image, modulus);
                if (finer.sorted_labels(rank_) == labels)
                    result.push_back(finer.renumbered(labels, rank_));
            }
    }

    // Negating all coordinates moves no column that is taken up to sign.
    void drop_if_trivial(Stabiliser& group) const {
        if (group.size() > (anchor_.is_up_to_sign() ? 2 : 1)) return;
        unsigned seen = 0;
        for (int i = 0; i < rank_; i++) seen |= 1u << group[0].plus[i] | 1u << group[0].minus[i];
        if (__builtin_popcount(seen) == 2 * rank_) group.clear();
    }

    std::size_t place_among_images(ColumnId id) const {
        const Point labels = with_column(first_, id).sorted_labels(rank_);
        return std::find(images_.begin(), images_.end(), labels) - images_.begin();
    }

    const Anchor& anchor_;
    const int rank_, reach_;
    const bool is_on_;
    std::vector<Point> generators_, residues_, signed_columns_, images_;
    Labelling first_{};
    ColumnId source_ = 0;
    int source_length_ = 0;
};

}  // namespace gdelta::hyperclique_search
