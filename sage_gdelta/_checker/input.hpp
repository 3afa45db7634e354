// Reads the numbers of a proof, and refuses it. See "The file" in sphinx_docs/proof_format.rst.
#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <limits>

using Int = std::int64_t;
static_assert(sizeof(int) >= 4);

enum ExitCode { proven = 0, refused = 1, only_a_part = 3 };

class Input {
public:
    // Returns EOF at the end. Only the last load is short, so each begins at a multiple of the
    // size.
    int next_byte() {
        if (position_ == loaded_) loaded_ += std::fread(buffer_, 1, sizeof buffer_, stdin);
        return position_ < loaded_ ? buffer_[position_++ % sizeof buffer_] : EOF;
    }

    std::size_t position() const { return position_; }

    char latest_letter = 0;  // of a block or step

private:
    unsigned char buffer_[1 << 16];
    std::size_t position_ = 0, loaded_ = 0;
};

inline Input input;

[[noreturn]] inline void refuse(const char* why) {
    if (input.latest_letter)
        std::fprintf(stderr, "byte %zu, step %c: %s\n", input.position(), input.latest_letter, why);
    else
        std::fprintf(stderr, "byte %zu, header: %s\n", input.position(), why);
    std::exit(refused);
}

inline void require(bool holds, const char* otherwise) {
    if (!holds) refuse(otherwise);
}

constexpr Int largest_number = std::numeric_limits<std::uint32_t>::max();

// Every number of the proof enters here, with its range.
inline Int read_number(Int least = 0, Int most = largest_number,
                       const char* otherwise = "a number is huge") {
    Int number = 0;
    for (int shift = 0, byte = 128; byte >= 128; shift += 7) {
        require(shift < 35, "a number has more than five bytes");
        byte = input.next_byte();
        require(byte != EOF, "the proof ends too early");
        number += Int(byte & 127) << shift;
    }
    require(least <= number && number <= most, otherwise);
    return number;
}

inline Int read_signed(Int most, const char* otherwise) {
    const Int code = read_number(0, 2 * most, otherwise);
    return code % 2 ? -(code + 1) / 2 : code / 2;
}

inline char read_letter() {
    input.latest_letter = read_number('A', 'Z', "what follows is no block or step");
    return input.latest_letter;
}
