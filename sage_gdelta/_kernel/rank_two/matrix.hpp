// The generic, exactly delta-modular matrix of an admissible point (Lemma 4).
#pragma once

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "box.hpp"

namespace gdelta::rank_two {

using Column = std::pair<int, int>;
using Columns = std::vector<Column>;

// Two columns with minor delta that the admissible `point` allows, or none if it is not tight.
inline Columns tight_pair(int delta, const Reaches& point) {
    const int height = static_cast<int>(point.size()) / 2;
    const auto a = [&](int row) { return -point[left_end(row)]; };
    const auto b = [&](int row) { return point[right_end(row)]; };
    for (int i = 1; i <= height; ++i)
        for (int j = 1; j <= height; ++j)
            if (j * b(i) - i * a(j) == delta && a(i) <= b(i) && a(j) <= b(j))
                return {{b(i), i}, {a(j), j}};
    if (delta % height == 0) return {{delta / height, 0}, {a(height), height}};
    return {};
}

// The primitive columns of `point`, with the tight pair in place of those parallel to it.
inline Columns matrix_of(const Reaches& point, const Columns& pair) {
    Columns columns = pair;
    const auto add = [&](int x, int y) {
        const auto parallel = [&](Column other) { return x * other.second == y * other.first; };
        if (std::none_of(pair.begin(), pair.end(), parallel)) columns.emplace_back(x, y);
    };
    add(1, 0);
    for (int row = 1; row <= static_cast<int>(point.size()) / 2; ++row)
        for (int x = -point[left_end(row)]; x <= point[right_end(row)]; ++x)
            if (std::gcd(x, row) == 1) add(x, row);
    std::sort(columns.begin(), columns.end(), [](Column u, Column v) {
        return std::make_pair(u.second, u.first) < std::make_pair(v.second, v.first);
    });
    return columns;
}

}  // namespace gdelta::rank_two
