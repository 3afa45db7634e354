// The hyperplanes that hold the most candidates, which are those with short normals.
//
// In anchor coordinates the candidates fill a cube, and the normals are the vectors A^T y.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "anchor.hpp"

namespace gdelta::hyperclique_search {

// Lists the A^T y with primitive y, up to sign, whose squared length is at most `limit`.
class NormalsInBall {
public:
    NormalsInBall(const Anchor& anchor, int limit) : anchor_(anchor), limit_(limit) {
        extend(0, 0);
    }

    std::vector<std::pair<int, Point>> found;  // with their squared lengths

private:
    // The first j entries of y fix those of the normal, whose squares add up to `length`.
    void extend(int j, int length) {
        if (j == anchor_.rank()) {
            if (anchor_.content(y_.data()) == 1) found.emplace_back(length, normal_);
            return;
        }
        const int reach = int(std::sqrt(limit_ - length));
        int offset = 0;
        for (int i = 0; i < j; i++) offset += y_[i] * anchor_.entry(i, j);
        const int step = anchor_.entry(j, j), lowest = length == 0 ? 0 : -reach - offset;
        y_[j] = lowest / step + (lowest % step > 0);
        for (; (normal_[j] = offset + y_[j] * step) <= reach; y_[j]++)
            extend(j + 1, length + normal_[j] * normal_[j]);
    }

    const Anchor& anchor_;
    const int limit_;
    Point y_{}, normal_{};
};

// Returns `count` of them, or fewer in the rare case that they grow long. Their entries are at most
// 2^12, so that a product with the coordinates of a candidate fits in 32 bits.
inline std::vector<Point> shortest_normals(const Anchor& anchor, int count) {
    std::vector<std::pair<int, Point>> found;
    for (int limit = 2; int(found.size()) < count && limit <= 1 << 24;
         limit += 1 + 2 * limit / anchor.rank())
        found = NormalsInBall(anchor, limit).found;
    std::stable_sort(found.begin(), found.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    std::vector<Point> normals;
    for (int k = 0; k < std::min(count, int(found.size())); k++) normals.push_back(found[k].second);
    return normals;
}

}  // namespace gdelta::hyperclique_search
