// What is assumed of doubles. It holds in every rounding mode, with fused operations, in any order
// of summation, and where small numbers are flushed to zero.
#pragma once

#include <cmath>
#include <cstddef>

#ifdef __FAST_MATH__
#error "-ffast-math voids the error bounds"
#endif

namespace gdelta::largest_minor {

// An operation errs by at most kUnit times its result, or by 2^-1022 if it underflows.
constexpr double kUnit = 0x1p-52;
// Far above all that underflow loses in a sum of products, even after a square root.
constexpr double kTiny = 0x1p-450;

// At least the exact result of the one or two operations on positive numbers that gave x. In some
// rounding modes an overflow gives the largest double, which must not shrink again.
inline double above(double x) { return x < 0x1p1020 ? x * (1 + 8 * kUnit) + kTiny : HUGE_VAL; }

// Twice the relative error of a sum of k products, with one factor of each rounded beforehand. The
// spare half covers the roundings in the estimates that use it.
inline double sum_error(std::size_t k) { return 2 * (k + 2) * kUnit; }

}  // namespace gdelta::largest_minor
