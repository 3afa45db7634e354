// All that the vector paths have in common. A path includes this before it switches to its own
// instruction set, so that nothing which the linker may merge is compiled with those instructions.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <deque>
#include <initializer_list>
#include <limits>
#include <memory>
#include <numeric>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include "anchor.hpp"
#include "anchor_rule.hpp"
#include "convexity.hpp"
#include "cover_check.hpp"
#include "effort.hpp"
#include "normals.hpp"
#include "point_codes.hpp"
#include "proof_stream.hpp"
#include "symmetry.hpp"
#include "task.hpp"
#include "tuning.hpp"
#include "units.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#define GDELTA_PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define GDELTA_BEGIN_TARGET(features) \
    GDELTA_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define GDELTA_END_TARGET GDELTA_PRAGMA(clang attribute pop)
#else
#define GDELTA_BEGIN_TARGET(features) \
    GDELTA_PRAGMA(GCC push_options) GDELTA_PRAGMA(GCC target(features))
#define GDELTA_END_TARGET GDELTA_PRAGMA(GCC pop_options)
#endif

namespace gdelta::hyperclique_search {

// Vector code handles a row of the graph in tiles of this many columns.
constexpr int tile_lanes = 32;
constexpr int whole_tiles(int count) { return (count + tile_lanes - 1) / tile_lanes * tile_lanes; }
typedef std::uint32_t TileBits __attribute__((may_alias));

// Each path has `pick_bits(rows, words, row_numbers, count, columns, mask, out, out_stride)`. If
// `mask` has bit j, then bit j of out[i * out_stride] becomes bit columns[j] of row row_numbers[i].
// The output must begin as zero, and the matrix needs room for this many words after its last row.
constexpr int words_read_at_once = 8;
struct FirstRows {
    int operator[](int i) const { return i; }
};

Report advance_portable(const Task&, const std::vector<Unit>&, Control&, std::int64_t budget);
Report advance_avx2(const Task&, const std::vector<Unit>&, Control&, std::int64_t budget);
Report advance_avx512(const Task&, const std::vector<Unit>&, Control&, std::int64_t budget);

}  // namespace gdelta::hyperclique_search
