// A unimodular matrix of small order, whose powers act on points up to sign.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "basics.hpp"

namespace gdelta::local_search {

class Symmetry {
public:
    static constexpr int max_order = 6;

    // The identity.
    explicit Symmetry(int rank) : rank_(rank) {
        for (int i = 0; i < rank; ++i) matrix_[i][i] = 1;
    }

    // A random sum of companion matrices, with g^order = 1 or -1. Its eigenvalues are spread as
    // evenly as can be, since with a large eigenspace a few orbits span too little to be generic.
    // Where no such matrix exists, this is the identity.
    static Symmetry draw(int rank, int order, Random& random) {
        const bool is_twisted = rank % 2 == 0 && order % 2 == 0 && random.below(2);
        std::vector<int> roots;  // The orders of the roots of x^order - 1, or of x^order + 1.
        for (int d = 1; d <= 2 * order; ++d)
            if (2 * order % d == 0 && (order % d != 0) == is_twisted) roots.push_back(d);
        random.shuffle(roots);

        std::vector<Polynomial> blocks(rank / order + 1 + random.below(2), Polynomial{1});
        int spare = rank % order;
        for (const int d : roots) {
            const Polynomial factor = cyclotomic(d);
            int copies = rank / order;
            if (degree(factor) <= spare) spare -= degree(factor), ++copies;
            if (random.below(2)) random.shuffle(blocks);
            for (int i = 0; i < copies; ++i) blocks[i] = product(blocks[i], factor);
        }
        Symmetry symmetry(rank);
        if (spare > 0) return symmetry;
        symmetry.order_ = order;
        symmetry.matrix_ = {};
        int first = 0;
        for (const Polynomial& block : blocks) {
            for (int i = 0; i < degree(block); ++i) {
                if (i > 0) symmetry.matrix_[first + i][first + i - 1] = 1;
                symmetry.matrix_[first + i][first + degree(block) - 1] = -block[i];
            }
            first += degree(block);
        }
        return symmetry;
    }

    int order() const { return order_; }

    // A point has entries up to 2^15, so this sums at most 8 terms of at most 2^25.
    Point image(const Point& v) const {
        Point w{};
        for (int i = 0; i < rank_; ++i)
            for (int j = 0; j < rank_; ++j) w[i] += matrix_[i][j] * v[j];
        return upright(w);
    }

    // Sets `orbit` to that of an upright point, if it consists of points and starts with its
    // greatest one.
    bool orbit_led_by(const Point& v, Points& orbit) const {
        orbit.assign(1, v);
        while (static_cast<int>(orbit.size()) < order_) {
            const Point w = image(orbit.back());
            if (w == v) break;
            if (w > v || !fits(rank_, w)) return false;
            orbit.push_back(w);
        }
        return true;
    }

    // Follows the change of coordinates v[i] += factor v[j], for |factor| <= 2^10. Returns false
    // if an entry gets past 2^10, and then this is of no further use. None gets to 2^31.
    bool shear(int i, int j, int factor) {
        for (int k = 0; k < rank_; ++k) matrix_[i][k] += factor * matrix_[j][k];
        for (int k = 0; k < rank_; ++k) matrix_[k][j] -= factor * matrix_[k][i];
        for (int k = 0; k < rank_; ++k)
            if (std::max(std::abs(matrix_[i][k]), std::abs(matrix_[k][j])) > 1 << 10) return false;
        return true;
    }

private:
    using Polynomial = std::vector<int>;  // The constant term comes first.

    static int degree(const Polynomial& p) { return static_cast<int>(p.size()) - 1; }

    static Polynomial product(const Polynomial& p, const Polynomial& q) {
        Polynomial result(p.size() + q.size() - 1);
        for (std::size_t i = 0; i < p.size(); ++i)
            for (std::size_t j = 0; j < q.size(); ++j) result[i + j] += p[i] * q[j];
        return result;
    }

    static Polynomial cyclotomic(int d) {
        switch (d) {
            case 1: return {-1, 1};
            case 4: return {1, 0, 1};
            case 6: return {1, -1, 1};
            case 8: return {1, 0, 0, 0, 1};
            case 12: return {1, 0, -1, 0, 1};
            default: return Polynomial(d, 1);  // A prime.
        }
    }

    int rank_, order_ = 1;
    std::array<Point, max_rank> matrix_{};  // By rows.
};

}  // namespace gdelta::local_search
