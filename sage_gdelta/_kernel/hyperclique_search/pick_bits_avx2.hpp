// Extracts 32 columns of a bit matrix with byte shuffles. Unlike `pext`, they can reorder, and they
// are fast on AMD processors before Zen 3.
#pragma once

#include "shared.hpp"

namespace gdelta::hyperclique_search {
namespace {

template <class RowNumbers>
void pick_bits(const std::uint64_t* rows, int words, RowNumbers row_numbers, int count,
               const std::uint16_t* columns, std::uint32_t mask, TileBits* out, int out_stride) {
    const __m256i low = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(columns));
    const __m256i high = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(columns + 16));
    const __m256i seven_bits = _mm256_set1_epi16(127);
    // A shuffle reaches 128 bits, so a column is a chunk of that size and an offset in it.
    const __m256i offset = _mm256_permute4x64_epi64(
        _mm256_packus_epi16(low & seven_bits, high & seven_bits), 0xD8);
    const __m256i chunk = _mm256_permute4x64_epi64(
        _mm256_packus_epi16(_mm256_srli_epi16(low, 7), _mm256_srli_epi16(high, 7)), 0xD8);
    const __m256i byte = _mm256_srli_epi16(offset, 3) & _mm256_set1_epi8(15);
    const __m256i bit = _mm256_shuffle_epi8(_mm256_set1_epi64x(0x8040201008040201), offset);
    for (int k = 0; 2 * k < words; k++) {
        const __m256i in_chunk = _mm256_cmpeq_epi8(chunk, _mm256_set1_epi8(char(k)));
        const std::uint32_t wanted = mask & std::uint32_t(_mm256_movemask_epi8(in_chunk));
        if (!wanted) continue;
        for (int i = 0; i < count; i++) {
            const std::uint64_t* source = rows + std::size_t(row_numbers[i]) * words + 2 * k;
            const __m256i bits = _mm256_broadcastsi128_si256(
                _mm_loadu_si128(reinterpret_cast<const __m128i*>(source)));
            const __m256i picked = _mm256_cmpeq_epi8(_mm256_shuffle_epi8(bits, byte) & bit, bit);
            out[std::size_t(i) * out_stride] |= wanted & _mm256_movemask_epi8(picked);
        }
    }
}

}  // namespace
}  // namespace gdelta::hyperclique_search
