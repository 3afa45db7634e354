// The steps that rest on Lemmas 2 to 7. Each function reads one, and tests what its lemma assumes.
#pragma once

#include "tree.hpp"

// ---- Lemma 2 ----

inline void branch(Visit& node) { node.enter_new_child(node.columns.read_column()); }

// ---- Lemma 3 ----

// The members must be increasing vertices.
inline void require_colour(Visit& node, const Numbers& members) {
    for (std::size_t j = 1; j < members.size(); ++j) {
        const auto clashes_with_earlier = [&](ClashTable* table) {
            return table && table->clashes_with_all(members[j], &members[0], &members[j]);
        };
        // The inherited clashes mostly suffice, and are worked out already.
        require(
            clashes_with_earlier(node.inherited_clashes()) || clashes_with_earlier(node.clashes()),
            "two vertices of a colour do not clash");
    }
}

inline void colouring(Visit& node) {
    static std::vector<Numbers> colours(1 << 16);  // empty between the steps, to reuse the memory
    const Int count =
        read_number(0, node.limit - node.held_count(), "the colouring exceeds the limit");
    for (const Number v : node.vertices())
        colours[read_number(0, count - 1, "there is no such colour")].push_back(v);
    for (int i = 0; i < count; ++i) {
        require_colour(node, colours[i]);
        colours[i].clear();
    }
    node.close();
}

// The total weight w of each vertex, in units of 1/2048. Other columns have none.
using Weights = std::vector<int>;
constexpr int unit_weight = 2048, no_weight = -1;

inline void read_vertices(const Visit& node, const Weights& weights, Numbers& list) {
    list.resize(
        read_number(0, node.vertices().size(), "a list is longer than that of all vertices"));
    Number v = 0;
    for (std::size_t i = 0; i < list.size(); ++i) {
        v += read_number(i > 0, node.columns.size() - 1 - v,
                         "a list does not increase, or is out of range");
        require(weights[v] != no_weight, "a listed column is no vertex");
        list[i] = v;
    }
}

// Lists the vertices in a hyperplane, and returns their capacity.
inline int read_hyperplane(const Visit& node, Numbers& members) {
    Vector normal{};
    for (int i = 0; i < node.columns.rank; ++i)
        normal[i] = read_signed(1 << 12, "a coefficient is above 2^12");
    require(node.columns.kind == Kind::g && normal != Vector{},
            "a hyperplane needs the kind g and a non-zero normal");
    const auto lies_in = [&](Number u) { return dot(normal, node.columns[u].coordinates) == 0; };
    for (const Number v : node.vertices())
        if (lies_in(v)) members.push_back(v);
    return node.columns.rank - 1 -
           std::count_if(node.chosen().begin(), node.chosen().end(), lies_in);
}

inline void cover(Visit& node) {
    static Weights weights;  // static, to reuse the memory
    static Numbers members;
    weights.assign(node.columns.size(), no_weight);
    for (const Number v : node.vertices()) weights[v] = 0;

    Int bound = unit_weight * node.held_count();
    for (Int sets = read_number(0, 1 << 10, "a cover has more than 2^10 sets"); sets > 0; --sets) {
        const int weight = read_number(1, unit_weight, "a weight is not between 1 and 2048");
        read_vertices(node, weights, members);
        require_colour(node, members);
        bound += weight * (members.empty() ? read_hyperplane(node, members) : 1);
        for (const Number v : members) weights[v] += weight;
    }
    for (const Number v : node.vertices()) bound += std::max(0, unit_weight - weights[v]);

    const Int counterexample = unit_weight * (node.limit + 1);
    read_vertices(node, weights, members);
    if (members.empty()) {
        require(bound < counterexample, "the cover is too weak to close the node");
        node.close();
    }
    for (const Number v : members) {
        require(bound - std::max(0, weights[v] - unit_weight) < counterexample,
                "the cover is too weak to reject a vertex");
        node.reject(v);
    }
}

// ---- Lemma 4 ----

// Coordinate target[j] of the image is sign[j] times coordinate j.
struct SignedPermutation {
    std::array<int, most_rank_of_form> target, sign;

    explicit SignedPermutation(int rank) {
        int targets = 0;
        for (int j = 0; j < rank; ++j) {
            const int code = read_number(0, 2 * rank - 1, "there is no such coordinate");
            target[j] = code / 2;
            sign[j] = code % 2 ? -1 : 1;
            targets |= 1 << target[j];
        }
        require(targets == (1 << rank) - 1, "the map does not permute the coordinates");
    }

    // It does if each row of the form, composed with the map, is an integer combination of the
    // rows.
    bool keeps_integer_columns(const Matrix& form) const {
        Row composed(form.size());
        for (const Row& row : form) {
            for (std::size_t j = 0; j < row.size(); ++j) composed[j] = sign[j] * row[target[j]];
            reduce(composed, form, 0);
            if (std::any_of(composed.begin(), composed.end(), [](Int x) { return x != 0; }))
                return false;
        }
        return true;
    }

    Number image(const Columns& columns, Number u) const {
        Vector c{};
        for (int j = 0; j < columns.rank; ++j) c[target[j]] = sign[j] * columns[u].coordinates[j];
        return columns.number_like(columns.column_at(c));
    }
};

