// Products of a matrix of zeros and ones with vectors of small non-negative integers.
//
// Every eight rows form three groups, of 3, 3 and 2 rows. The sums of the subsets of a group fill a
// table of 16 bytes, from which one shuffle picks a sum for each lane.
#pragma once

#include "graph.hpp"

namespace gdelta::hyperclique_search {
namespace {

class Incidence {
public:
    // Takes `rows` bit sets of `words` words. There must be room for a whole tile of rows, and the
    // bits beyond the matrix must be zero.
    void assign(const Word* bits, int words, int rows, int columns) {
        resize(rows, columns);
        std::int16_t* keys = aligned(keys_, key_count());
        for (int first = 0; first < columns_; first += Narrow::lanes)
            for (int row = 0; row < rows_; row += block) {
                Narrow::Unsigned subset{};
                for (int k = 0; k < block; k++) {
                    const Word word = bits[std::size_t(row + k) * words + first / 64];
                    subset |= Narrow::spread(word >> first % 64) & Narrow::repeat(1 << k);
                }
                keys = append_keys(subset, keys);
            }
    }

    // Like `assign`, but the bit sets are the columns.
    void assign_transposed(const Word* bits, int words, int rows, int columns) {
        resize(rows, columns);
        std::int16_t* keys = aligned(keys_, key_count());
        const auto* bytes = reinterpret_cast<const std::uint8_t*>(bits);
        std::int16_t* subsets = aligned(tables_, std::size_t(rows_ / block) * Narrow::lanes);
        for (int first = 0; first < columns_; first += Narrow::lanes) {
            for (int lane = 0; lane < Narrow::lanes; lane++, bytes += sizeof(Word) * words)
                for (int k = 0; k < rows_ / block; k++)
                    subsets[k * Narrow::lanes + lane] = bytes[k];
            for (int k = 0; k < rows_ / block; k++)
                keys = append_keys(Narrow::load(subsets + k * Narrow::lanes), keys);
        }
    }

    // For each column, adds up the `values` of its rows. These must be below 2^15 / 3. Sums stop
    // growing at 2^15 - 1. Both arrays must have room for whole tiles.
    void multiply(const std::int16_t* values, std::int16_t* sums) {
        const int stride = whole_tiles(rows_);
        std::int16_t* tables = aligned(tables_, std::size_t(groups) * stride);
        for (int row = 0; row < rows_; row += Narrow::lanes)
            for (int group = 0; group < groups; group++)
                Narrow::store(tables + group * stride + row,
                              subset_sums(Narrow::load(values + row), group));
        const std::int16_t* keys = aligned(keys_, key_count());
        for (int first = 0; first < columns_; first += Narrow::lanes) {
            Narrow::Unsigned sum[groups] = {};
            for (int row = 0; row < rows_; row += block)
                for (int group = 0; group < groups; group++, keys += Narrow::lanes) {
                    const auto table = repeat_16_bytes(tables + group * stride + row);
                    sum[group] = add_saturated(sum[group], look_up(table, Narrow::load(keys)));
                }
            Narrow::store(sums + first, add_saturated(add_saturated(sum[0], sum[1]), sum[2]));
        }
    }

private:
    static constexpr int block = 8, groups = 3;

    void resize(int rows, int columns) {
        rows_ = (rows + block - 1) / block * block;
        columns_ = (columns + Narrow::lanes - 1) / Narrow::lanes * Narrow::lanes;
    }

    std::size_t key_count() const { return std::size_t(rows_ / block) * groups * columns_; }

    // A key holds the positions of the two bytes of a table's entry.
    static Narrow::Unsigned key_of(Narrow::Unsigned entry) { return entry * 0x0202 + 0x0100; }

    // Each lane of `subset` has a bit for each row of a block.
    static std::int16_t* append_keys(Narrow::Unsigned subset, std::int16_t* keys) {
        for (int group = 0; group < groups; group++, keys += Narrow::lanes)
            Narrow::store(keys, key_of(subset >> 3 * group & 7));
        return keys;
    }

    // The tables of one group, for each block in `values`.
    static Narrow::Unsigned subset_sums(Narrow::Unsigned values, int group) {
        constexpr std::uint32_t entries_with_row[3] = {0xAAAAAAAA, 0xCCCCCCCC, 0xF0F0F0F0};
        Narrow::Unsigned sums{};
        for (int k = 0; k < 3 && 3 * group + k < block; k++)
            sums += look_up(values, key_of(Narrow::repeat(3 * group + k))) &
                    Narrow::spread(entries_with_row[k]);
        return sums;
    }

    int rows_ = 0, columns_ = 0;
    std::vector<std::int16_t> keys_, tables_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
