// The reasons 1 to 6 for an upper bound.
#pragma once

#include <algorithm>

#include "classes.hpp"

enum class Reason { trees, ball, rank_two, hyperplanes, h_exact, h_quadratic, h_linear };

struct Bound {
    Int columns;  // up to sign, and without zero
    std::string reason;
};

inline Int least_prime_above(Int number) {
    const auto is_prime = [](Int candidate) {
        for (Int divisor = 2; divisor * divisor <= candidate; ++divisor)
            if (candidate % divisor == 0) return false;
        return true;
    };
    do ++number;
    while (!is_prime(number));
    return number;
}

// A cap can only lower N, which weakens the bound. With L <= 2^28 the last product fits.
inline Int bound_by_hyperplanes(Int delta, Int k, Int width) {
    Int power = 1, divisor = delta;
    for (int i = 1; i <= k; ++i) {
        power = capped_product(power, width);
        divisor = capped_product(divisor, i);
    }
    const Int points = (power - 1) / divisor + 1, base = (k - 1) * width;
    require(points > width, "the bound by hyperplanes needs N > L, with L^k cut off at 2^62");
    return base + base * (width - 1) / (points - width);
}

inline Int bound_of_averkov_and_schymura(Int delta, Int k) {
    Int h = delta;
    for (int i = 0; i < k; ++i) h = capped_product(h, 3);
    return (h - 1) / 2;
}

inline Bound bound_by_theorem(const Question& question, Reason reason, Int width) {
    const Int delta = question.delta, k = question.rank;
    const bool is_g = question.kind == Kind::g || (question.kind == Kind::s && k == 2);
    require(reason <= Reason::hyperplanes ? is_g : question.kind != Kind::g,
            "the theorem is for another kind");
    const char* lee = "the theorem of Lee, Paat, Stallknecht and Xu (arXiv:2105.08160)";
    switch (reason) {
        case Reason::ball:
            return {std::max(k, least_prime_above(delta)) + 1,
                    "Ball's theorem (doi:10.4171/JEMS/316)"};
        case Reason::rank_two:
            require(k == 2, "the theorem needs rank 2");
            return {delta + 6, "the theorem of Balla et al. (arXiv:2412.18002)"};
        case Reason::hyperplanes:
            return {bound_by_hyperplanes(delta, k, width),
                    "the bound by hyperplanes (sphinx_docs/hyperplane_bound.rst)"};
        case Reason::h_exact:
            require(k == 2 || delta <= 2, "the theorem needs rank 2");
            return {(k * k + k) / 2 + k * (delta - 1), lee};
        case Reason::h_quadratic:
            return {(k * k + k) / 2 * delta * delta, lee};  // below 2^52
        default:
            return {bound_of_averkov_and_schymura(delta, k),
                    "the theorem of Averkov and Schymura (arXiv:2111.06294)"};
    }
}
