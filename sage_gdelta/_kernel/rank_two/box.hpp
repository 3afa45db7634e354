// Lattice polygons with one interval in each row, and boxes of them.
// The lemmas cited in this directory are proved in sphinx_docs/rank_two.rst.
#pragma once

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

namespace gdelta::rank_two {

// Up to here no `int` overflows (see "Sizes of the numbers"), and a node takes milliseconds.
constexpr int max_delta = 100000;

// Lemma 2: every polygon has a basis in which its height m has 3 m^2 <= 4 delta.
inline int max_height(int delta) {
    if (delta < 1 || delta > max_delta)
        throw std::invalid_argument("delta must be between 1 and " + std::to_string(max_delta));
    int height = 1;
    while (3 * (height + 1) * (height + 1) <= 4 * delta) ++height;
    return height;
}

inline int floor_div(int numerator, int positive_denominator) {
    return numerator / positive_denominator - (numerator % positive_denominator < 0);
}

// Row i holds the interval [a_i, b_i]. Its two ends are stored as their reach, -a_i and b_i,
// so that on both sides a larger value gives more columns and larger minors.
using End = int;
using Reaches = std::vector<int>;  // indexed by End

inline End left_end(int row) { return 2 * row - 2; }
inline End right_end(int row) { return 2 * row - 1; }
inline int row_of(End end) { return end / 2 + 1; }

// The minor of the points at a left and a right end, given in either order.
inline int minor_of(End end, int reach, End opposite, int opposite_reach) {
    return row_of(opposite) * reach + row_of(end) * opposite_reach;
}

// The largest reach of `end` whose minor with the opposite end is at most delta.
inline int max_reach(int delta, End end, End opposite, int opposite_reach) {
    return floor_div(delta - row_of(end) * opposite_reach, row_of(opposite));
}

struct Range {
    int low, high;
    int size() const { return high - low + 1; }
};

// The height m, alone or followed by min a_i, max a_i, min b_i, max b_i for i = 1, ..., m.
using Unit = std::vector<int>;

// A range for the reach of each end.
struct Box {
    std::vector<Range> ranges;

    int ends() const { return static_cast<int>(ranges.size()); }
    int height() const { return ends() / 2; }
    Range& operator[](End end) { return ranges[end]; }
    const Range& operator[](End end) const { return ranges[end]; }

    bool empty() const {
        return std::any_of(ranges.begin(), ranges.end(), [](Range r) { return r.low > r.high; });
    }

    int total_length() const {
        int length = 0;
        for (Range range : ranges) length += range.size();
        return length;
    }

    // Lemma 3: this box holds every polygon of the given height, after a shear.
    static Box whole(int delta, int height) {
        Box box;
        box.ranges.reserve(2 * height);
        for (int row = 1; row <= height; ++row) {
            box.ranges.push_back({-row, delta / height});
            box.ranges.push_back({0, (delta + row * (height - 1)) / height});
        }
        box[left_end(height)] = {1 - height, 0};
        return box;
    }

    // The part of the whole box that the unit describes; it may be empty.
    static Box from_unit(int delta, const Unit& unit) {
        const int limit = max_height(delta);
        if (unit.empty() || unit[0] < 1 || unit[0] > limit)
            throw std::invalid_argument("unit must start with a height between 1 and " +
                                        std::to_string(limit));
        Box box = whole(delta, unit[0]);
        if (unit.size() == 1) return box;
        if (unit.size() != 1 + 2 * box.ranges.size())
            throw std::invalid_argument("unit must have four bounds for each row, or none");
        for (End end = 0; end < box.ends(); ++end) {
            Range given{unit[1 + 2 * end], unit[2 + 2 * end]};
            if (given.low > given.high || given.low < -2 * delta || given.high > 2 * delta)
                throw std::invalid_argument(
                    "unit must have bounds with -2 delta <= lower <= upper <= 2 delta");
            given = mirrored_if_left(end, given);
            box[end] = {std::max(box[end].low, given.low), std::min(box[end].high, given.high)};
        }
        return box;
    }

    Unit to_unit() const {
        Unit unit{height()};
        for (End end = 0; end < ends(); ++end) {
            const Range range = mirrored_if_left(end, ranges[end]);
            unit.insert(unit.end(), {range.low, range.high});
        }
        return unit;
    }

    // Lemma 5: drops the reaches that no admissible point of the box has.
    void tighten(int delta) {
        Range& top_left = ranges[left_end(height())];
        Range& top_right = ranges[right_end(height())];
        top_left.low = std::max(top_left.low, -top_right.high);
        top_right.low = std::max(top_right.low, -top_left.high);
        for (End end = 0; end < ends(); ++end) {
            int& high = ranges[end].high;
            for (End opposite = 1 - end % 2; opposite < ends(); opposite += 2)
                if (minor_of(end, high, opposite, ranges[opposite].low) > delta)
                    high = max_reach(delta, end, opposite, ranges[opposite].low);
        }
    }

private:
    static Range mirrored_if_left(End end, Range range) {
        return end == left_end(row_of(end)) ? Range{-range.high, -range.low} : range;
    }
};

}  // namespace gdelta::rank_two
