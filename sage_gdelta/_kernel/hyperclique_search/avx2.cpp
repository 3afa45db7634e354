// The search with AVX2.
#include "shared.hpp"

#if defined(__x86_64__)
GDELTA_BEGIN_TARGET("avx2,bmi,bmi2,popcnt")

#define GDELTA_VECTOR_BYTES 32
#include "pick_bits_avx2.hpp"
#include "vectors.hpp"

namespace gdelta::hyperclique_search {
namespace {

inline Narrow::Unsigned magnitude(Narrow::Unsigned x) {
    return Narrow::Unsigned(_mm256_abs_epi16(__m256i(x)));
}

inline Wide::Unsigned magnitude(Wide::Unsigned x) {
    return Wide::Unsigned(_mm256_abs_epi32(__m256i(x)));
}

inline Narrow::Unsigned repeat_16_bytes(const std::int16_t* source) {
    const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(source));
    return Narrow::Unsigned(_mm256_broadcastsi128_si256(bytes));
}

inline Narrow::Unsigned look_up(Narrow::Unsigned tables, Narrow::Unsigned keys) {
    return Narrow::Unsigned(_mm256_shuffle_epi8(__m256i(tables), __m256i(keys)));
}

inline Narrow::Unsigned add_saturated(Narrow::Unsigned x, Narrow::Unsigned y) {
    return Narrow::Unsigned(_mm256_adds_epi16(__m256i(x), __m256i(y)));
}

inline Narrow::Signed times_fraction(Narrow::Signed x, Narrow::Signed fraction) {
    return Narrow::Signed(_mm256_mulhrs_epi16(__m256i(x), __m256i(fraction)));
}

inline Narrow::Unsigned dot_bytes(Narrow::Unsigned x, Narrow::Unsigned y) {
    return Narrow::Unsigned(_mm256_maddubs_epi16(__m256i(x), __m256i(y)));
}

inline std::uint32_t true_lanes(const Narrow::Signed* tile) {
    const __m256i bytes = _mm256_packs_epi16(__m256i(tile[0]), __m256i(tile[1]));
    return _mm256_movemask_epi8(_mm256_permute4x64_epi64(bytes, 0xD8));
}

inline std::uint32_t true_lanes(const Wide::Signed* tile) {
    std::uint32_t bits = 0;
    for (int k = 0; k < Wide::per_tile; k++)
        bits |= std::uint32_t(_mm256_movemask_ps(__m256(tile[k]))) << k * Wide::lanes;
    return bits;
}

}  // namespace
}  // namespace gdelta::hyperclique_search

#include "search.hpp"

GDELTA_END_TARGET

gdelta::hyperclique_search::Report gdelta::hyperclique_search::advance_avx2(
    const Task& task, const std::vector<Unit>& units, Control& control, std::int64_t budget) {
    return advance(task, units, control, budget);
}
#endif
