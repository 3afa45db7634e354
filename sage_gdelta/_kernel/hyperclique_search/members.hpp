// The columns that a node can still have, as lattice points. Each has a place: first come the
// vertices of the graph, and then the columns that the node holds. For s, the primitive point in
// its direction stands for a column.
#pragma once

#include "coordinate_rows.hpp"
#include "elimination.hpp"
#include "workspace.hpp"

namespace gdelta::hyperclique_search {
namespace {

class Members : Workspace {
public:
    // What `find` gives for a point: one of these, or `first_vertex` plus a living vertex.
    static constexpr int absent = 0, held = 1, first_vertex = 2;

    explicit Members(const Workspace& workspace) : Workspace(workspace) {
        for (int number = 2; number <= task_.delta; number++) {
            const auto divides = [&](const Prime& prime) { return number % prime.value == 0; };
            if (std::none_of(primes_.begin(), primes_.end(), divides)) primes_.emplace_back(number);
        }
    }

    void load(const Level& level) {
        for (Code code : codes_) file(code, absent);
        coding_ = PointCodes(anchor_, task_.delta);
        if (!coding_.fit_a_table())
            throw std::logic_error("an anchor has too many points around it");
        at_least(table_, coding_.count());
        level.list_members(chosen_, ids_);
        // A given matrix for s comes with the primitive column for each of its directions.
        const auto is_repeat = [&](ColumnId id) { return id >= rank_ && content(id) > 1; };
        vertices_ = level.graph.size();
        if (task_.kind == Kind::simple)
            ids_.erase(std::remove_if(ids_.begin() + vertices_, ids_.end(), is_repeat), ids_.end());
        rows_.load(rank_, size(), [&](int place) { return anchor_.lattice_point(ids_[place]); });
        for (int j = 0; j < rank_ && task_.kind == Kind::simple; j++)
            for (int i = 0; i < rank_ && content(j) > 1; i++)
                rows_.set_entry(i, vertices_ + j, anchor_.entry(i, j) / content(j));
        encode();
        for (int place = 0; place < size(); place++) {
            if (place >= vertices_)
                file(codes_[place], held);
            else if (level.is_alive(place))
                file(codes_[place], first_vertex + place);
        }
        effort_.spend(cost::members(rank_, size()));
    }

    void remove(int v) { file(codes_[v], absent); }

    int size() const { return int(ids_.size()); }
    int vertices() const { return vertices_; }
    ColumnId id(int place) const { return ids_[place]; }
    int place_of_chosen(int t) const {
        const auto place = std::find(ids_.begin() + vertices_, ids_.end(), chosen_[t]);
        return place == ids_.end() ? -1 : int(place - ids_.begin());
    }
    int coordinate(int i, int place) const { return rows_.entry(i, place); }
    Code code(int place) const { return codes_[place]; }
    Code code(const Point& u) const { return coding_.code(u.data()); }

    // For a member, or the sum or difference of two points in the hull of the members.
    int find(Code code) const { return table_[coding_.reduced(code)]; }

    Point direction(int place) const {
        Point u{};
        std::copy_n(anchor_.lattice_point(ids_[place]), rank_, u.begin());
        const int divisor = content(ids_[place]);
        for (int i = 0; i < rank_ && divisor > 1; i++) u[i] /= divisor;
        return u;
    }

    Code code_of_direction(int place) const {
        return content(ids_[place]) == 1 ? codes_[place] : code(direction(place));
    }

    // Calls `visit(other, p)` for each prime p and each other place whose point is a multiple of
    // the direction of `place`, modulo p. Then p times its content divides minors, so p is small.
    template <class Visitor>
    void for_each_congruent(int place, Visitor visit) const {
        const Point e = direction(place);
        for (const Prime& prime : primes_) {
            if (prime.value * content(ids_[place]) > task_.delta) break;
            effort_.spend(cost::congruences(rank_, size()));
            std::uint32_t factors[max_rank];
            int lead = 0;
            for (int i = 0; i < rank_; i++) {
                factors[i] =
                    prime.factor * (std::abs(e[i]) < prime.value ? e[i] : e[i] % prime.value);
                if (factors[i] != 0) lead = i;
            }
            const auto is_congruent = [&](int first) {
                const Wide::Unsigned leading = rows_.at(lead, first);
                Wide::Signed fails{};
                for (int i = 0; i < rank_; i++)
                    fails |=
                        factors[lead] * rows_.at(i, first) - factors[i] * leading + prime.most >
                        2 * prime.most;
                return ~fails;
            };
            for (int first = 0; first < size(); first += tile_lanes)
                for (auto rest = rows_.passing(first, is_congruent); rest; rest &= rest - 1)
                    if (const int other = first + __builtin_ctz(rest); other != place)
                        visit(other, prime.value);
        }
    }

private:
    // It divides x with |x| < 2^31 exactly if x * factor, modulo 2^32, lies within `most` of 0.
    // Lattice coordinates are at most (r + 1) delta, so their products with residues are that
    // small.
    struct Prime {
        explicit Prime(int prime)
            : value(prime),
              factor(prime == 2 ? 1u << 31 : inverse_of_odd(prime, 32)),
              most(prime == 2 ? 0 : std::numeric_limits<std::int32_t>::max() / prime) {}

        int value;
        std::uint32_t factor, most;
    };

    int content(ColumnId id) const { return anchor_.content_of(id); }

    void encode() {
        codes_.resize(whole_tiles(size()));
        for (int first = 0; first < size(); first += Wide::lanes) {
            Wide::Unsigned codes{};
            for (int i = 0; i < rank_; i++) codes += coding_.weight(i) * rows_.at(i, first);
            std::memcpy(&codes_[first], &codes, sizeof codes);
        }
        codes_.resize(size());
    }

    void file(Code code, int entry) {
        table_[coding_.reduced(code)] = table_[coding_.reduced(-code)] = std::uint16_t(entry);
    }

    const int rank_ = task_.rank;
    std::vector<Prime> primes_;
    std::vector<ColumnId> ids_;
    int vertices_ = 0;
    CoordinateRows rows_;
    PointCodes coding_;
    std::vector<Code> codes_;
    std::vector<std::uint16_t> table_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
