// Orbits to choose from, the chosen ones, and the bad minors that each orbit has with those.
#pragma once

#include <algorithm>
#include <vector>

#include "basics.hpp"
#include "counting.hpp"
#include "symmetry.hpp"
#include "wedges.hpp"

namespace gdelta::local_search {

// The chosen columns are invariant under the symmetry. So of the minors that involve an orbit, it
// is enough to count those with its first point: that point, k - 1 others of the orbit, and r - k
// chosen columns. Minors and counts wrap at the size of a Lane, so they are only a guide.
template <class Lane>
class Pool {
public:
    Pool(const Algebra& algebra, int delta, Budget& budget)
        : algebra_(algebra), delta_(delta), budget_(budget), products_(algebra) {}

    // Empties the pool, for orbits of at most this size.
    void reset(int largest_orbit) {
        largest_orbit_ = largest_orbit;
        slots_ = 0;
        pairings_.clear();
        // In colexicographic order, the subsets of smaller orbits come first.
        for (int k = 1; k < algebra_.rank(); ++k)
            for (int least = k, count = 0; least <= largest_orbit; ++least)
                for (; count < binomial(least - 1, k - 1); ++count) {
                    pairings_.push_back({k, algebra_.components(k), least});
                    slots_ += algebra_.components(k);
                }
        for (auto* list : {&own_products_, &sizes_, &bad_, &tight_}) list->clear();
        points_.clear();
        first_point_.clear();
        chosen_.clear();
        columns_.clear();
    }

    // Adds an orbit, unless it has a bad minor of its own. Nothing may be chosen yet.
    bool offer(const Points& orbit) {
        const int rank = algebra_.rank(), orbit_size = static_cast<int>(orbit.size());
        others_.assign(orbit.begin() + 1, orbit.end());
        const int highest = std::min(orbit_size, rank);
        budget_.spend(30 + 2 * slots_ + products_.assign(orbit[0], others_, 1, highest));
        Lane tight = 0;
        for (int i = 0; highest == rank && i < products_.of_degree(rank).size(); ++i) {
            const Lane minor = products_.of_degree(rank).component(0)[i];
            const Lane magnitude = std::min(minor, Lane(-minor));
            if (magnitude == 0 || magnitude > Lane(delta_)) return false;
            tight += magnitude == Lane(delta_);
        }
        const int index = size(), lane = index % lanes;
        if (lane == 0) {
            own_products_.resize(own_products_.size() + slots_ * lanes);
            for (auto* list : {&sizes_, &bad_, &tight_}) list->resize(index + lanes);
        }
        Lane* slot = &own_products_[(index - lane) * slots_ + lane];
        for (int k = 1; k <= std::min(highest, rank - 1); ++k) {
            const Wedges<Lane>& own = products_.of_degree(k);
            const int components = algebra_.components(k);
            for (int c = 0; c < components; ++c)
                for (int i = 0; i < own.size(); ++i) {
                    const Lane value = own.component(c)[i];
                    slot[((i + 1) * components - 1 - c) * lanes] =
                        algebra_.sign(k, c) > 0 ? value : Lane(-value);
                }
            slot += binomial(largest_orbit_ - 1, k - 1) * components * lanes;
        }
        sizes_[index] = Lane(orbit_size);
        tight_[index] = tight;
        first_point_.push_back(static_cast<int>(points_.size()));
        points_.insert(points_.end(), orbit.begin(), orbit.end());
        return true;
    }

    int size() const { return static_cast<int>(first_point_.size()); }
    int orbit_size(int orbit) const { return sizes_[orbit]; }
    const std::vector<int>& chosen() const { return chosen_; }
    const Points& columns() const { return columns_; }

    Lane bad(int orbit) const { return bad_[orbit]; }
    Lane tight(int orbit) const { return tight_[orbit]; }

    Lane bad_if_chosen(int orbit) const { return Lane(bad_[orbit] - repeats_[sizes_[orbit]]); }

    // If the budget runs out in one of these two, the counts mean nothing.
    void choose(int orbit) {
        for (int i = 0; i < orbit_size(orbit); ++i) {
            const Point& column = points_[first_point_[orbit] + i];
            count(column, 1);
            columns_.push_back(column);
        }
        chosen_.push_back(orbit);
        count_repeats();
    }

    void drop(int orbit) {
        for (int i = 0; i < orbit_size(orbit); ++i) {
            const Point& column = points_[first_point_[orbit] + i];
            columns_.erase(std::find(columns_.begin(), columns_.end(), column));
            count(column, -1);
        }
        chosen_.erase(std::find(chosen_.begin(), chosen_.end(), orbit));
        count_repeats();
    }

private:
    static constexpr int lanes = Block<Lane>::lanes;

    // Counts the minors with `column` and any of the other chosen columns.
    void count(const Point& column, int weight) {
        if (budget_.is_spent()) return;
        const int rank = algebra_.rank(), most = std::min(largest_orbit_, rank - 1);
        budget_.spend(50 + products_.assign(column, columns_, rank - most, rank - 1));
        for (int first = 0; first < size() && !budget_.is_spent(); first += lanes) {
            Block<Lane> block{&own_products_[first * slots_], &sizes_[first], &bad_[first],
                              &tight_[first]};
            for (const Pairing& pairing : pairings_) {
                const Wedges<Lane>& forms = products_.of_degree(rank - pairing.degree);
                count_(block, forms, pairing, Lane(delta_), Lane(weight));
                block.products += pairing.components * lanes;
                budget_.spend(12 + forms.size() * (pairing.components + 4) / 3);
            }
        }
    }

    // The count of a chosen orbit includes the determinants that hold one of its columns twice.
    void count_repeats() {
        const int rank = algebra_.rank(), n = static_cast<int>(columns_.size());
        repeats_.fill(0);
        for (const Pairing& pairing : pairings_) {
            const int k = pairing.degree;
            const std::int64_t repeats = binomial(n, rank - k) - binomial(n - k, rank - k);
            for (int size = pairing.least_orbit_size; size <= largest_orbit_; ++size)
                repeats_[size] += Lane(repeats);
        }
        budget_.spend(20 * pairings_.size());
    }

    const Algebra& algebra_;
    const int delta_;
    Budget& budget_;
    const decltype(fastest_count<Lane>()) count_ = fastest_count<Lane>();
    ProductsWithColumn<Lane> products_;
    Points others_;

    int largest_orbit_ = 1;
    std::int64_t slots_ = 0;  // The components of all the products within one orbit.
    std::vector<Pairing> pairings_;
    std::vector<Lane> own_products_, sizes_, bad_, tight_;
    Points points_;
    std::vector<int> first_point_;

    std::vector<int> chosen_;
    Points columns_;
    std::array<Lane, Symmetry::max_order + 1> repeats_{};  // By the size of the orbit.
};

}  // namespace gdelta::local_search
