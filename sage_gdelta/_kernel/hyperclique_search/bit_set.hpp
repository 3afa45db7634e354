// Sets of vertices whose width is known to the compiler. Compiled once for each vector path.
#pragma once

#include "vectors.hpp"
#if GDELTA_VECTOR_BYTES == 16  // A wider path has brought its own.
#include "portable.hpp"
#endif

namespace gdelta::hyperclique_search {
namespace {

using Word = std::uint64_t;

inline Word first_bits(int count) {
    return count >= 64 ? ~Word(0) : count > 0 ? (Word(1) << count) - 1 : 0;
}

// Anything if the word is zero.
inline Word trailing_zeros(Word word) {
#if GDELTA_VECTOR_BYTES > 16
    return _tzcnt_u64(word);
#else
    return __builtin_ctzll(word | Word(1) << 63);
#endif
}

// `test ? word : otherwise`, where no processor could predict the test. Compilers would branch.
inline Word choose(Word test, Word word, Word otherwise) {
#if defined(__x86_64__)
    asm("test %1, %1; cmovz %2, %0" : "+r"(word) : "r"(test), "r"(otherwise) : "cc");
    return word;
#else
    return test ? word : otherwise;
#endif
}

template <int Words>
struct Set {
    Word words[Words];

    bool contains(int v) const { return words[word_of(v)] >> (v & 63) & 1; }
    void insert(int v) { words[word_of(v)] |= Word(1) << (v & 63); }
    void erase(int v) { words[word_of(v)] &= ~(Word(1) << (v & 63)); }

    Word any() const {
        Word bits = 0;
        for (Word word : words) bits |= word;
        return bits;
    }

    bool empty() const { return !any(); }

    int size() const {
        int count = 0;
        for (Word word : words) count += __builtin_popcountll(word);
        return count;
    }

    // For these two, the set must not be empty.
    int lowest() const {
        int k = 0;
        while (k < Words - 1 && !words[k]) k++;
        return 64 * k + __builtin_ctzll(words[k]);
    }

    int highest() const {
        int k = Words - 1;
        while (k > 0 && !words[k]) k--;
        return 64 * k + 63 - __builtin_clzll(words[k]);
    }

    // The lanes of the members, from vertex `first` on, are all ones.
    Narrow::Unsigned spread(int first) const {
        return Narrow::spread(words[word_of(first)] >> (first & 63));
    }

    Set operator&(const Set& other) const {
        Set set;
        for (int k = 0; k < Words; k++) set.words[k] = words[k] & other.words[k];
        return set;
    }

    Set operator|(const Set& other) const {
        Set set;
        for (int k = 0; k < Words; k++) set.words[k] = words[k] | other.words[k];
        return set;
    }

    Set operator-(const Set& other) const {
        Set set;
        for (int k = 0; k < Words; k++) set.words[k] = words[k] & ~other.words[k];
        return set;
    }

    template <class Visitor>
    void for_each(Visitor visit) const {
        for (int k = 0; k < Words; k++)
            for (Word rest = words[k]; rest; rest &= rest - 1) visit(64 * k + __builtin_ctzll(rest));
    }

    // Writes the members in increasing order, and returns their number.
    int list(std::uint16_t* members) const {
        int count = 0;
        for_each([&](int v) { members[count++] = std::uint16_t(v); });
        return count;
    }

private:
    static int word_of(int v) { return Words == 1 ? 0 : v >> 6; }
};

// The vertices below `count` that pass a `test`, which takes the first vertex of a vector.
template <int Words, class Test>
Set<Words> vertices_that_pass(int count, Test test) {
    Set<Words> set{};
    for (int first = 0; first < count; first += tile_lanes) {
        Narrow::Signed passes[Narrow::per_tile];
        for (int k = 0; k < Narrow::per_tile; k++) passes[k] = test(first + k * Narrow::lanes);
        set.words[first / 64] |= Word(true_lanes(passes)) << first % 64;
    }
    return set;
}

constexpr int words_for(int vertices) {
    for (int words : {1, 2, 3, 4, 6, 8, 16, 64})
        if (vertices <= 64 * words) return words;
    return max_vertices / 64;
}

// Returns `function<words>(...)`, for a width that `words_for` gave.
#define GDELTA_FOR_WIDTH(words, function, ...)                \
    ((words) == 1    ? function<1>(__VA_ARGS__)               \
     : (words) == 2  ? function<2>(__VA_ARGS__)               \
     : (words) == 3  ? function<3>(__VA_ARGS__)               \
     : (words) == 4  ? function<4>(__VA_ARGS__)               \
     : (words) == 6  ? function<6>(__VA_ARGS__)               \
     : (words) == 8  ? function<8>(__VA_ARGS__)               \
     : (words) == 16 ? function<16>(__VA_ARGS__)              \
     : (words) == 64 ? function<64>(__VA_ARGS__)              \
                     : function<max_vertices / 64>(__VA_ARGS__))

}  // namespace
}  // namespace gdelta::hyperclique_search