inline void symmetry(Visit& node) {
    const Number v = node.columns.read_column();
    require(!node.is_held(v) && !node.is_vertex(v), "the column to map is chosen or a vertex");
    const SignedPermutation map(node.columns.rank);
    require(map.keeps_integer_columns(node.columns.form),
            "the map does not keep the integer columns");
    for (const Number u : node.chosen())
        require(u < node.columns.rank || node.is_chosen(map.image(node.columns, u)),
                "the map does not keep C");
    node.reject(map.image(node.columns, v));
}

// ---- Lemma 5 ----

struct Term {
    Number column;
    Int factor;
};

// Returns the column that is like the sum of the terms, divided by `denominator`, or `no_column`.
inline Number column_in_hull(const Columns& columns, const std::vector<Term>& terms,
                             Int denominator) {
    Int length = 0;
    for (const Term& term : terms) length += std::abs(term.factor);
    require(length <= denominator, "the point is not in the hull");
    Vector c{};
    for (int i = 0; i < columns.rank; ++i) {
        Int sum = 0;
        for (const Term& term : terms) sum += term.factor * columns[term.column].coordinates[i];
        require(sum % denominator == 0, "the point is no integer column");
        c[i] = sum / denominator;
    }
    require(columns.is_integer_column(c), "the point is no integer column");
    require(c != Vector{}, "the point is zero");
    return columns.number_like(columns.column_at(c));
}

inline void segment(Visit& node) {
    const Columns& columns = node.columns;
    const Number u = columns.read_column(), end = columns.read_column();
    require(columns.kind != Kind::g && node.is_chosen(end),
            "convexity needs the kind s or h, and a chosen end");
    const int factor = read_signed(1, "the factor of the end is not -1, 0 or 1");
    int steps = 0;
    for (int i = 0; i < columns.rank; ++i)
        steps = std::gcd(steps, factor * columns[end].entries[i] - columns[u].entries[i]);
    const Int j = read_number(1, steps - 1, "the point is not inside the segment");
    const Number w = column_in_hull(columns, {{u, steps - j}, {end, factor * j}}, steps);
    require(!node.is_held(w) && !node.is_vertex(w),
            "the point is like a chosen column or a vertex");
    node.exclude(u);
}

inline void hull(Visit& node) {
    const Int denominator = read_number(1, 1 << 16, "the denominator is not between 1 and 2^16");
    std::vector<Term> terms(read_number(1, node.columns.rank, "there must be 1 to k terms"));
    for (Term& term : terms) {
        term.column = node.columns.read_column();
        term.factor = read_signed(denominator, "the point is not in the hull");
        require(&term == &terms[0] || node.is_held(term.column), "a later column is not held");
    }
    const Number u = terms[0].column, w = column_in_hull(node.columns, terms, denominator);
    require(!node.is_held(w), "the point is like a column that is held");
    if (node.is_vertex(w)) {
        require(node.is_held(u), "the point is like a vertex, but the first column is not held");
        node.make_inner(w);
    } else {
        node.exclude(u);
    }
}

// ---- Lemma 6 ----

inline Basis read_chosen_columns(const Visit& node, int count) {
    Basis basis(node.columns);
    for (int i = 0; i < count; ++i)
        require(basis.take(node.read_chosen_column()), "the columns are dependent");
    return basis;
}

inline void name_set(Visit& node) {
    require(!node.has_visited_child(), "a set is named after a branch that is not finished");
    const Basis basis = read_chosen_columns(node, node.columns.rank - 2);
    node.own_clashes().add_set(basis);
    node.own_clashes().forget_rows();
}

inline void reject_by_minors(Visit& node) {
    const Basis basis = read_chosen_columns(node, node.columns.rank - 1);
    const int place = basis.free_place(), largest = node.columns.delta - basis.is_light();
    node.reject_if([&](Number v) { return std::abs(basis.minor_with(v, place)) > largest; });
}

// ---- Lemma 7 ----

inline int largest_key_with_form(const Visit& node) {
    int largest = 0;
    for (const Numbers* list : {&node.chosen(), &node.inner(), &node.vertices()})
        for (const Number u : *list) largest = std::max(largest, node.columns[u].key);
    return largest;
}

inline void top_basis(Visit& node) {
    const Columns& columns = node.columns;
    const Basis basis = read_chosen_columns(node, columns.rank);
    require(std::abs(basis.determinant()) == columns.delta, "the columns are no top basis");
    const Int count = read_number(0, columns.size(), "the list is longer than that of all columns");
    if (count == 0) {
        require(basis.content() < columns.form_content,
                "the basis has no smaller content than the form");
        return node.close();
    }
    require(basis.content() == columns.form_content, "the basis and the form differ in content");
    const int largest_key = largest_key_with_form(node);
    for (Int i = 0; i < count; ++i) {
        const Number u = columns.read_column();
        require(columns.kind == Kind::h || columns[u].content == 1, "the column has no key");
        Int key = 0;
        for (int place = 0; place < columns.rank; ++place) {
            const Int coordinate = basis.minor_with(u, place);
            key += coordinate * coordinate;
        }
        require(key > largest_key, "the key is not too large");
        node.exclude(u);
    }
}
