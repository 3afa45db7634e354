// A Hermite form A, which anchors one part of the search, and the columns that can join it.
//
// A column u has the anchor coordinates c = det(A) A^-1 u. By Cramer's rule c_i is the minor of A
// with u in place of column i, so the candidates are the lattice points with all |c_i| <= delta.
// The determinant is delta, except that a given matrix may have a smaller one.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <stdexcept>
#include <utility>
#include <vector>

#include "task.hpp"

namespace gdelta::hyperclique_search {

using Point = std::array<int, max_rank>;

// Numbers the columns: those of A come first, then the candidates in lexicographic order.
using ColumnId = std::int32_t;
constexpr int no_column = -1;

class Anchor {
public:
    explicit Anchor(const Task& task) : task_(task), rank_(task.rank) {}

    // `entries` holds the form column by column.
    void reset(const int* entries) {
        read_form(entries);
        coordinates_.clear();
        lattice_.clear();
        sizes_.clear();
        for (int j = 0; j < rank_; j++) {
            Point c{};
            c[j] = determinant_;
            append(c, form_[j], content(form_[j].data()));
        }
        Point c{}, u{};
        if (!task_.extends) list_candidates(rank_ - 1, is_up_to_sign(), c, u);
    }

    // For a given matrix, which leaves only these `count` of what may be too many candidates.
    void take_candidates(const int* points, int count) {
        std::vector<std::pair<Point, Point>> taken(count);
        for (auto& [c, u] : taken) {
            std::copy_n(points, rank_, u.begin());
            points += rank_;
            if (!solve(u.data(), c)) throw std::invalid_argument("a unit has a column too far out");
            const int sign = sign_of(c);
            for (int i = 0; i < rank_; i++) c[i] *= sign, u[i] *= sign;
        }
        std::sort(taken.begin(), taken.end(), [](const auto& a, const auto& b) {
            return std::lexicographical_compare(a.first.rbegin(), a.first.rend(), b.first.rbegin(),
                                                b.first.rend());
        });
        for (const auto& [c, u] : taken) append(c, u, content(u.data()));
    }

    int rank() const { return rank_; }
    int determinant() const { return determinant_; }
    int columns() const { return int(coordinates_.size()) / rank_; }
    int entry(int row, int column) const { return form_[column][row]; }
    const std::int16_t* coordinates(int id) const { return &coordinates_[id * rank_]; }
    const int* lattice_point(int id) const { return &lattice_[id * rank_]; }
    int content_of(int id) const { return sizes_[id].content; }
    // Of the coordinates. This is the key of the anchor and the column.
    int squared_length(int id) const { return sizes_[id].squared_length; }

    int content(const int* u) const {
        int divisor = 0;
        for (int i = rank_ - 1; i >= 0 && divisor != 1; i--) divisor = std::gcd(divisor, u[i]);
        return divisor;
    }

    // `is_dropped` sees each candidate under its old number.
    template <class Predicate>
    void drop_candidates(Predicate is_dropped) {
        int kept = rank_;
        for (int id = rank_; id < columns(); id++) {
            if (is_dropped(id)) continue;
            for (int i = 0; i < rank_ && kept < id; i++) {
                coordinates_[kept * rank_ + i] = coordinates(id)[i];
                lattice_[kept * rank_ + i] = lattice_point(id)[i];
            }
            sizes_[kept++] = sizes_[id];
        }
        coordinates_.resize(kept * rank_);
        lattice_.resize(kept * rank_);
        sizes_.resize(kept);
    }

    // Lists points that generate the lattice together with A, by their coordinates modulo det(A).
    void lattice_generators(std::vector<Point>& generators) const {
        generators.clear();
        for (int j = rank_ - 1; j >= 0; j--) {
            if (entry(j, j) == 1) continue;
            Point& c = generators.emplace_back();
            c[j] = determinant_ / entry(j, j);
            for (int i = j - 1; i >= 0; i--)
                c[i] = (determinant_ - tail(i, c) / entry(i, i) % determinant_) % determinant_;
        }
    }

    // Lists all lattice points modulo A, in the same way.
    void residues(const std::vector<Point>& generators, std::vector<Point>& all) const {
        all.assign(1, {});
        for (const Point& generator : generators) {
            const int j = last_non_zero(generator), count = int(all.size()) * (entry(j, j) - 1);
            for (int k = 0; k < count; k++) {
                Point sum = all[k];
                for (int i = 0; i < rank_; i++) {
                    sum[i] += generator[i];
                    if (sum[i] >= determinant_) sum[i] -= determinant_;
                }
                all.push_back(sum);
            }
        }
    }

    bool only_primitive_candidates() const { return task_.rules.primitive; }
    bool is_up_to_sign() const { return task_.points == Points::up_to_sign; }
    bool lists_candidates() const { return !task_.extends; }

