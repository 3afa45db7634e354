// The nodes of a tree, and a visit that moves between them.
#pragma once

#include <list>

#include "clashes.hpp"

struct Node {
    Number newest = no_column;  // of its chosen columns
    Numbers vertices;           // increasing
    bool is_closed = false;
    std::list<Node> children;  // the unfinished ones; one on the current path comes first

    // What follows is forgotten when a visit ends.
    bool is_visited = false;
    Numbers inner;
    ClashTable* inherited_clashes = nullptr;  // of an ancestor
    bool has_own_clashes = false;
    ClashTable own_clashes;

    bool is_finished() const { return is_closed && children.empty(); }
};

struct Tree {
    Tree(Kind kind, const Matrix& form) : columns(kind, form) {
        root.vertices.resize(columns.size() - columns.rank);
        std::iota(root.vertices.begin(), root.vertices.end(), columns.rank);
    }

    const Columns columns;
    Node root;
    Int limit = 0;
};

// All that a step may ask of the current node, and do to it. It tests no lemma.
class Visit {
public:
    Visit(Tree& tree, int version)
        : columns(tree.columns), limit(tree.limit), version_(version), root_(tree.root) {
        chosen_.resize(columns.rank);
        std::iota(chosen_.begin(), chosen_.end(), 0);
        enter(root_);
    }

    ~Visit() { forget(root_); }

    const Columns& columns;
    const Int limit;

    // ---- The columns of the node ----

    const Numbers& chosen() const { return chosen_; }
    const Numbers& inner() const { return node().inner; }
    const Numbers& vertices() const { return node().vertices; }
    Int held_count() const { return chosen().size() + inner().size(); }

    bool is_chosen(Number u) const { return std::count(chosen_.begin(), chosen_.end(), u) > 0; }
    bool is_held(Number u) const {
        return is_chosen(u) || std::count(inner().begin(), inner().end(), u) > 0;
    }
    bool is_vertex(Number u) const {
        return std::binary_search(vertices().begin(), vertices().end(), u);
    }

    Number read_chosen_column() const {
        const Number u = columns.read_column();
        require(is_chosen(u), "the column is not chosen");
        return u;
    }

    bool is_closed() const { return node().is_closed; }
    void close() { node().is_closed = true; }

    void reject(Number v) {
        Numbers& all = node().vertices;
        const auto place = std::lower_bound(all.begin(), all.end(), v);
        require(place != all.end() && *place == v, "the column is no vertex");
        all.erase(place);
    }

    template <class Predicate>
    void reject_if(Predicate test) {
        Numbers& all = node().vertices;
        all.erase(std::remove_if(all.begin(), all.end(), test), all.end());
    }

    // For a column that no counterexample holds together with the chosen ones.
    void exclude(Number u) { is_held(u) ? close() : reject(u); }

    void make_inner(Number v) {
        reject(v);
        node().inner.push_back(v);
    }

    // ---- Its clashes ----

    // Both are null if no clash is known. The inherited ones are a part of all.
    ClashTable* inherited_clashes() const { return node().inherited_clashes; }
    ClashTable* clashes() {
        if (version_ == 1 && !node().has_own_clashes) add_all_sets();
        return node().has_own_clashes ? &node().own_clashes : inherited_clashes();
    }

    ClashTable& own_clashes() {
        if (!node().has_own_clashes)
            node().own_clashes.reset(columns, vertices(), inherited_clashes());
        node().has_own_clashes = true;
        return node().own_clashes;
    }

    // ---- Moving ----

    bool has_visited_child() const {
        const auto is_visited = [](const Node& child) { return child.is_visited; };
        return std::any_of(node().children.begin(), node().children.end(), is_visited);
    }

    bool has_ended() const { return path_.empty(); }

    // The child takes the vertex v from the node, and lacks the vertices known to clash with v.
    void enter_new_child(Number v) {
        Node& parent = node();
        ClashTable* known = clashes();
        reject(v);
        if (spare_.empty()) spare_.emplace_back();
        parent.children.splice(parent.children.begin(), spare_, spare_.begin());
        Node& child = parent.children.front();
        child.newest = v;
        child.vertices = parent.vertices;
        if (known) known->drop_those_that_clash(v, child.vertices);
        child.inner = parent.inner;
        child.is_closed = child.has_own_clashes = false;
        child.inherited_clashes = known;
        enter_child(v);
    }

    void enter_child(Number newest) {
        std::list<Node>& children = node().children;
        const auto has_newest = [&](const Node& child) { return child.newest == newest; };
        const auto child = std::find_if(children.begin(), children.end(), has_newest);
        require(child != children.end(), "no unfinished child has chosen this column");
        children.splice(children.begin(), children, child);
        chosen_.push_back(newest);
        enter(*child);
    }

    void move_up() {
        const bool is_finished = node().is_finished();
        path_.pop_back();
        chosen_.pop_back();
        if (is_finished && !has_ended())
            spare_.splice(spare_.begin(), node().children, node().children.begin());
    }

private:
    Node& node() const { return *path_.back(); }

    void enter(Node& next) {
        // This also bounds all recursion through nodes.
        require(path_.size() < 2000, "a path has more than 2000 nodes");
        next.is_visited = true;
        path_.push_back(&next);
    }

    // In version 1 every T counts. What is inherited covers those without the newest column.
    void add_all_sets() {
        own_clashes();
        Basis basis(columns);
        const int size = columns.rank - 2, count = chosen_.size();
        if (!inherited_clashes())
            add_sets(basis, size, count);
        else if (size > 0 && basis.take(chosen_.back()))
            add_sets(basis, size - 1, count - 1);
    }

    // Completes T in every way by `missing` of the first `count` chosen columns. A dependent T has
    // only zero minors, and for g there is none.
    void add_sets(const Basis& basis, int missing, int count) {
        if (missing == 0) return node().own_clashes.add_set(basis);
        for (int last = missing - 1; last < count; ++last)
            if (Basis larger = basis; larger.take(chosen_[last]))
                add_sets(larger, missing - 1, last);
    }

    static void forget(Node& node) {
        if (!std::exchange(node.is_visited, false)) return;
        node.vertices.insert(node.vertices.end(), node.inner.begin(), node.inner.end());
        std::sort(node.vertices.begin(), node.vertices.end());
        node.inner.clear();
        node.inherited_clashes = nullptr;
        node.has_own_clashes = false;
        node.own_clashes = {};
        for (Node& child : node.children) forget(child);
    }

    const int version_;
    Node& root_;
    std::vector<Node*> path_;  // from the root to the current node
    Numbers chosen_;
    std::list<Node> spare_;  // finished nodes, whose memory is used again
};
