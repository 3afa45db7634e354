// The lattice points in an ellipsoid that has the shape of a given cloud of points.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <optional>

#include "basics.hpp"
#include "symmetry.hpp"

namespace gdelta::local_search {

constexpr int max_cloud_entry = 1 << 24;

// A cloud is like a list of points, but may have larger entries. Its rows have inner products of
// at most 2^12 2^24 2^24 = 2^60.
inline bool is_cloud(int rank, const Points& points) {
    const auto is_small = [](int x) { return -max_cloud_entry <= x && x <= max_cloud_entry; };
    return static_cast<int>(points.size()) <= max_columns(rank) &&
           std::all_of(points.begin(), points.end(),
                       [&](const Point& v) { return std::all_of(v.begin(), v.end(), is_small); });
}

using Gram = std::array<std::array<std::int64_t, max_rank>, max_rank>;

inline Gram gram_of_rows(int rank, const Points& cloud) {
    Gram gram{};
    for (const Point& v : cloud)
        for (int i = 0; i < rank; ++i)
            for (int j = 0; j < rank; ++j) gram[i][j] += std::int64_t{v[i]} * v[j];
    return gram;
}

// Shortens the rows of the cloud against each other, and takes the symmetry along.
// Returns whether the cloud then consists of points, with entries up to `max_entry`.
inline bool reduce(int rank, Points& cloud, Symmetry& symmetry, Budget& budget) {
    for (;;) {
        if (budget.is_spent()) return false;
        budget.spend(100 + rank * rank * cloud.size());
        const Gram gram = gram_of_rows(rank, cloud);
        // Only the pair that gains most, since the Gram matrix is then out of date.
        int row = 0, other = 0;
        std::int64_t factor = 0, gain = 0;
        for (int i = 0; i < rank; ++i)
            for (int j = 0; j < rank; ++j) {
                if (gram[j][j] == 0) return false;
                if (i == j || 2 * std::abs(gram[i][j]) <= gram[j][j]) continue;
                const std::int64_t size =
                    std::min<std::int64_t>((2 * std::abs(gram[i][j]) / gram[j][j] + 1) / 2, 1024);
                const std::int64_t saved = size * (2 * std::abs(gram[i][j]) - size * gram[j][j]);
                if (saved > gain)
                    gain = saved, row = i, other = j, factor = gram[i][j] > 0 ? -size : size;
            }
        if (gain == 0) break;
        for (Point& v : cloud) {
            const std::int64_t entry = v[row] + factor * v[other];
            if (std::abs(entry) > max_cloud_entry) return false;
            v[row] = static_cast<int>(entry);
        }
        if (!symmetry.shear(row, other, static_cast<int>(factor))) return false;
    }
    return std::all_of(cloud.begin(), cloud.end(), [&](const Point& v) { return fits(rank, v); });
}

// The points C y with |y| <= 1, for a lower triangular C. Both are held in fixed point. Rounding
// only changes which points the search gets to choose from.
class Ellipsoid {
public:
    // Proportional to the cloud's ellipsoid of inertia, with det C about `determinant` < 2^20.
    // There is none if the cloud is too flat. It has been reduced, so its Gram matrix is at
    // most 2^12 2^15 2^15.
    static std::optional<Ellipsoid> around(int rank, const Points& cloud, int determinant) {
        Ellipsoid result(rank);
        Gram &c = result.factor_, gram = gram_of_rows(rank, cloud);
        std::int64_t largest = 1;
        for (int i = 0; i < rank; ++i) largest = std::max(largest, gram[i][i]);
        // Cholesky's method, on entries up to 2^44. No entry of C gets past 2^22.
        const std::int64_t scale = (std::int64_t{1} << 44) / largest;
        for (int i = 0; i < rank; ++i)
            for (int j = 0; j <= i; ++j) {
                std::int64_t rest = gram[i][j] * scale;
                for (int k = 0; k < j; ++k) rest -= c[i][k] * c[j][k];
                c[i][j] = j < i ? rest / c[j][j] : square_root(rest);
                if (std::abs(c[i][j]) > 1 << 22 || (j == i && c[i][i] < 1 << 14)) return {};
            }
        // Bisect for the stretch, of at most 2^4, so that the entries stay within 2^26.
        std::int64_t stretch = 0;
        for (std::int64_t bit = one << 3; bit > 0; bit /= 2)
            if (!result.exceeds(stretch + bit, determinant)) stretch += bit;
        for (int i = 0; i < rank; ++i) {
            for (int j = 0; j <= i; ++j) c[i][j] = c[i][j] * stretch / one;
            if (c[i][i] < one / 4) return {};
        }
        return result;
    }

    // Calls `visit` on upright points of the ellipsoid: on one in `thinning`, on average.
    template <class Visit>
    void for_each_point(int thinning, Random& random, Budget& budget, Visit visit) const {
        Point v{};
        std::array<std::int64_t, max_rank> y{};
        std::int64_t skip = 0;
        const auto descend = [&](const auto& self, int i, std::int64_t room, bool is_zero) -> void {
            budget.spend(40);
            std::int64_t centre = 0;
            for (int j = 0; j < i; ++j) centre += factor_[i][j] * y[j];
            centre /= one;
            const std::int64_t reach = factor_[i][i] * square_root(room) / one;
            const bool is_last = i == rank_ - 1;
            const std::int64_t limit = max_entry(rank_);
            const std::int64_t high = std::min(floor(centre + reach), limit);
            std::int64_t x = is_zero ? is_last : std::max(-floor(reach - centre), -limit);
            if (is_last) {
                for (x += skip; x <= high; x += 1 + random.below(2 * thinning - 1)) {
                    v[i] = static_cast<int>(x);
                    visit(v);
                }
                skip = x - high - 1;
                return;
            }
            for (; x <= high && !budget.is_spent(); ++x) {
                v[i] = static_cast<int>(x);
                y[i] = (x * one - centre) * one / factor_[i][i];
                self(self, i + 1, room - y[i] * y[i], is_zero && x == 0);
            }
        };
        descend(descend, 0, one * one, true);
    }

private:
    static constexpr std::int64_t one = 1 << 16;

    explicit Ellipsoid(int rank) : rank_(rank) {}

    static std::int64_t floor(std::int64_t x) { return x / one - (x % one < 0); }

    // Rounded down, and zero for a negative number. Needs x < 2^46.
    static std::int64_t square_root(std::int64_t x) {
        std::int64_t root = 0;
        for (std::int64_t bit = x > one * one ? 1 << 22 : one; bit > 0; bit /= 2)
            root += (root + bit) * (root + bit) <= x ? bit : 0;
        return root;
    }

    bool exceeds(std::int64_t stretch, std::int64_t determinant) const {
        std::int64_t product = 1 << 8;
        for (int i = 0; i < rank_; ++i) {
            product = product * (factor_[i][i] * stretch / one) / one;
            if (product >= std::int64_t{1} << 36) return true;
        }
        return product > determinant << 8;
    }

    int rank_;
    Gram factor_{};
};

}  // namespace gdelta::local_search
