// The compiler's generic vectors, at the width of the path that is being compiled.
//
// For `Narrow` vectors, each path adds:
// - repeat_16_bytes(source): a vector of copies of these bytes;
// - look_up(tables, keys): for each byte of `keys`, that byte among the same 16 of `tables`;
// - add_saturated(x, y): min(x + y, 2^15 - 1), for x and y from 0 to that number;
// - times_fraction(x, f): x f / 2^15, rounded half up.
//
// A path with vectors of more than 16 bytes also adds:
// - dot_bytes(x, y): in each lane, the two unsigned bytes of x times the two signed bytes of y.
#pragma once

#include "shared.hpp"

#ifndef GDELTA_VECTOR_BYTES
#define GDELTA_VECTOR_BYTES 16
#endif

namespace gdelta::hyperclique_search {
namespace {

constexpr int vector_bytes = GDELTA_VECTOR_BYTES;

template <class Lane>
struct Vectors {
    typedef Lane Signed __attribute__((vector_size(vector_bytes)));
    // Unused lanes hold anything, so arithmetic is unsigned: it may wrap.
    typedef std::make_unsigned_t<Lane> Unsigned __attribute__((vector_size(vector_bytes)));

    static constexpr int lanes = vector_bytes / sizeof(Lane);
    static constexpr int per_tile = tile_lanes / lanes;

    static Unsigned load(const Lane* source) {
        Unsigned vector;
        std::memcpy(&vector, source, sizeof vector);
        return vector;
    }

    static void store(Lane* target, Unsigned value) { std::memcpy(target, &value, sizeof value); }

    static Unsigned repeat(std::int64_t value) {
        return Unsigned{} + std::make_unsigned_t<Lane>(value);
    }

    // Lane k has only bit k.
    static Unsigned lane_bits() {
        Unsigned vector{};
        for (int k = 0; k < lanes; k++) vector[k] = 1u << k;
        return vector;
    }

    // Lane k is all ones if `bits` has bit k, and else zero.
    static Unsigned spread(std::uint64_t bits) {
#if GDELTA_VECTOR_BYTES == 64
        static_assert(sizeof(Lane) == 2);
        return Unsigned(_mm512_movm_epi16(bits));
#else
        return Unsigned((repeat(bits) & lane_bits()) == lane_bits());
#endif
    }
};

using Narrow = Vectors<std::int16_t>;
using Wide = Vectors<std::int32_t>;

// Lane k of row i becomes entry i of column ids[k]. A column has `height` >= 2 entries.
template <class Lane>
void gather_columns(const std::int16_t* columns, int height, const std::int32_t* ids, int count,
                    Lane* rows, int stride) {
    for (int i = 0; i < height; i++, rows += stride)
        for (int k = 0; k < count; k++) rows[k] = columns[ids[k] * height + i];
}

}  // namespace
}  // namespace gdelta::hyperclique_search
