// An upper bound on the columns in a box, from the constraints along a forest (Lemma 6).
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "box.hpp"

namespace gdelta::rank_two {

// Entry x says whether x is coprime to `row`, for 0 <= x < row.
inline std::vector<char> coprime_residues(int row) {
    std::vector<char> coprime(row, 1);
    for (int divisor = 2; divisor <= row; ++divisor)
        if (row % divisor == 0)
            for (int x = 0; x < row; x += divisor) coprime[x] = 0;
    return coprime;
}

class Relaxation {
public:
    // Serves every box inside `outer`. Without the staircase it keeps no constraint at all.
    Relaxation(int delta, const Box& outer, bool staircase)
        : delta_(delta), scores_(outer.total_length()), best_(outer.ends()) {
        gains_.reserve(scores_.size());
        std::vector<int> totients{0};
        for (int row = 1; row <= outer.height(); ++row) {
            const std::vector<char> coprime = coprime_residues(row);
            totients.push_back(static_cast<int>(std::count(coprime.begin(), coprime.end(), 1)));
            for (End end : {left_end(row), right_end(row)})
                add_gains(outer[end], coprime, totients[row]);
        }
        if (staircase) {
            link_staircase(totients);
        } else {
            for (End end = 0; end < outer.ends(); ++end) roots_.push_back(end);
        }
    }

    // The largest size of a point of the non-empty `box` that meets the constraints kept,
    // or a negative number if there is none.
    std::int64_t maximize(const Box& box) {
        for (End end = 0; end < box.ends(); ++end) {
            const int first = origins_[end] + box[end].low;
            std::copy_n(gains_.begin() + first, box[end].size(), scores_.begin() + first);
        }
        for (const Link& link : links_) eliminate(box, link);
        std::int64_t size = 2;  // the columns (1, 0) and (0, 1), which the gains leave out
        for (End root : roots_) {
            best_[root] = best_reach(root, box[root]);
            size += score(root, best_[root]);
        }
        return size;
    }

    // A point that attains the last maximum, which must not have been negative.
    const Reaches& maximizer(const Box& box) {
        for (auto link = links_.rbegin(); link != links_.rend(); ++link) {
            Range allowed = box[link->child];
            allowed.high = std::min(
                allowed.high, max_reach(delta_, link->child, link->parent, best_[link->parent]));
            best_[link->child] = best_reach(link->child, allowed);
        }
        return best_;
    }

private:
    struct Link {
        End child, parent;
    };

    // Outweighs any sum of gains, and one such term for each end cannot overflow.
    static constexpr std::int64_t impossible = -(std::int64_t{1} << 40);

    int delta_;
    std::vector<int> origins_;  // reach x of an end has the index origins_[end] + x
    std::vector<int> gains_;    // F_i(x): the integers in (0, x] coprime to the row, with sign
    std::vector<std::int64_t> scores_;  // the gain, plus the best that the subtree can add
    std::vector<Link> links_;           // children come before their parents
    std::vector<End> roots_;
    Reaches best_;

    std::int64_t& score(End end, int reach) { return scores_[origins_[end] + reach]; }

    void add_gains(Range range, const std::vector<char>& coprime, int totient) {
        const int row = static_cast<int>(coprime.size());
        const int periods = floor_div(range.low, row);
        int residue = range.low - periods * row;
        int gain = periods * totient;
        for (int x = 1; x <= residue; ++x) gain += coprime[x];
        origins_.push_back(static_cast<int>(gains_.size()) - range.low);
        for (int reach = range.low; reach <= range.high; ++reach) {
            gains_.push_back(gain);
            if (++residue == row) residue = 0;
            gain += coprime[residue];
        }
    }

    // Pairs low right ends with high left ends, by the north-west corner rule on the totients.
    // Any tree is sound; this one holds the constraints that bind in the linear program.
    void link_staircase(const std::vector<int>& totients) {
        const int height = static_cast<int>(totients.size()) - 1;
        int right = 1, left = height;
        int surplus = totients[right] - totients[left];
        while (left >= 1) {
            if (right < height && (left == 1 || surplus <= 0)) {
                links_.push_back({right_end(right), left_end(left)});
                surplus += totients[++right];
            } else {
                links_.push_back({left_end(left), right_end(right)});
                surplus -= totients[--left];
            }
        }
        roots_.push_back(right_end(height));
    }

    // Adds to each score of the parent the best score of the child that it allows.
    void eliminate(const Box& box, Link link) {
        const Range child = box[link.child], parent = box[link.parent];
        std::int64_t best = impossible;
        int next = child.low;
        for (int reach = parent.high; reach >= parent.low; --reach) {
            while (next <= child.high && minor_of(link.child, next, link.parent, reach) <= delta_)
                best = std::max(best, score(link.child, next++));
            score(link.parent, reach) += best;
        }
    }

    // Ties go to the longest reach, which is the likeliest to give a minor equal to delta.
    int best_reach(End end, Range range) {
        int best = range.high;
        for (int reach = range.high - 1; reach >= range.low; --reach)
            if (score(end, reach) > score(end, best)) best = reach;
        return best;
    }
};

}  // namespace gdelta::rank_two
