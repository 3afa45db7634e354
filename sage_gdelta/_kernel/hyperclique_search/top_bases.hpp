// The bases among the chosen columns that have the anchor's determinant, and what they say about
// other columns: which lie in their hull, and which have too large a key.
#pragma once

#include "coordinate_rows.hpp"
#include "elimination.hpp"
#include "workspace.hpp"

namespace gdelta::hyperclique_search {
namespace {

class TopBases : Workspace {
public:
    explicit TopBases(const Workspace& workspace) : Workspace(workspace) {}

    int count() const { return int(bases_.size()); }

    // Keeps the bases of the level, which are those of the first `old` chosen columns, and adds
    // what exchanges with later columns give. Returns false if one is lighter than the anchor.
    bool extend(const Level& level, int old) {
        const int kept = level.top_bases;
        bases_.resize(kept);
        if (bases_.empty()) add_anchor();
        const int end = std::min<int>(chosen_.size(), most_members);
        for (int t = std::max(old, rank_); t < end; t++) add_exchanges(t);
        const auto is_lighter = [&](const Basis& basis) {
            return basis.content < bases_[0].content + GDELTA_FAULT("key/content");
        };
        const auto lighter = std::find_if(bases_.begin() + kept, bases_.end(), is_lighter);
        if (!task_.rules.anchor || lighter == bases_.end()) return true;
        proof_.top_basis(level, columns_of(*lighter), {});
        return false;
    }

    // Judges the columns of a node by the bases from `first_basis` on.
    void judge(const std::vector<ColumnId>& ids, int first_basis) {
        ids_ = ids.data();
        const int columns = int(ids.size());
        verdicts_.assign(whole_tiles(columns), 0);
        if (first_basis == count()) return;
        rows_.load(anchor_, ids_, columns);
        // Of the matrices below a node, the one sought has its largest key with the anchor.
        int largest = 0;
        for (ColumnId id : ids)
            if (id >= rank_) largest = std::max(largest, anchor_.squared_length(id));
        for (int b = first_basis; b < count(); b++) {
            effort_.throw_if_stopped();
            const bool has_keys =
                task_.rules.key && b > 0 && bases_[b].content == bases_[0].content;
            for (int first = 0; first < columns; first += Wide::lanes)
                judge_vector(b, first, has_keys ? largest - GDELTA_FAULT("key") : 1 << 30);
            effort_.spend(cost::top_basis(rank_, columns));
        }
    }

    // These take a place in the list that was judged.
    bool is_in_hull(int place) const { return verdicts_[place] & in_hull; }
    bool has_too_large_key(int place) const {
        // A column has no key if, outside the anchor, it would be divided by its content.
        return verdicts_[place] & too_large_key &&
               (!anchor_.only_primitive_candidates() || anchor_.content_of(ids_[place]) == 1);
    }

    // Tells the proof which of the places from `first` to before `end` have too large a key.
    void prove_keys(const Level& level, int first, int end) {
        if (!task_.writes_proof) return;
        at_least(by_basis_, count());
        for (int place = first; place < end; place++)
            if (has_too_large_key(place))
                by_basis_[(verdicts_[place] & too_large_key) - 1].push_back(ids_[place]);
        for (int b = 0; b < count(); b++) {
            if (!by_basis_[b].empty()) proof_.top_basis(level, columns_of(bases_[b]), by_basis_[b]);
            by_basis_[b].clear();
        }
    }

    void prove_in_hull(const Level& level, int place) const {
        if (!task_.writes_proof) return;
        const Basis& basis = bases_[verdicts_[place] / hull_unit - 1];
        Point factors = scaled_coordinates(basis, ids_[place]);
        for (int i = 0; i < rank_; i++) factors[i] /= anchor_.determinant();
        proof_.hull(level, columns_of(basis), factors, rank_, anchor_.determinant());
    }

private:
    static constexpr int most_members = 64;  // of the chosen columns, the first so many count
    // The two fields of a verdict. Each is 0, or 1 plus the number of a basis that shows it.
    static constexpr int hull_unit = 256, too_large_key = hull_unit - 1,
                         in_hull = too_large_key * hull_unit;
    static_assert(tuning::most_top_bases < hull_unit);

    struct Basis {
        // columns[j][i] is coordinate i, in this basis, of column j of the anchor. It is a minor.
        std::array<std::array<std::int16_t, max_rank>, max_rank> columns;
        std::array<std::int8_t, max_rank> members;  // by their places among the chosen columns
        std::uint64_t member_set;
        int content;
    };

