// One row of a step of Bareiss's elimination.
#pragma once

#include "bit_set.hpp"

namespace gdelta::hyperclique_search {
namespace {

// Modulo 2^bits.
inline std::uint32_t inverse_of_odd(std::uint32_t odd, int bits) {
    std::uint32_t inverse = (3 * odd) ^ 2;  // right in 5 bits, which Newton's steps double
    for (int right = 5; right < bits; right *= 2) inverse *= 2 - odd * inverse;
    return inverse;
}

// An exact division is a shift and a modular inverse.
template <class Lane>
class ExactDivisor {
public:
    using V = Vectors<Lane>;

    explicit ExactDivisor(int divisor)
        : shift_(__builtin_ctz(divisor)),
          inverse_(inverse_of_odd(divisor >> shift_, 8 * sizeof(Lane))) {}

    typename V::Unsigned quotient(typename V::Unsigned x) const {
        return typename V::Unsigned(typename V::Signed(x) >> shift_) * V::repeat(inverse_);
    }

private:
    int shift_;
    std::uint32_t inverse_;
};

// target = (a x - b y) / divisor.
template <class Lane>
void combine(Lane* target, int a, const Lane* x, int b, const Lane* y, ExactDivisor<Lane> divisor,
             int lanes) {
    using V = Vectors<Lane>;
    for (int k = 0; k < lanes; k += V::lanes)
        V::store(target + k,
                 divisor.quotient(V::repeat(a) * V::load(x + k) - V::repeat(b) * V::load(y + k)));
}

}  // namespace
}  // namespace gdelta::hyperclique_search
