// Branch and bound over the bases of (I, tableau). It only rules minors out: each basis that may
// reach the target goes to the caller, who computes its minor exactly and may raise the target.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "node.hpp"

namespace gdelta::largest_minor {

class Search {
public:
    Search(const std::vector<double>& tableau, std::size_t rank)
        : path_(rank), chosen_(rank), trial_(tableau, rank) {
        path_[0] = trial_;
        log_of_all_bases_ = log_of_bases(trial_);
    }

    // Returns the next such basis, or nothing if none is left or work() has reached the limit.
    std::vector<std::size_t> advance(double target, std::uint64_t work_limit) {
        while (depth_ > 0 && work_ < work_limit) {
            if (trial_rounds_ > 0) {
                find_first_weights();
                continue;
            }
            Node& node = path_[depth_ - 1];
            if (!survives(node, target)) {
                --depth_;
                continue;
            }
            const std::size_t column = node.favourite();
            chosen_[depth_ - 1] = node.label(column);
            if (node.rank() > 1) path_[depth_++].contract(node, column);
            node.remove(column);
            if (node.rank() == 1) return chosen_;
        }
        return {};
    }

    // At least the minor of every basis that has been neither returned nor ruled out.
    double bound() const {
        double largest = 0;
        for (std::size_t d = 0; d < depth_; ++d) largest = std::max(largest, path_[d].bound());
        return std::min(largest, trial_.bound());
    }

    double fraction_done() const {
        double left = 0;
        for (std::size_t d = 0; d < depth_; ++d)
            if (path_[d].width() >= path_[d].rank())
                left += std::exp(log_of_bases(path_[d]) - log_of_all_bases_);
        return std::max(0., 1 - left);
    }

    // In steps of about a nanosecond.
    std::uint64_t work() const { return work_; }

private:
    static constexpr int kTrialRounds = 60;
    static constexpr int kRoundsPerNode = 2;

    static double log_of_bases(const Node& node) {
        double sum = 0;
        for (std::size_t i = 0; i < node.rank(); ++i)
            sum += std::log(static_cast<double>(node.width() - i) / (i + 1));
        return sum;
    }

    bool tighten(Node& node, double target) {
        work_ += 100 + node.width() * (20 + node.rank() * (node.rank() + 8) / 3);
        return node.tighten(target, whitening_);
    }

    // On a copy, since the first bounds are large, and their slack would stay for good.
    void find_first_weights() {
        tighten(trial_, 0);
        if (--trial_rounds_ == 0) path_[0].take_weights(trial_);
    }

    bool survives(Node& node, double target) {
        for (int round = 0; round < kRoundsPerNode; ++round)
            if (!tighten(node, target)) return false;
        return true;
    }

    std::vector<Node> path_;  // The first depth_ nodes share the open bases between them.
    std::vector<std::size_t> chosen_;
    std::size_t depth_ = 1;
    Node trial_;
    int trial_rounds_ = kTrialRounds;
    Whitening whitening_;
    double log_of_all_bases_;
    std::uint64_t work_ = 0;
};

}  // namespace gdelta::largest_minor