    void add_anchor() {
        Basis& basis = bases_.emplace_back();
        for (int j = 0; j < rank_; j++) {
            basis.columns[j][j] = std::int16_t(anchor_.determinant());
            basis.members[j] = std::int8_t(j);
        }
        find_content(basis);
    }

    void find_content(Basis& basis) const {
        basis.member_set = basis.content = 0;
        for (int i = 0; i < rank_; i++) {
            basis.member_set |= std::uint64_t(1) << basis.members[i];
            basis.content = std::max(basis.content, anchor_.content_of(chosen_[basis.members[i]]));
        }
    }

    ColumnSet columns_of(const Basis& basis) const {
        ColumnSet columns{};
        for (int i = 0; i < rank_; i++) columns[i] = chosen_[basis.members[i]];
        return columns;
    }

    // Times the determinant.
    Point scaled_coordinates(const Basis& basis, ColumnId id) const {
        const std::int16_t* c = anchor_.coordinates(id);
        Point scaled{};
        for (int j = 0; j < rank_; j++)
            for (int i = 0; i < rank_; i++) scaled[i] += basis.columns[j][i] * c[j];
        return scaled;
    }

    // Lets the chosen column t enter each known basis, wherever that keeps the determinant.
    void add_exchanges(int t) {
        const int known = count(), determinant = anchor_.determinant();
        effort_.spend(cost::pivot(rank_, known));
        for (int b = 0; b < known; b++) {
            const Point scaled = scaled_coordinates(bases_[b], chosen_[t]);
            for (int i = 0; i < rank_ && count() < tuning::most_top_bases; i++) {
                if (std::abs(scaled[i]) != determinant * determinant) continue;
                const std::uint64_t member_set = bases_[b].member_set ^
                                                 std::uint64_t(1) << bases_[b].members[i] ^
                                                 std::uint64_t(1) << t;
                const auto is_same = [&](const Basis& old) { return old.member_set == member_set; };
                if (std::none_of(bases_.begin() + known, bases_.end(), is_same))
                    bases_.push_back(exchanged(bases_[b], i, t, scaled));
            }
        }
    }

    // `scaled` has the coordinates of the entering column, times the determinant.
    Basis exchanged(Basis basis, int position, int t, Point scaled) const {
        for (int i = 0; i < rank_; i++) scaled[i] /= anchor_.determinant();
        for (int j = 0; j < rank_; j++) {
            const int leaving = basis.columns[j][position];
            for (int i = 0; i < rank_ && leaving != 0; i++)
                if (i != position) basis.columns[j][i] -= leaving * scaled[i] / scaled[position];
            if (scaled[position] < 0) basis.columns[j][position] = std::int16_t(-leaving);
        }
        basis.members[position] = std::int8_t(t);
        find_content(basis);
        return basis;
    }

    // Coordinates are minors, so no sum here exceeds r delta^2 < 2^30.
    void judge_vector(int b, int first, int largest_key) {
        const Basis& basis = bases_[b];
        const ExactDivisor<std::int32_t> divisor(anchor_.determinant());
        Wide::Unsigned sum{}, key{};
        for (int i = 0; i < rank_; i++) {
            Wide::Unsigned scaled{};
            for (int j = 0; j < rank_; j++)
                scaled += Wide::repeat(basis.columns[j][i]) * rows_.at(j, first);
            const Wide::Unsigned coordinate = divisor.quotient(scaled);
            sum += magnitude(coordinate);
            key += coordinate * coordinate;
        }
        const Wide::Signed is_inside =
            Wide::Signed(sum) <= anchor_.determinant() + GDELTA_FAULT("hull");
        const Wide::Signed is_beyond = Wide::Signed(key) > largest_key;
        const auto fields = Wide::Unsigned((is_inside & in_hull) | (is_beyond & too_large_key));
        const Wide::Unsigned verdict = Wide::repeat((b + 1) * (hull_unit + 1)) & fields;
        Wide::store(&verdicts_[first], (Wide::load(&verdicts_[first]) & ~fields) | verdict);
    }

    const int rank_ = task_.rank;
    std::vector<Basis> bases_;  // those of the node at work; its ancestors have the first few
    const ColumnId* ids_ = nullptr;
    CoordinateRows rows_;
    std::vector<std::int32_t> verdicts_;
    std::vector<std::vector<ColumnId>> by_basis_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
