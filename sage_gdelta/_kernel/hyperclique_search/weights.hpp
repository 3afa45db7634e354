// Looks for good weights of a cover. Nothing here decides anything: see cover_check.hpp.
//
// The best weights solve a linear program. Its dual gives each vertex a share between 0 and 1, and
// maximises their sum while no set is loaded beyond its capacity. The method is the primal-dual
// iteration of Chambolle and Pock, in 16-bit fixed point.
#pragma once

#include "cover.hpp"
#include "incidence.hpp"

namespace gdelta::hyperclique_search {
namespace {

class WeightFinder {
public:
    explicit WeightFinder(Effort& effort) : effort_(effort) {}

    // Must follow each change to the sets of `cover`.
    void load(Cover& cover) {
        cover.load_number = ++load_number_;
        vertices_ = cover.vertices;
        sets_ = cover.sets;
        cover.make_room(0);
        for (auto* values : {&coverage_, &demands_, &share_steps_, &ahead_})
            values->assign(whole_tiles(vertices_), 0);
        for (auto* values : {&weight_steps_, &best_weights_}) values->assign(whole_tiles(sets_), 0);
        over_sets_.assign(cover.members.data(), cover.words, sets_, vertices_);
        over_vertices_.assign_transposed(cover.members.data(), cover.words, vertices_, sets_);
        choose_steps(cover);
        effort_.spend(cost::loading(sets_, vertices_));
    }

    bool has_loaded(const Cover& cover) const { return cover.load_number == load_number_; }

    // Stops early once the bound seems to be below `wanted`.
    void improve(Cover& cover, const Word* alive, int iterations, int wanted) {
        for (int v = 0; v < vertices_; v += Narrow::lanes) {
            const Signed is_alive = Signed(Narrow::spread(alive[v / 64] >> v % 64));
            put(demands_, v, is_alive & full_weight);
            put(cover.shares, v, is_alive & at(cover.shares, v));
        }
        int best = std::numeric_limits<int>::max();
        for (int k = 0; k < iterations && best >= wanted * full_weight; k++) {
            effort_.spend(cost::iteration(sets_, vertices_));
            const int bound = move_shares(cover);
            if (bound < best) {
                best = bound;
                std::copy_n(cover.weights.data(), sets_, best_weights_.data());
            }
            move_weights(cover);
        }
    }

    const std::int16_t* best_weights() const { return best_weights_.data(); }

private:
    using Signed = Narrow::Signed;

    static Signed at(const std::vector<std::int16_t>& values, int first) {
        return Signed(Narrow::load(values.data() + first));
    }
    static void put(std::vector<std::int16_t>& values, int first, Signed vector) {
        Narrow::store(values.data() + first, Narrow::Unsigned(vector));
    }
    static Signed positive_part(Signed x) { return x > 0 ? x : Signed{}; }
    static Signed up_to_full(Signed x) {
        const Signed full = Signed(Narrow::repeat(full_weight));
        return positive_part(x < full ? x : full);
    }
    static Wide::Unsigned sums_of_pairs(Narrow::Unsigned x) {
        return (Wide::Unsigned(x) & 0xFFFF) + (Wide::Unsigned(x) >> 16);
    }

    // By Schur's test, the steps p / (M^T q) for shares and q / (M p) for weights are stable for
    // any positive p and q. They are best if p and q are large where the guess is.
    void choose_steps(Cover& cover) {
        const int share_offset = tuning::share_offset(cover.total_share() / (vertices_ + 1));
        for (int v = 0; v < vertices_; v++) share_steps_[v] = (cover.shares[v] + share_offset) / 4;
        for (int s = 0; s < sets_; s++)
            weight_steps_[s] = (cover.weights[s] + tuning::weight_offset) / 4;
        over_sets_.multiply(weight_steps_.data(), coverage_.data());
        over_vertices_.multiply(share_steps_.data(), cover.loads.data());
        divide(share_steps_.data(), coverage_.data(), vertices_, tuning::share_gain);
        divide(weight_steps_.data(), cover.loads.data(), sets_, tuning::weight_gain);
    }

    // With no sum of floats here that a compiler could fuse, every machine rounds alike.
    static void divide(std::int16_t* steps, const std::int16_t* divisors, int count, float factor) {
        for (int k = 0; k < whole_tiles(count); k++) {
            const int step = int(float(steps[k]) * (factor * 32768) / float(divisors[k] + 1));
            steps[k] = std::int16_t(std::min(step, 32767));
        }
    }

    // A share grows while its vertex is covered too lightly. Returns the bound of the weights.
    int move_shares(Cover& cover) {
        over_sets_.multiply(cover.weights.data(), coverage_.data());
        Wide::Unsigned bound{};
        for (int v = 0; v < vertices_; v += Narrow::lanes) {
            const Signed lack = at(demands_, v) - at(coverage_, v), old = at(cover.shares, v);
            const Signed share = up_to_full(old + times_fraction(lack, at(share_steps_, v)));
            put(cover.shares, v, share);
            put(ahead_, v, positive_part(share + share - old));
            bound += sums_of_pairs(Narrow::Unsigned(positive_part(lack)));
        }
        for (int s = 0; s < sets_; s += Narrow::lanes)
            bound += sums_of_pairs(Narrow::Unsigned(at(cover.weights, s)) *
                                   Narrow::Unsigned(at(cover.capacities, s)));
        int total = 0;
        for (int k = 0; k < Wide::lanes; k++) total += bound[k];
        return total;
    }

    // A weight grows while its set is loaded beyond its capacity.
    void move_weights(Cover& cover) {
        over_vertices_.multiply(ahead_.data(), cover.loads.data());
        for (int s = 0; s < sets_; s += Narrow::lanes) {
            const Signed overload = at(cover.loads, s) - at(cover.capacities, s) * full_weight;
            const Signed change = times_fraction(overload, at(weight_steps_, s));
            put(cover.weights, s, up_to_full(at(cover.weights, s) + change));
        }
    }

    Effort& effort_;
    std::int64_t load_number_ = 0;
    int vertices_ = 0, sets_ = 0;
    Incidence over_sets_, over_vertices_;
    // For each vertex. `ahead_` is where its share would be after a second equal step.
    std::vector<std::int16_t> coverage_, demands_, share_steps_, ahead_;
    std::vector<std::int16_t> weight_steps_, best_weights_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
