// The inner loop: many determinants at once, each a dot product of two exterior products.
#pragma once

#include <cstdint>
#include <cstring>
#include <type_traits>

#include "wedges.hpp"

namespace gdelta::local_search {

constexpr int block_bytes = 64;

// One exterior product for each of a block of orbits, and what is counted for them.
template <class Lane>
struct Block {
    static constexpr int lanes = block_bytes / sizeof(Lane);

    const Lane* products;  // For each component, `lanes` values.
    const Lane* orbit_sizes;
    Lane *bad, *tight;
};

// One subset of the points of an orbit.
struct Pairing {
    int degree, components;
    int least_orbit_size;  // Smaller orbits have no such subset, and are left alone.
};

// Pairs the block with every one of `forms`. A determinant is bad if it is zero or beyond delta,
// and tight if it is delta, both up to sign. Each adds `weight` to its count.
template <int vector_bytes, int fixed_components, class Lane>
[[gnu::always_inline]] inline void count_with(const Block<Lane>& block, const Wedges<Lane>& forms,
                                              const Pairing& pairing, Lane delta, Lane weight) {
    using SignedLane = std::make_signed_t<Lane>;
    typedef Lane Vector __attribute__((vector_size(vector_bytes)));
    typedef SignedLane Signed __attribute__((vector_size(vector_bytes)));
    constexpr int lanes = vector_bytes / sizeof(Lane), parts = block_bytes / vector_bytes;
    constexpr Lane top_bit = Lane(1) << (8 * sizeof(Lane) - 1);
    const int components = fixed_components ? fixed_components : pairing.components;
    const Vector limit = Vector{} + delta, shift = Vector{} + Lane(top_bit - 1);
    const Lane* const values = forms.component(0);
    const std::size_t stride = forms.stride();

    Vector bad[parts] = {}, tight[parts] = {}, loaded;
    for (int f = 0, end = forms.size(); f < end; ++f) {
        Vector sums[parts] = {};
        for (int c = 0; c < components; ++c) {
            const Lane factor = values[c * stride + f];
            for (int p = 0; p < parts; ++p) {
                std::memcpy(&loaded, block.products + (c * parts + p) * lanes, sizeof loaded);
                sums[p] += loaded * factor;
            }
        }
        for (int p = 0; p < parts; ++p) {
            const Signed plus = Signed(sums[p]), minus = Signed(-sums[p]);
            const Vector size = Vector(plus > minus ? plus : minus);
            // The shift takes 1 to the least signed value, and 0 to the greatest.
            bad[p] -= Vector(Signed(size + shift) > Signed(limit + shift));
            tight[p] -= Vector(size == limit);
        }
    }
    for (int p = 0; p < parts; ++p) {
        std::memcpy(&loaded, block.orbit_sizes + p * lanes, sizeof loaded);
        const Vector least = Vector{} + Lane(pairing.least_orbit_size);
        const Vector weights = Vector(Signed(loaded) >= Signed(least)) & weight;
        std::memcpy(&loaded, block.bad + p * lanes, sizeof loaded);
        loaded += weights * bad[p];
        std::memcpy(block.bad + p * lanes, &loaded, sizeof loaded);
        std::memcpy(&loaded, block.tight + p * lanes, sizeof loaded);
        loaded += weights * tight[p];
        std::memcpy(block.tight + p * lanes, &loaded, sizeof loaded);
    }
}

template <int vector_bytes, class Lane>
[[gnu::always_inline]] inline void count_unrolled(const Block<Lane>& block,
                                                  const Wedges<Lane>& forms,
                                                  const Pairing& pairing, Lane delta, Lane weight) {
    switch (pairing.components) {
        case 3: return count_with<vector_bytes, 3>(block, forms, pairing, delta, weight);
        case 4: return count_with<vector_bytes, 4>(block, forms, pairing, delta, weight);
        case 5: return count_with<vector_bytes, 5>(block, forms, pairing, delta, weight);
        default: return count_with<vector_bytes, 0>(block, forms, pairing, delta, weight);
    }
}

template <class Lane>
void count_portable(const Block<Lane>& block, const Wedges<Lane>& forms, const Pairing& pairing,
                    Lane delta, Lane weight) {
    count_unrolled<16>(block, forms, pairing, delta, weight);
}

#if defined(__x86_64__)
template <class Lane>
[[gnu::target("avx2")]] void count_avx2(const Block<Lane>& block, const Wedges<Lane>& forms,
                                        const Pairing& pairing, Lane delta, Lane weight) {
    count_unrolled<32>(block, forms, pairing, delta, weight);
}
#endif

// Every path gives the same counts.
template <class Lane>
auto fastest_count() {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2")) return &count_avx2<Lane>;
#endif
    return &count_portable<Lane>;
}

}  // namespace gdelta::local_search
