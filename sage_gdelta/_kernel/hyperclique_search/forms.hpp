// Stores the coordinates p and q of all vertices, and gives the products p_a q_b - q_a p_b.
#pragma once

#include "vectors.hpp"

namespace gdelta::hyperclique_search {
namespace {

// A form has some `rows`, `stride` lanes apart. An object is the view from one vertex a.
template <class Lane>
class Form {
public:
    using V = Vectors<Lane>;
    using Unsigned = typename V::Unsigned;
    static constexpr std::size_t rows = 2;

    static void store(Lane* lanes, std::size_t stride, Unsigned p, Unsigned q) {
        V::store(lanes, p);
        V::store(lanes + stride, q);
    }

    Form(const Lane* form, std::size_t stride, std::size_t a)
        : p_(form), q_(form + stride), p_a_(V::repeat(p_[a])), q_a_(V::repeat(q_[a])) {}

    // Up to sign, for the vector of vertices from b on.
    Unsigned products(std::size_t b) const {
        return p_a_ * V::load(q_ + b) - q_a_ * V::load(p_ + b);
    }

private:
    const Lane *p_, *q_;
    Unsigned p_a_, q_a_;
};

#if GDELTA_VECTOR_BYTES > 16
// With 16-bit lanes p and q fit into bytes, and one instruction does the work of three. It takes
// the bytes of a without sign, so their signs select one of two rows: up to sign, the product is
// |p_a| q_b - |q_a| p_b if they agree, and |p_a| q_b + |q_a| p_b if not.
template <>
class Form<std::int16_t> {
public:
    using Unsigned = Narrow::Unsigned;
    static constexpr std::size_t rows = 4;

    static void store(std::int16_t* lanes, std::size_t stride, Unsigned p, Unsigned q) {
        const auto signs_differ = Unsigned(Narrow::Signed(p ^ q) >> 15);
        Narrow::store(lanes, magnitude(p) | magnitude(q) << 8);
        Narrow::store(lanes + stride, signs_differ & Narrow::repeat(stride));
        Narrow::store(lanes + 2 * stride, (q & 255) - (p << 8));
        Narrow::store(lanes + 3 * stride, (q & 255) + (p << 8));
    }

    Form(const std::int16_t* form, std::size_t stride, std::size_t a)
        : bytes_of_a_(Narrow::repeat(form[a])),
          selected_(form + 2 * stride + std::uint16_t(form[stride + a])) {}

    Unsigned products(std::size_t b) const {
        return dot_bytes(bytes_of_a_, Narrow::load(selected_ + b));
    }

private:
    static_assert(2 * max_vertices <= 1 << 16, "a stride must fit into a lane");
    Unsigned bytes_of_a_;
    const std::int16_t* selected_;
};
#endif

}  // namespace
}  // namespace gdelta::hyperclique_search