    bool are_parallel(int a, int b) const {
        const std::int16_t *c = coordinates(a), *d = coordinates(b);
        int pivot = 0;
        while (c[pivot] == 0) pivot++;
        for (int i = 0; i < rank_; i++)
            if (c[i] * d[pivot] != d[i] * c[pivot]) return false;
        return true;
    }

    // Returns the column with the anchor coordinates c, up to sign if they all are, or `no_column`.
    int find(const Point& c) const {
        const int last = last_non_zero(c), sign = sign_of(c);
        if (sign * c[last] == determinant_ && is_on_axis(c)) return last;
        for (int low = rank_, high = columns(); low < high;) {
            const int middle = (low + high) / 2;
            const std::int16_t* other = coordinates(middle);
            int i = rank_ - 1;
            while (i >= 0 && other[i] == sign * c[i]) i--;
            if (i < 0) return middle;
            if (other[i] < sign * c[i]) low = middle + 1;
            else high = middle;
        }
        return no_column;
    }

    // Like `find`, for lattice coordinates of any size.
    int find_lattice_point(const int* u) const {
        Point c{};
        return solve(u, c) ? find(c) : no_column;
    }

    bool is_on_axis(const Point& c) const {
        return std::count(c.begin(), c.begin() + rank_, 0) >= rank_ - 1;
    }

private:
    struct Size {
        int content, squared_length;
    };

    void read_form(const int* entries) {
        for (int j = 0; j < rank_; j++) std::copy_n(entries + j * rank_, rank_, form_[j].begin());
        std::int64_t determinant = 1;
        bool reduced = true;
        for (int j = 0; j < rank_ && reduced; j++) {
            determinant *= entry(j, j);
            reduced = determinant >= 1 && determinant <= task_.delta;
            for (int i = 0; i < j; i++) reduced &= 0 <= entry(i, j) && entry(i, j) < entry(j, j);
            for (int i = j + 1; i < rank_; i++) reduced &= entry(i, j) == 0;
        }
        if (!reduced || (determinant < task_.delta && !task_.extends))
            throw std::invalid_argument("a unit lacks a Hermite form of determinant delta");
        determinant_ = int(determinant);
    }

    // Finds the anchor coordinates of u, unless one exceeds delta.
    bool solve(const int* u, Point& c) const {
        for (int i = rank_ - 1; i >= 0; i--) {
            const auto scaled = (std::int64_t(determinant_) * u[i] - tail(i, c)) / entry(i, i);
            if (std::abs(scaled) > task_.delta) return false;
            c[i] = int(scaled);
        }
        return true;
    }

    int last_non_zero(const Point& c) const {
        int last = rank_ - 1;
        while (last > 0 && c[last] == 0) last--;
        return last;
    }

    // The factor with which c is stored.
    int sign_of(const Point& c) const { return is_up_to_sign() && c[last_non_zero(c)] < 0 ? -1 : 1; }

    // Row i of A c, without its diagonal term.
    int tail(int i, const Point& c) const {
        int sum = 0;
        for (int j = i + 1; j < rank_; j++) sum += entry(i, j) * c[j];
        return sum;
    }

    // Back substitution in A c = delta u. Up to sign, the last non-zero c_i is kept positive.
    void list_candidates(int i, bool zero_so_far, Point& c, Point& u) {
        if (i < 0) {
            if (zero_so_far || !is_candidate(c)) return;
            const int divisor = content(u.data());
            if (divisor == 1 || !only_primitive_candidates()) append(c, u, divisor);
            return;
        }
        const int delta = task_.delta, step = delta / entry(i, i), rest = tail(i, c);
        const int lowest = zero_so_far ? 0 : -delta, reach = lowest * entry(i, i) + rest;
        u[i] = reach / delta + (reach % delta > 0);
        for (c[i] = (delta * u[i] - rest) / entry(i, i); c[i] <= delta; c[i] += step, u[i]++)
            if (c[i] != 0 || task_.kind != Kind::generic)
                list_candidates(i - 1, zero_so_far && c[i] == 0, c, u);
    }

    bool is_candidate(const Point& c) const {
        if (task_.kind != Kind::generic && is_on_axis(c)) {
            const bool in_anchor = std::count(c.begin(), c.begin() + rank_, task_.delta);
            if (in_anchor || task_.kind == Kind::simple) return false;
        }
        return task_.points != Points::affine ||
               std::accumulate(c.begin(), c.begin() + rank_, 0) == task_.delta;
    }

    void append(const Point& c, const Point& u, int content) {
        sizes_.push_back({content, std::inner_product(c.begin(), c.begin() + rank_, c.begin(), 0)});
        coordinates_.insert(coordinates_.end(), c.begin(), c.begin() + rank_);
        lattice_.insert(lattice_.end(), u.begin(), u.begin() + rank_);
    }

    const Task task_;
    const int rank_;
    int determinant_ = 0;
    std::array<Point, max_rank> form_{};
    std::vector<std::int16_t> coordinates_;
    std::vector<int> lattice_;
    std::vector<Size> sizes_;
};

}  // namespace gdelta::hyperclique_search
