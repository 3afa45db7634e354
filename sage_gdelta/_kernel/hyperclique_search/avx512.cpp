// The search with AVX-512.
#include "shared.hpp"

#if defined(__x86_64__)
GDELTA_BEGIN_TARGET("avx512f,avx512bw,avx512dq,avx512vl,avx2,bmi,bmi2,popcnt")

#define GDELTA_VECTOR_BYTES 64
#include "vectors.hpp"

namespace gdelta::hyperclique_search {
namespace {

inline Narrow::Unsigned magnitude(Narrow::Unsigned x) {
    return Narrow::Unsigned(_mm512_abs_epi16(__m512i(x)));
}

inline Wide::Unsigned magnitude(Wide::Unsigned x) {
    return Wide::Unsigned(_mm512_maskz_abs_epi32(0xFFFF, __m512i(x)));
}

inline Narrow::Unsigned repeat_16_bytes(const std::int16_t* source) {
    const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(source));
    return Narrow::Unsigned(_mm512_maskz_broadcast_i32x4(0xFFFF, bytes));
}

inline Narrow::Unsigned look_up(Narrow::Unsigned tables, Narrow::Unsigned keys) {
    return Narrow::Unsigned(_mm512_shuffle_epi8(__m512i(tables), __m512i(keys)));
}

inline Narrow::Unsigned add_saturated(Narrow::Unsigned x, Narrow::Unsigned y) {
    return Narrow::Unsigned(_mm512_adds_epi16(__m512i(x), __m512i(y)));
}

inline Narrow::Signed times_fraction(Narrow::Signed x, Narrow::Signed fraction) {
    return Narrow::Signed(_mm512_mulhrs_epi16(__m512i(x), __m512i(fraction)));
}

inline Narrow::Unsigned dot_bytes(Narrow::Unsigned x, Narrow::Unsigned y) {
    return Narrow::Unsigned(_mm512_maddubs_epi16(__m512i(x), __m512i(y)));
}

inline std::uint32_t true_lanes(const Narrow::Signed* tile) {
    return _mm512_movepi16_mask(__m512i(tile[0]));
}

inline std::uint32_t true_lanes(const Wide::Signed* tile) {
    return std::uint32_t(_mm512_movepi32_mask(__m512i(tile[0]))) |
           std::uint32_t(_mm512_movepi32_mask(__m512i(tile[1]))) << Wide::lanes;
}

// Two entries of sixteen columns at a time.
inline void gather_columns(const std::int16_t* columns, int height, const std::int32_t* ids,
                           int count, std::int16_t* rows, int stride) {
    for (int k = 0; k < count; k += Wide::lanes) {
        const auto mask = __mmask16(_bzhi_u32(0xFFFF, std::min(count - k, Wide::lanes)));
        const auto starts = Wide::Unsigned(_mm512_maskz_loadu_epi32(mask, ids + k)) * height;
        const auto store = [&](int i, Wide::Unsigned entries) {
            _mm256_mask_storeu_epi16(rows + i * stride + k, mask,
                                     _mm512_maskz_cvtepi32_epi16(mask, __m512i(entries)));
        };
        for (int next = 0; next < height; next += 2) {
            const int i = std::min(next, height - 2);
            const auto pairs = Wide::Unsigned(_mm512_mask_i32gather_epi32(
                __m512i{}, mask, __m512i(starts), columns + i, sizeof *columns));
            store(i, pairs);
            store(i + 1, pairs >> 16);
        }
    }
}

// A permutation reaches 512 bits, so a column is a chunk of that size, a lane in it, and a bit.
template <class RowNumbers>
void pick_bits(const std::uint64_t* rows, int words, RowNumbers row_numbers, int count,
               const std::uint16_t* columns, std::uint32_t mask, TileBits* out, int out_stride) {
    const auto column = Narrow::Unsigned(_mm512_loadu_si512(columns));
    const auto lane = __m512i(column >> 4), bit = __m512i(Narrow::repeat(1) << (column & 15));
    for (int k = 0; k < words; k += words_read_at_once) {
        const std::uint32_t wanted =
            _mm512_mask_cmpeq_epi16_mask(mask, __m512i(column >> 9), _mm512_set1_epi16(k / 8));
        for (int i = 0; i < count && wanted; i++) {
            const __m512i bits = _mm512_loadu_si512(rows + std::size_t(row_numbers[i]) * words + k);
            out[std::size_t(i) * out_stride] |=
                _mm512_mask_test_epi16_mask(wanted, _mm512_permutexvar_epi16(lane, bits), bit);
        }
    }
}

}  // namespace
}  // namespace gdelta::hyperclique_search

#include "search.hpp"

GDELTA_END_TARGET

gdelta::hyperclique_search::Report gdelta::hyperclique_search::advance_avx512(
    const Task& task, const std::vector<Unit>& units, Control& control, std::int64_t budget) {
    return advance(task, units, control, budget);
}
#endif
