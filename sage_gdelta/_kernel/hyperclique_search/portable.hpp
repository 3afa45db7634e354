// What vectors.hpp asks of a path, on the 16-byte vectors that every 64-bit processor has.
#pragma once

#include "vectors.hpp"

namespace gdelta::hyperclique_search {
namespace {

template <class V>
typename V::Unsigned magnitude_of(typename V::Unsigned x) {
    const auto negative = typename V::Unsigned(typename V::Signed(x) < 0);
    return (x ^ negative) - negative;
}

inline Narrow::Unsigned magnitude(Narrow::Unsigned x) { return magnitude_of<Narrow>(x); }
inline Wide::Unsigned magnitude(Wide::Unsigned x) { return magnitude_of<Wide>(x); }

inline Narrow::Unsigned repeat_16_bytes(const std::int16_t* source) { return Narrow::load(source); }

inline Narrow::Unsigned look_up(Narrow::Unsigned table, Narrow::Unsigned keys) {
#if defined(__aarch64__)
    return Narrow::Unsigned(vqtbl1q_u8(uint8x16_t(table), uint8x16_t(keys)));
#else
    Narrow::Unsigned entries{};
    for (int k = 0; k < Narrow::lanes; k++) entries[k] = table[keys[k] >> 9];
    return entries;
#endif
}

inline Narrow::Unsigned add_saturated(Narrow::Unsigned x, Narrow::Unsigned y) {
    return ((x + y) | Narrow::Unsigned(Narrow::Signed(x + y) >> 15)) & 0x7FFF;
}

inline Narrow::Signed times_fraction(Narrow::Signed x, Narrow::Signed fraction) {
    for (int k = 0; k < Narrow::lanes; k++)
        x[k] = std::int16_t(((x[k] * fraction[k] >> 14) + 1) >> 1);
    return x;
}

// Gives each true lane its own bit, and folds the lanes together.
inline std::uint32_t true_lanes(const Narrow::Signed* tile) {
    const Narrow::Unsigned low = Narrow::lane_bits(), high = low << 8;
    std::uint32_t bits = 0;
    for (int k = 0; k < 2; k++) {
        const Narrow::Unsigned weighted =
            (Narrow::Unsigned(tile[2 * k]) & low) | (Narrow::Unsigned(tile[2 * k + 1]) & high);
        std::uint64_t halves[2];
        std::memcpy(halves, &weighted, sizeof halves);
        bits |= std::uint32_t((halves[0] | halves[1]) * 0x0001000100010001 >> 48) << 16 * k;
    }
    return bits;
}

inline std::uint32_t true_lanes(const Wide::Signed* tile) {
    Wide::Unsigned weighted{};
    for (int k = 0; k < Wide::per_tile; k++)
        weighted |= Wide::Unsigned(tile[k]) & Wide::lane_bits() << k * Wide::lanes;
    return weighted[0] | weighted[1] | weighted[2] | weighted[3];
}

// Transposes in place: bit j of rows[i] becomes bit i of rows[j].
inline void transpose(std::uint32_t (&rows)[tile_lanes]) {
    std::uint32_t mask = 0xFFFF;
#pragma GCC unroll 5
    for (int step = tile_lanes / 2; step > 0; step /= 2, mask ^= mask << step)
        for (int block = 0; block < tile_lanes; block += 2 * step)
            for (int i = block; i < block + step; i++) {
                const std::uint32_t swapped = (rows[i] >> step ^ rows[i + step]) & mask;
                rows[i] ^= swapped << step;
                rows[i + step] ^= swapped;
            }
}

// The matrix is symmetric, so the wanted columns are rows, which are transposed tile by tile.
inline void pick_bits(const std::uint64_t* rows, int words, const std::uint16_t* row_numbers,
                      int count, const std::uint16_t* columns, std::uint32_t mask, TileBits* out,
                      int out_stride) {
    const auto* tiles = reinterpret_cast<const TileBits*>(rows);
    const int used = *std::max_element(row_numbers, row_numbers + count) / tile_lanes + 1;
    std::uint32_t transposed[max_vertices / tile_lanes][tile_lanes];
    for (int t = 0; t < used; t++) {
        for (int j = 0; j < tile_lanes; j++)
            transposed[t][j] = tiles[std::size_t(columns[j]) * 2 * words + t];
        transpose(transposed[t]);
    }
    for (int i = 0; i < count; i++)
        out[std::size_t(i) * out_stride] =
            mask & transposed[row_numbers[i] / tile_lanes][row_numbers[i] % tile_lanes];
}

// This matrix need not be symmetric.
inline void pick_bits(const std::uint64_t* rows, int words, FirstRows, int count,
                      const std::uint16_t* columns, std::uint32_t mask, TileBits* out,
                      int out_stride) {
    for (int i = 0; i < count; i++, rows += words) {
        std::uint32_t picked = 0;
        for (int j = 0; j < tile_lanes; j++)
            picked |= std::uint32_t(rows[columns[j] / 64] >> columns[j] % 64 & 1) << j;
        out[std::size_t(i) * out_stride] = picked & mask;
    }
}

}  // namespace
}  // namespace gdelta::hyperclique_search
