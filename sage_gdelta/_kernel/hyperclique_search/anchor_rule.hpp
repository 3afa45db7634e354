// A matrix may have many bases of determinant delta. It is left to the lightest of them, so the
// search from one anchor can forbid all bases that are lighter. Where the largest contents tie, the
// energy decides, or else the key, which top_bases.hpp applies.
//
// Saved units rely on this order. A change to it needs a new version of the rules.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <vector>

#include "anchor.hpp"
#include "residue_group.hpp"

namespace gdelta::hyperclique_search {

class AnchorRule {
public:
    AnchorRule(const Task& task, Anchor& anchor)
        : anchor_(anchor),
          delta_(task.delta),
          rank_(task.rank),
          is_on_(task.rules.anchor),
          keeps_rejected_(task.keeps_rejected()),
          uses_energy_(task.rules.beyond_proofs && !task.rules.key &&
                       task.delta <= ResidueGroup::max_delta &&
                       task.rank <= ResidueGroup::max_rank),
          group_(task.delta) {}

    // Must follow each reset of the anchor. Drops the candidates that alone give a lighter basis,
    // unless the search keeps what it rejects.
    void apply() {
        largest_content_ = 1;
        for (int j = 0; j < rank_; j++) {
            contents_[j] = anchor_.content_of(j);
            largest_content_ = std::max(largest_content_, contents_[j]);
        }
        light_limit_ = delta_ - GDELTA_FAULT("anchor/limit");
        if (!is_on_) return;
        anchor_.lattice_generators(generators_);
        own_energy_ = energy({});
        if (keeps_rejected_) return;
        anchor_.drop_candidates([this](int id) { return forbids_candidate(id); });
        if (anchor_is_primitive()) return;
        // The limit of a minor must not depend on the candidates in it.
        for (int id = rank_; id < anchor_.columns(); id++)
            if (anchor_.content_of(id) >= largest_content_) return;
        light_limit_ = delta_ - 1;
    }

    bool anchor_is_primitive() const { return largest_content_ == 1; }

    // A minor without a heavy column is at most `light_limit()`.
    bool is_heavy(int id) const { return id < rank_ && contents_[id] == largest_content_; }
    int light_limit() const { return light_limit_; }

    // Whether `id` gives a lighter basis, in exchange for one column of the anchor.
    bool forbids_candidate(int id) {
        for (int i = 0; i < rank_ && is_on_; i++)
            if (std::abs(anchor_.coordinates(id)[i]) == delta_ && is_lighter({{i, id}}))
                return true;
        return false;
    }

    // Whether a and b give a lighter basis, in exchange for two columns of the anchor.
    bool forbids_pair(int a, int b) {
        const std::int16_t *c = anchor_.coordinates(a), *d = anchor_.coordinates(b);
        for (int i = 1; i < rank_; i++)
            for (int j = 0; j < i; j++)
                if (std::abs(c[i] * d[j] - c[j] * d[i]) == delta_ * delta_ &&
                    is_lighter({{i, a}, {j, b}}))
                    return true;
        return false;
    }

private:
    // The column `id` takes the place of the anchor's column at `position`.
    struct Exchange {
        int position, id;
    };
    // A basis of determinant +-delta, by the at most two exchanges that turn the anchor into it.
    using Basis = std::initializer_list<Exchange>;
    // The coordinates of a lattice point in a basis, times delta, modulo delta.
    using Residue = ResidueGroup::Residue;

    bool is_lighter(Basis basis) {
        std::array<int, max_rank> contents = contents_;
        for (const Exchange exchange : basis)
            contents[exchange.position] = anchor_.content_of(exchange.id);
        const int largest = *std::max_element(contents.begin(), contents.begin() + rank_);
        if (largest != largest_content_)
            return largest < largest_content_ || GDELTA_FAULT("anchor");
        return energy(basis) > own_energy_;
    }

    // Depends only on the class of the basis. Classes of high energy are the easy ones. For sizes
    // where no search can finish anyway, all energies count as equal.
    std::int64_t energy(Basis basis) {
        if (!uses_energy_) return 0;
        // With the basis, these generators and the columns that it replaces span the lattice.
        group_.make_trivial();
        for (const Point& generator : generators_) group_.extend(residue(generator, basis));
        for (const Exchange exchange : basis) {
            if (group_.is_complete()) break;
            Point replaced{};
            replaced[exchange.position] = delta_;
            group_.extend(residue(replaced, basis));
        }
        return group_.energy();
    }

    // For the point with the anchor coordinates x.
    Residue residue(Point x, Basis basis) const {
        if (basis.size() == 1) x = after_exchange(x, basis.begin()[0]);
        if (basis.size() == 2) x = after_exchanges(x, basis.begin()[0], basis.begin()[1]);
        Residue result{};
        for (int k = 0; k < rank_; k++) result[k] = std::int16_t(x[k] % delta_);
        return result + ((result < 0) & std::int16_t(delta_));
    }

    // These two give the coordinates in the new basis, by Cramer's rule. All divisions are exact.
    Point after_exchange(Point x, Exchange exchange) const {
        const std::int16_t* a = anchor_.coordinates(exchange.id);
        const int s = x[exchange.position] * delta_ / a[exchange.position];
        for (int k = 0; k < rank_; k++) x[k] -= s * a[k] / delta_;
        x[exchange.position] = s;
        return x;
    }

    Point after_exchanges(Point x, Exchange first, Exchange second) const {
        const std::int16_t *a = anchor_.coordinates(first.id), *b = anchor_.coordinates(second.id);
        const int i = first.position, j = second.position;
        const int divisor = (a[i] * b[j] - a[j] * b[i]) / delta_;
        const int s = (x[i] * b[j] - x[j] * b[i]) / divisor;
        const int t = (a[i] * x[j] - a[j] * x[i]) / divisor;
        for (int k = 0; k < rank_; k++) x[k] -= (s * a[k] + t * b[k]) / delta_;
        x[i] = s;
        x[j] = t;
        return x;
    }

    Anchor& anchor_;
    const int delta_, rank_;
    const bool is_on_, keeps_rejected_, uses_energy_;
    std::array<int, max_rank> contents_{};
    int largest_content_ = 1;
    int light_limit_ = 0;
    std::int64_t own_energy_ = 0;
    std::vector<Point> generators_;
    ResidueGroup group_;
};

}  // namespace gdelta::hyperclique_search
