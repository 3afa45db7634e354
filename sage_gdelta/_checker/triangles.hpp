// The step that rests on Lemma 8.
#pragma once

#include "tree.hpp"

// By its two columns, of which those that the node holds are left out. So a pair with one vertex
// has it twice, and one with none has `no_column` twice.
struct Pair {
    Number first, second;

    Pair(Number a, Number b)
        : first(a == no_column || b == no_column ? std::max(a, b) : std::min(a, b)),
          second(std::max(a, b)) {}

    bool operator==(const Pair& other) const {
        return first == other.first && second == other.second;
    }
};

// For s: whether the primitive points in the directions of a and e span a plane, and are no basis
// of its lattice. Its index is the gcd of their 2 x 2 minors.
inline bool is_pair_by_itself(const Column& a, const Column& e, int rank) {
    int divisor = 0;
    for (int i = 0; i < rank; ++i)
        for (int j = 0; j < rank && e.entries[i] != 0; ++j) {
            const int minor = a.entries[i] * e.entries[j] - a.entries[j] * e.entries[i];
            if (std::abs(minor) == a.content * e.content) return false;
            if (minor != 0) divisor = std::gcd(divisor, minor);
        }
    return divisor > a.content * e.content;
}

// Lists all pairs of a chosen column among the columns of the node.
inline std::vector<Pair> pairs_of(const Visit& node, const Column& chosen) {
    const Columns& columns = node.columns;
    struct Point {
        Int code;
        Number vertex;  // or `no_column`, for a column that the node holds
        bool operator<(const Point& other) const { return code < other.code; }
    };
    std::vector<Point> points(node.held_count() + node.vertices().size());
    std::vector<Pair> pairs;
    pairs.reserve(points.size());
    int count = 0;
    const auto add = [&](Number u, Number vertex) {
        if (columns.kind == Kind::s && is_pair_by_itself(columns[u], chosen, columns.rank))
            pairs.emplace_back(vertex, vertex);
        else
            points[count++] = {columns[u].code, vertex};
    };
    for (const Number u : node.chosen()) add(u, no_column);
    for (const Number u : node.inner()) add(u, no_column);
    const int held = count;
    for (const Number v : node.vertices()) add(v, v);
    std::sort(points.begin(), points.begin() + held);
    std::inplace_merge(points.begin(), points.begin() + held, points.begin() + count);

    // All codes are positive, so a pair has b - a = e or a + b = e. Each a has at most one b.
    const Int e = columns.kind == Kind::h ? chosen.code / chosen.content : chosen.code;
    for (int a = 0, b = 0; b < count;) {
        const Int difference = points[b].code - points[a].code;
        if (difference == e) pairs.emplace_back(points[a].vertex, points[b].vertex);
        a += difference >= e;
        b += difference <= e;
    }
    for (int a = 0, b = count - 1; a < b;) {
        const Int sum = points[a].code + points[b].code;
        if (sum == e) pairs.emplace_back(points[a].vertex, points[b].vertex);
        a += sum <= e;
        b -= sum >= e;
    }
    return pairs;
}

inline bool exclude_each_other(Visit& node, Pair one, Pair other) {
    ClashTable* table = node.clashes();
    return table &&
           (table->clash(one.first, other.first) || table->clash(one.first, other.second) ||
            table->clash(one.second, other.first) || table->clash(one.second, other.second));
}

// Reads pairs of which no matrix holds two, and takes them out of `pairs`.
inline void read_colour_of_pairs(Visit& node, std::vector<Pair>& pairs) {
    std::vector<Pair> colour;
    for (Int left = read_number(1, pairs.size(), "a colour has too many pairs"); left > 0; --left) {
        const Number a = node.columns.read_column(), b = node.columns.read_column();
        const auto pair = std::find(pairs.begin(), pairs.end(), Pair(a, b));
        require(pair != pairs.end(), "there is no such pair, or it has a colour already");
        for (const Pair& other : colour)
            require(exclude_each_other(node, *pair, other), "two pairs of a colour do not clash");
        colour.push_back(*pair);
        pairs.erase(pair);
    }
}

// Entry d - 1 of `below` bounds the rank below for every modularity up to d. It has been checked.
inline void triangles(Visit& node, const std::vector<Int>& below) {
    const Column& chosen = node.columns[node.read_chosen_column()];
    const std::size_t modularity = node.columns.delta / chosen.content;
    require(modularity <= below.size(), "a modularity has no bound in the rank below");
    std::vector<Pair> pairs = pairs_of(node, chosen);
    const Int colours = read_number(0, pairs.size(), "there are more colours than pairs");
    for (Int i = 0; i < colours; ++i) read_colour_of_pairs(node, pairs);
    require(colours + Int(pairs.size()) < node.limit - below[modularity - 1],
            "the column may have enough pairs");
    node.close();
}
