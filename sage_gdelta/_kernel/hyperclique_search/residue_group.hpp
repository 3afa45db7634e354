// A subgroup of order delta in (Z / delta)^r, built from generators.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>

namespace gdelta::hyperclique_search {

class ResidueGroup {
public:
    static constexpr int max_delta = 256, max_rank = 8;

    // Entries lie between 0 and delta - 1, and unused lanes are 0.
    typedef std::int16_t Residue __attribute__((vector_size(2 * max_rank)));

    explicit ResidueGroup(int delta) : delta_(delta), modulus_(Residue{} + std::int16_t(delta)) {}

    void make_trivial() { size_ = 1; }
    bool is_complete() const { return size_ == delta_; }

    // Adds the cosets of the multiples of `generator`, until one is in the group already.
    void extend(Residue generator) {
        const int order = size_;
        for (int coset = 0; !is_complete(); coset += order) {
            const Halves next = halves(plus(elements_[coset], generator));
            for (int k = 0; k < order; k++) {
                const Halves old = halves(elements_[k]);
                if (old[0] == next[0] && old[1] == next[1]) return;
            }
            for (int k = 0; k < order; k++)
                elements_[size_ + k] = plus(elements_[coset + k], generator);
            size_ += order;
        }
    }

    // Is large if some elements are short. Signed permutations of the lanes do not change it.
    std::int64_t energy() const {
        std::int64_t sum = 0;
        for (int k = 1; k < size_; k++) sum += (1u << 30) / squared_length(elements_[k]);
        return sum;
    }

private:
    using Halves = std::array<std::uint64_t, 2>;

    static Halves halves(Residue x) {
        Halves words;
        std::memcpy(words.data(), &x, sizeof x);
        return words;
    }

    Residue plus(Residue x, Residue y) const { return x + y - (modulus_ & (x + y >= modulus_)); }

    std::uint32_t squared_length(Residue x) const {
        const Residue shortest = x - (modulus_ & (x + x > modulus_));
        // Each square is at most 2^14, so sums of two stay in their lanes.
        const Halves squares = halves(shortest * shortest);
        constexpr std::uint64_t even_lanes = 0x0000FFFF0000FFFF;
        const std::uint64_t four = squares[0] + squares[1];
        const std::uint64_t two = (four & even_lanes) + (four >> 16 & even_lanes);
        return std::uint32_t(two + (two >> 32));
    }

    const int delta_;
    const Residue modulus_;
    Residue elements_[max_delta] = {};
    int size_ = 1;
};

}  // namespace gdelta::hyperclique_search
