// Which columns need which others, for s and h.
//
// A determinant is linear in each column. So a largest matrix holds every lattice point between
// two of its columns or their negatives, or for s the primitive point in that direction.
#pragma once

#include <cstdint>
#include <vector>

#include "anchor.hpp"

namespace gdelta::hyperclique_search {

// A largest matrix with the chosen columns and `column` also holds `needed`.
struct Need {
    ColumnId column;
    ColumnId needed;  // `no_column` if it is not a candidate
    // For a proof: the lattice point is (own * column + of_end * end) / denominator.
    ColumnId end;
    std::int16_t own, of_end, denominator;
};

class Convexity {
public:
    explicit Convexity(const Anchor& anchor) : anchor_(anchor), rank_(anchor.rank()) {}

    // Appends the needs of `column` that come from the segments to `end` and its negative.
    void add_segments(ColumnId column, ColumnId end, std::vector<Need>& needs) const {
        add_segment(column, end, 1, needs);
        add_segment(column, end, -1, needs);
    }

    void add_segment_to_origin(ColumnId column, std::vector<Need>& needs) const {
        add_segment(column, column, 0, needs);
    }

private:
    void add_segment(ColumnId column, ColumnId end, int factor, std::vector<Need>& needs) const {
        const int *u = anchor_.lattice_point(column), *v = anchor_.lattice_point(end);
        const std::int16_t *c = anchor_.coordinates(column), *d = anchor_.coordinates(end);
        Point difference;
        for (int i = 0; i < rank_; i++) difference[i] = factor * v[i] - u[i];
        const int steps = anchor_.content(difference.data());
        for (int step = 1; step < steps; step++) {
            Point point, coordinates{};
            for (int i = 0; i < rank_; i++) point[i] = u[i] + step * (difference[i] / steps);
            const int content = anchor_.content(point.data());
            if (content == 0) continue;
            const int divisor = anchor_.only_primitive_candidates() ? content : 1;
            for (int i = 0; i < rank_; i++)
                coordinates[i] = (c[i] + step * ((factor * d[i] - c[i]) / steps)) / divisor;
            // For s, a column of the anchor already stands for this direction.
            if (anchor_.only_primitive_candidates() && anchor_.is_on_axis(coordinates)) continue;
            const int needed = anchor_.find(coordinates);
            if (needed == column) continue;
            // The nearest point is enough, since it has needs of its own.
            needs.push_back({column, GDELTA_FAULT("convexity") ? no_column : needed, end,
                             std::int16_t(steps - step), std::int16_t(factor * step),
                             std::int16_t(steps)});
            return;
        }
    }

    const Anchor& anchor_;
    const int rank_;
};

}  // namespace gdelta::hyperclique_search
