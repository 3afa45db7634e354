// Spells the trees of sphinx_docs/proof_format.rst, and knows at which node they stand.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "anchor.hpp"

namespace gdelta::hyperclique_search {

// Up to a basis of columns.
using ColumnSet = std::array<ColumnId, max_rank>;

// A node is named by its number of columns, which must be the first of `chosen`.
class ProofStream {
public:
    ProofStream(const Anchor& anchor, const std::vector<ColumnId>& chosen)
        : anchor_(anchor), chosen_(chosen) {}

    void begin_visit(bool is_new_tree) {
        visit_start_ = bytes_.size();
        columns_ = anchor_.rank();
        number(is_new_tree ? 'N' : 'O');
        number(anchor_.rank());
        for (int j = 0; j < anchor_.rank(); j++)
            for (int i = 0; i <= j; i++) number(anchor_.entry(i, j));
    }

    void end_visit() { move_to(anchor_.rank() - 1); }
    void undo_visit() { bytes_.resize(visit_start_); }

    void begin_step(char letter, int columns) {
        move_to(columns);
        number(letter);
    }

    void branch(int columns, ColumnId id) {
        begin_step('B', columns);
        number(id);
        columns_++;
    }

    void leave_child() { move_to(columns_ - 1); }

    void columns(const ColumnId* ids, int count) {
        for (int i = 0; i < count; i++) number(ids[i]);
    }

    void mark() { mark_ = {bytes_.size(), columns_}; }

    void undo_since_mark() {
        bytes_.resize(mark_.first);
        columns_ = mark_.second;
    }

    void number(unsigned value) {
        for (; value >= 128; value >>= 7) bytes_.push_back(char(value | 128));
        bytes_.push_back(char(value));
    }

    void signed_number(int value) { number(value < 0 ? -2 * value - 1 : 2 * value); }

    std::string take_bytes() { return std::move(bytes_); }

private:
    void move_to(int columns) {
        for (; columns_ > columns; columns_--) number('U');
        for (; columns_ < columns; columns_++) {
            number('D');
            number(chosen_[columns_]);
        }
    }

    const Anchor& anchor_;
    const std::vector<ColumnId>& chosen_;
    std::string bytes_;
    int columns_ = 0;
    std::size_t visit_start_ = 0;
    std::pair<std::size_t, int> mark_;
};

// Sorts columns by their numbers, in linear time.
class ColumnSorter {
public:
    void make_room(int columns) { words_.assign(columns / 64 + 1, 0); }
    int size() const { return size_; }

    void insert(ColumnId id) {
        words_[id / 64] |= std::uint64_t(1) << id % 64;
        size_++;
    }

    // Leaves the sorter empty.
    template <class Visitor>
    void drain(Visitor visit) {
        for (int k = 0; size_ > 0; k++)
            for (auto rest = std::exchange(words_[k], 0); rest; rest &= rest - 1, size_--)
                visit(64 * k + __builtin_ctzll(rest));
    }

private:
    std::vector<std::uint64_t> words_;
    int size_ = 0;
};

}  // namespace gdelta::hyperclique_search
