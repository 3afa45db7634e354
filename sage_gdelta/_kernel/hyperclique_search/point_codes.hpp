// Numbers for lattice points, such that the code of a sum is the sum of the codes.
//
// The coordinates are digits, the last one lowest. Let a sum of three candidates, or of points
// between them, have the code 0. If its coordinates after u_i are 0, then |u_i| is at most
// 3 A_ii delta / det(A), which is less than the base of its digit. So u_i is 0 too. Hence the sum
// of two such points has the code of a candidate only if it is that candidate.
#pragma once

#include <array>
#include <cstdint>

#include "anchor.hpp"

namespace gdelta::hyperclique_search {

using Code = std::uint32_t;

class PointCodes {
public:
    PointCodes() = default;

    PointCodes(const Anchor& anchor, int delta) : rank_(anchor.rank()) {
        for (int i = rank_ - 1; i >= 0 && fit_a_table(); i--) {
            weights_[i] = Code(1) << bits_;
            const int largest = 3 * anchor.entry(i, i) * delta / anchor.determinant();
            bits_ += 32 - __builtin_clz(largest);
        }
    }

    // Only the anchor of a given matrix can fail this.
    bool fit_a_table() const { return bits_ <= 24; }
    std::size_t count() const { return std::size_t(1) << bits_; }
    Code reduced(Code code) const { return code & Code(count() - 1); }
    Code weight(int i) const { return weights_[i]; }

    Code code(const int* u) const {
        Code sum = 0;
        for (int i = 0; i < rank_; i++) sum += weights_[i] * u[i];
        return sum;
    }

private:
    int rank_ = 0, bits_ = 0;
    std::array<Code, max_rank> weights_{};
};

}  // namespace gdelta::hyperclique_search
