// Upper bounds on cliques: peeling, greedy colouring, recolouring and unit propagation.
#pragma once

#include "graph.hpp"

namespace gdelta::hyperclique_search {
namespace {

// Drops vertices that have too few neighbours to lie in a clique of `wanted` vertices.
template <int Words>
void peel(const Set<Words>* rows, Set<Words>& alive, int wanted) {
    for (int round = 0; round < tuning::most_rounds; round++) {
        const Set<Words> old = alive;
        for (int k = 0; k < Words; k++) {
            Word weak = 0;
            for (Word rest = old.words[k]; rest; rest &= rest - 1) {
                const int bit = __builtin_ctzll(rest);
                weak |= Word((rows[64 * k + bit] & old).size() < wanted - 1) << bit;
            }
            alive.words[k] &= ~weak;
        }
        if (alive.size() == old.size()) return;
    }
}

// Moves a greedy independent set out of `left`, and returns it.
template <int Words>
Set<Words> remove_independent_set(const Set<Words>* rows, Set<Words>& left) {
    Set<Words> open = left, taken;
    for (int k = 0; k < Words; k++) {
        Word word = open.words[k], members = 0;
        while (word) {
            const Set<Words>& row = rows[64 * k + __builtin_ctzll(word)];
            members |= word & -word;
            word = (word & (word - 1)) & ~(row.words[k] << GDELTA_FAULT("colouring/pair"));
            for (int j = k + 1; j < Words; j++) open.words[j] &= ~row.words[j];
        }
        taken.words[k] = members;
        left.words[k] &= ~members;
    }
    return taken;
}

template <int Words>
class Colouring {
public:
    Colouring(const Set<Words>* rows, std::vector<Word>& storage, int colours)
        : rows_(rows), colours_(colours),
          classes_(reinterpret_cast<Set<Words>*>(at_least(storage, (colours + 1) * Words))) {}

    // Fills the colour classes greedily, and returns the vertices that are left over.
    Set<Words> fill(Set<Words> left) {
        if constexpr (Words <= tuning::most_words_in_one_loop) return fill_in_one_loop(left);
        for (int c = 0; c < colours_ && !left.empty(); c++)
            classes_[c] = remove_independent_set(rows_, left);
        return left;
    }

    // Moves left-over vertices among the coloured ones while no clique there exceeds the number
    // of colours. Gives up after `patience` failures.
    void absorb(Set<Words>& left, int patience, bool with_groups) {
        free_ = colours_;
        const Set<Words> old = left;
        for (int k = 0; k < Words; k++)
            for (Word rest = old.words[k]; rest; rest &= rest - 1) {
                const int v = 64 * k + __builtin_ctzll(rest);
                if (recolour(v) || (with_groups && propagate(v))) left.erase(v);
                else if (--patience == 0) return;
            }
    }

private:
    // Gives the same classes. Those of a small graph are so short that leaving a loop after each,
    // which the processor cannot foresee, would cost more than filling it.
    Set<Words> fill_in_one_loop(Set<Words> left) {
        const Set<Words>* rows = rows_;
        Set<Words>* const end = classes_ + colours_;
        Set<Words> open = left, before_class = left;
        for (Set<Words>* colour = classes_; colour != end && !left.empty();) {
            const Set<Words>& row = rows[move_lowest(open, left)];
            *colour = before_class - left;
            open = open - row;
            if (GDELTA_FAULT("colouring/pair")) open.words[0] |= left.words[0] & row.words[0] >> 1;
            const Word goes_on = open.any();
            colour += !goes_on;
            for (int k = 0; k < Words; k++) {
                open.words[k] = choose(goes_on, open.words[k], left.words[k]);
                before_class.words[k] = choose(goes_on, before_class.words[k], left.words[k]);
            }
        }
        return left;
    }

    // Takes the lowest vertex of `open` out of both sets, without a branch, and returns it.
    static Word move_lowest(Set<Words>& open, Set<Words>& left) {
        Word earlier = 0, v = 0;
        for (int k = 0; k < Words; k++) {
            const Word word = open.words[k], rest = word & (word - 1);
            const Word first = 64 * k + trailing_zeros(word);
            v = k == 0 ? first : choose(earlier, v, first);
            open.words[k] = k == 0 ? rest : choose(earlier, word, rest);
            left.words[k] ^= word ^ open.words[k];
            earlier |= word;
        }
        return v;
    }

    // Puts v in a class where it has no neighbour, if need be by moving its only one elsewhere.
    bool recolour(int v) {
        for (int c = 0; c < free_; c++) {
            const Set<Words> neighbours = classes_[c] & rows_[v];
            const int count = neighbours.size();
            if (count > 1) continue;
            if (count == 1) {
                const int u = neighbours.lowest();
                int d = 0;
                while (d < free_ && (d == c || !(classes_[d] & rows_[u]).empty())) d++;
                if (GDELTA_FAULT("propagation")) d = c == 0;
                if (d == free_) continue;
                classes_[c].erase(u);
                classes_[d].insert(u);
            }
            classes_[c].insert(v);
            return true;
        }
        return false;
    }

    // Looks for classes such that no clique holds v and a vertex from each. With v they then
    // contribute no more than without it, and they are spent: later vertices must use others.
    bool propagate(int v) {
        Set<Words> common = rows_[v];
        int open = free_;
        for (bool progress = true; progress;) {
            progress = false;
            for (int c = open - 1; c >= 0; c--) {
                const Set<Words> choices = classes_[c] & common;
                const int count = choices.size();
                if (count > 1) continue;
                std::swap(classes_[c], classes_[--open]);
                if (count == 0) {
                    free_ = open;
                    return true;
                }
                common = common & rows_[choices.lowest()];
                progress = true;
            }
        }
        return false;
    }

    const Set<Words>* rows_;
    const int colours_;
    Set<Words>* classes_;
    int free_ = 0;  // the classes from here on are spent
};

}  // namespace
}  // namespace gdelta::hyperclique_search
