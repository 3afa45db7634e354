// Orderly generation of one Hermite form for each equivalence class: the least one.
// sphinx_docs/hermite_classes.rst defines the order, and proves the lemmas that are cited here.
//
// Rows and generators are numbered from the LAST one. Row i is the relation
//     d_i g_i + a_(i,i-1) g_(i-1) + ... + a_(i,0) g_0 = 0,   0 <= a_(i,j) < d_j,
// in the group G = Z^r / (row lattice).
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "control.hpp"

namespace gdelta {

// A Poll is told of the work done, and may throw. SignalPoll is one.
template <class Poll>
class HermiteClasses {
public:
    enum Status { complete, too_many, interrupted };

    HermiteClasses(int delta, int rank, const Control& control, Poll poll = {})
        : delta_(delta), rank_(rank), control_(control), poll_(poll), rows_(rank) {
        for (Residue d = 1; d * d <= delta_; d++) {
            if (delta_ % d) continue;
            divisors_.push_back(d);
            if (d * d < delta_) divisors_.push_back(delta_ / d);
        }
        std::sort(divisors_.rbegin(), divisors_.rend());
        int deepest = 0;
        for (Residue rest = delta_; rest > 1; rest /= 2) deepest++;
        levels_.resize(deepest + 1);
        for (Level& level : levels_) {
            level.characters.resize(std::size_t(deepest) * rank);
            level.pivot.resize(rank);
        }
    }

    // Visits the classes in increasing order, at most `limit` of them.
    Status run(std::uint64_t limit, bool keep_forms) {
        limit_ = limit;
        keep_forms_ = keep_forms;
        extend(0, 0, 1);
        return status_;
    }

    std::uint64_t count() const { return count_; }
    // Each form as rank * rank entries, column by column.
    const std::vector<int>& forms() const { return forms_; }

private:
    // Below 2^31, so that a product and a sum do not overflow.
    using Residue = std::uint64_t;

    struct Row {
        Residue order = 1;  // d_i
        Residue code = 0;   // the a_(i,j), as digits in the mixed radix d_(i-1), ..., d_0
    };

    // One step in rebuilding the form from its generators in another order and with other signs.
    struct Level {
        // Homomorphisms G -> Z/delta, by their values on the generators. They span all those that
        // vanish on the earlier choices, so they tell apart the elements of the quotient by these.
        std::vector<Residue> characters;
        int chosen = 0;
        bool negated = false;
        // A character that vanishes on the earlier choices, and is delta / d on g_chosen.
        std::vector<Residue> pivot;
    };

    Residue* character(int level, int index) {
        return &levels_[level].characters[std::size_t(index) * rank_];
    }
    Residue reduce(Residue x) const {
        return x >> 32 ? x % delta_ : std::uint32_t(x) % std::uint32_t(delta_);
    }
    Residue minus(Residue x) const { return x ? delta_ - x : 0; }

    // Extends a least form of `size` rows (Lemmas 2 and 3). Just its first `core` rows have d > 1.
    void extend(int size, int core, Residue determinant) {
        if (size == rank_) return record();
        const Residue rest = delta_ / determinant;
        if (rest == 1) {
            // Rows with d = 1 can be permuted freely, so they are sorted in a least form.
            return try_rows(size, core, determinant, 1, size > core ? rows_[size - 1].code : 0);
        }
        // The d_i of a least form never increase: g_(i+1) could take the place of g_i.
        for (Residue d : divisors_) {
            if (rest % d || (size && d > rows_[size - 1].order)) continue;
            Residue reach = 1;
            for (int i = size; i < rank_ && reach < rest; i++) reach *= d;
            if (reach >= rest) try_rows(size, core, determinant, d, 0);
        }
    }

    void try_rows(int size, int core, Residue determinant, Residue d, Residue first_code) {
        for (Residue code = first_code; code < determinant && keep_going(); code++) {
            rows_[size] = {d, code};
            add_generator(size, core);
            size_ = size + 1;
            core_ = core + (d > 1);
            if (!has_lesser_form(0)) extend(size_, core_, determinant * d);
        }
    }

    // Extends the characters to g_index, and adds one if the group grows (Lemma 5).
    void add_generator(int index, int core) {
        const Row row = rows_[index];
        for (int k = 0; k < core; k++) {
            Residue* values = character(0, k);
            Residue sum = 0, digits = row.code;
            for (int j = 0; j < core; digits /= rows_[j].order, j++)
                sum = reduce(sum + digits % rows_[j].order * values[j]);
            // Exact, since values so far are multiples of delta / (d_0 ... d_(index-1)).
            values[index] = minus(sum) / row.order;
        }
        if (row.order == 1) return;
        std::fill_n(character(0, core), index, 0);
        character(0, core)[index] = delta_ / row.order;
    }

    // Whether the choices before `level`, which reproduce rows_ so far, lead to a lesser form
    // (Lemma 4).
    bool has_lesser_form(int level) {
        poll_(30 * size_);
        if (level == core_) return has_lesser_tail();
        const Row target = rows_[level];
        // The newest generator comes first: it is the likeliest to give a lesser form.
        for (int g = size_ - 1; g >= 0; g--) {
            if (g > core_ && rows_[g].code == rows_[g - 1].code) continue;  // the same element
            const Residue order = relative_order(level, g);
            if (order > target.order) return true;
            if (order < target.order) continue;
            // Negating all generators changes no relation, so the first keeps its sign.
            const int signs = level == 0 || is_own_negative(g) ? 1 : 2;
            for (int negated = 0; negated < signs; negated++) {
                const Residue code = relation_code(level, g, negated ? minus(order) : order);
                if (code < target.code) return true;
                if (code > target.code) continue;
                choose(level, g, negated);
                if (has_lesser_form(level + 1)) return true;
            }
        }
        return false;
    }

