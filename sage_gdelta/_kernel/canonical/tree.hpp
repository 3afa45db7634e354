// The search for the least leaf, where inner products are the only invariant.
// Column j is point 2 j, and its negative is point 2 j + 1.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "lattices.hpp"

namespace gdelta::canonical {

class Tree {
public:
    // The rows of `basis` are independent; its columns are non-zero and distinct up to sign.
    Tree(const Matrix& basis, const std::vector<std::size_t>& multiplicities, std::int64_t budget)
        : basis_(basis), dual_(dual_basis(basis)), budget_(budget) {
        visit(root(multiplicities));
    }

    // Unless the search is complete, the form means nothing.
    bool is_complete() const { return budget_ >= 0; }
    const Matrix& form() const { return best_.form; }
    // Which column of the basis stands at each place of the form.
    const std::vector<std::size_t>& order() const { return best_.order; }

private:
    struct Member {
        Word value;
        std::size_t point;
    };
    struct Cell {
        std::size_t begin, end;
        std::size_t size() const { return end - begin; }
    };
    struct Node {
        std::vector<Member> members;
        std::vector<Cell> open_cells;  // Those with more than one member.
        std::vector<Word> trace;
    };
    struct Leaf {
        Matrix form;
        std::vector<std::size_t> order, chosen;
        std::vector<std::size_t> chosen_in_form;  // The chosen points, as points of the form.
    };

    Word inner_product(std::size_t p, std::size_t q) const {
        const Word value = dot(dual_.column(p / 2), basis_.column(q / 2), basis_.height);
        return (p ^ q) & 1 ? -value : value;
    }

    template <class Less>
    static void split(Node& node, Cell cell, Less less) {
        Member* members = node.members.data();
        std::sort(members + cell.begin, members + cell.end, less);
        for (std::size_t begin = cell.begin, end = begin; begin < cell.end; begin = end) {
            while (++end < cell.end && !less(members[begin], members[end])) {}
            if (end - begin > 1) node.open_cells.push_back({begin, end});
        }
    }

    Node root(const std::vector<std::size_t>& multiplicities) const {
        Node node;
        node.members.reserve(2 * basis_.width);
        node.open_cells.reserve(basis_.width);
        for (std::size_t p = 0; p < 2 * basis_.width; p += 2) {
            const Word norm = inner_product(p, p);
            node.members.insert(node.members.end(), {{norm, p}, {norm, p + 1}});
        }
        split(node, {0, node.members.size()}, [&](const Member& a, const Member& b) {
            return std::pair(multiplicities[a.point / 2], a.value) <
                   std::pair(multiplicities[b.point / 2], b.value);
        });
        return node;
    }

    Node child(const Node& parent, std::size_t point) {
        Node node{parent.members, {}, {}};
        node.trace.reserve(node.members.size());
        for (const Cell cell : parent.open_cells) {
            for (std::size_t i = cell.begin; i < cell.end; ++i)
                node.members[i].value = inner_product(point, node.members[i].point);
            split(node, cell, [](const Member& a, const Member& b) { return a.value < b.value; });
            for (std::size_t i = cell.begin; i < cell.end; ++i)
                node.trace.push_back(node.members[i].value);
        }
        budget_ -= static_cast<std::int64_t>(node.members.size() + 8 * node.trace.size());
        return node;
    }

    // Searches below a node, and returns the depth of the node at which to go on.
    std::size_t visit(const Node& node) {
        if (node.open_cells.empty()) return visit_leaf(node);
        const std::size_t depth = chosen_.size();
        const Cell target = *std::min_element(node.open_cells.begin(), node.open_cells.end(),
                                              [](Cell a, Cell b) { return a.size() < b.size(); });
        for (std::size_t i = target.begin; i < target.end && is_complete(); ++i) {
            const std::size_t point = node.members[i].point;
            if (depth == 0 && point % 2 == 1) continue;  // -1 is an automorphism.
            Node next = child(node, point);
            if (depth == least_traces_.size() || next.trace < least_traces_[depth]) {
                least_traces_.resize(depth);
                least_traces_.push_back(std::move(next.trace));
                best_ = {};
            } else if (next.trace != least_traces_[depth]) {
                continue;
            }
            chosen_.push_back(point);
            const std::size_t resume = visit(next);
            chosen_.pop_back();
            if (resume < depth) return resume;
        }
        return depth;
    }

    std::size_t visit_leaf(const Node& node) {
        const std::size_t unplaced = node.members.size(), rank = basis_.height;
        std::vector<std::size_t> place(node.members.size(), unplaced);
        Leaf leaf{Matrix(rank, basis_.width), {}, chosen_, {}};
        leaf.order.reserve(basis_.width);
        for (const Member& member : node.members) {
            const std::size_t p = member.point, j = leaf.order.size();
            if (place[p] != unplaced) continue;
            place[p] = 2 * j;
            place[p ^ 1] = 2 * j + 1;
            leaf.order.push_back(p / 2);
            for (std::size_t i = 0; i < rank; ++i)
                leaf.form(i, j) = p % 2 == 1 ? -basis_(i, p / 2) : basis_(i, p / 2);
        }
        for (const std::size_t p : chosen_) leaf.chosen_in_form.push_back(place[p]);
        leaf.form = hermite_rows(std::move(leaf.form));
        budget_ -= static_cast<std::int64_t>(rank * leaf.form.entries.size());

        if (best_.order.empty() || leaf.form.entries < best_.form.entries) {
            best_ = std::move(leaf);
        } else if (leaf.form.entries == best_.form.entries &&
                   leaf.chosen_in_form == best_.chosen_in_form) {
            // An automorphism takes the one path to the other. From where they part, this branch
            // is the image of one that has been searched.
            const auto fork = std::mismatch(chosen_.begin(), chosen_.end(), best_.chosen.begin());
            return static_cast<std::size_t>(fork.first - chosen_.begin());
        }
        return chosen_.size();
    }

    const Matrix basis_, dual_;
    std::int64_t budget_;
    std::vector<std::size_t> chosen_;
    std::vector<std::vector<Word>> least_traces_;  // One for each depth after the root.
    Leaf best_;                                    // The least leaf with these traces.
};

}  // namespace gdelta::canonical