    // The chosen generators span G. The others give rows with d = 1, in any order and sign.
    bool has_lesser_tail() {
        tail_.clear();
        for (int g = size_ - 1; g >= 0; g--) {
            const auto chose_it = [g](const Level& level) { return level.chosen == g; };
            if (std::any_of(levels_.begin(), levels_.begin() + core_, chose_it)) continue;
            tail_.push_back(
                std::min(relation_code(core_, g, 1), relation_code(core_, g, delta_ - 1)));
            if (tail_.back() < rows_[core_].code) return true;
        }
        std::sort(tail_.begin(), tail_.end());
        for (int i = core_; i < size_; i++)
            if (tail_[i - core_] != rows_[i].code) return tail_[i - core_] < rows_[i].code;
        return false;
    }

    Residue relative_order(int level, int g) {
        std::uint32_t divisor = std::uint32_t(delta_);
        for (int k = 0; k < core_ && divisor > 1; k++)
            if (const auto value = std::uint32_t(character(level, k)[g]))
                divisor = std::gcd(value, divisor % value);
        return std::uint32_t(delta_) / divisor;
    }

    bool is_own_negative(int g) {
        for (int k = 0; k < core_; k++)
            if (character(0, k)[g] != minus(character(0, k)[g])) return false;
        return true;
    }

    // The code of the combination of the choices before `level` that cancels multiple * g_g
    // (Lemma 6).
    Residue relation_code(int level, int g, Residue multiple) const {
        Residue code = 0, coefficients[32];
        for (int j = level - 1; j >= 0; j--) {
            const Level& step = levels_[j];
            Residue sum = reduce(multiple * step.pivot[g]);
            for (int later = j + 1; later < level; later++)
                sum = reduce(sum + coefficients[later] * step.pivot[levels_[later].chosen]);
            const Residue digit = std::uint32_t(step.negated ? sum : minus(sum)) /
                                  std::uint32_t(step.pivot[step.chosen]);
            coefficients[j] = step.negated ? minus(digit) : digit;
            code = code * rows_[j].order + digit;
        }
        return code;
    }

    // Makes +-g_g the choice at `level`, and finds the characters of the next level (Lemma 6).
    void choose(int level, int g, bool negated) {
        for (int k = 0; k < core_; k++)
            std::copy_n(character(level, k), size_, character(level + 1, k));
        // Euclid's algorithm leaves one character that does not vanish on g_g.
        Residue* first = character(level + 1, 0);
        for (int k = 1; k < core_; k++) {
            for (Residue* other = character(level + 1, k); other[g];) {
                const Residue factor = minus(first[g] / other[g]);
                for (int i = 0; i < size_; i++)
                    first[i] = std::exchange(other[i], reduce(first[i] + factor * other[i]));
            }
        }
        Level& step = levels_[level];
        step.chosen = g;
        step.negated = negated;
        const Residue factor = bezout_factor(first[g]);
        for (int i = 0; i < size_; i++) {
            step.pivot[i] = reduce(first[i] * factor);
            first[i] = reduce(first[i] * rows_[level].order);
        }
    }

    // Some u with u x = gcd(x, delta) modulo delta.
    Residue bezout_factor(Residue x) const {
        std::uint32_t a = std::uint32_t(delta_), b = std::uint32_t(x);
        std::int64_t u = 0, v = 1;
        while (b) {
            u = std::exchange(v, u - std::int64_t(a / b) * v);
            a = std::exchange(b, a % b);
        }
        return Residue(u < 0 ? u + std::int64_t(delta_) : u);
    }

    void record() {
        if (count_ == limit_) {
            status_ = too_many;
            return;
        }
        count_++;
        if (!keep_forms_) return;
        const std::size_t rank = rank_;
        forms_.resize(forms_.size() + rank * rank);
        const auto from_last_entry = forms_.rbegin();
        for (std::size_t i = 0; i < rank; i++) {
            from_last_entry[i * rank + i] = int(rows_[i].order);
            Residue digits = rows_[i].code;
            for (std::size_t j = 0; digits; digits /= rows_[j].order, j++)
                from_last_entry[j * rank + i] = int(digits % rows_[j].order);
        }
    }

    bool keep_going() {
        if (control_.stopped()) status_ = interrupted;
        return status_ == complete;
    }

    const Residue delta_;
    const int rank_;
    const Control& control_;
    Poll poll_;
    std::vector<Residue> divisors_;  // of delta, decreasing

    std::vector<Row> rows_;
    int size_ = 0, core_ = 0;  // of the form under test
    std::vector<Level> levels_;
    std::vector<Residue> tail_;

    std::uint64_t limit_ = 0, count_ = 0;
    bool keep_forms_ = false;
    std::vector<int> forms_;
    Status status_ = complete;
};

}  // namespace gdelta
