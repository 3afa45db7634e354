// Units of work, which name their columns by content so that they outlive any numbering.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "anchor.hpp"
#include "anchor_rule.hpp"

namespace gdelta::hyperclique_search {

// The matrices that hold the anchor, all `chosen` columns and any of the `allowed` ones.
struct Subproblem {
    std::vector<ColumnId> chosen;
    std::vector<ColumnId> allowed;
    std::vector<ColumnId> rejected;  // empty, unless `list_rejected` has run
};

template <class Predicate>
void erase_if(std::vector<ColumnId>& ids, Predicate is_erased) {
    ids.erase(std::remove_if(ids.begin(), ids.end(), is_erased), ids.end());
}

inline void append_columns(const Anchor& anchor, const ColumnId* ids, std::size_t count,
                           std::vector<int>& entries) {
    for (std::size_t k = 0; k < count; k++) {
        const int* column = anchor.lattice_point(ids[k]);
        entries.insert(entries.end(), column, column + anchor.rank());
    }
}

// `chosen` starts with the columns of the anchor.
inline Unit write_unit(const Anchor& anchor, const ColumnId* chosen, int count,
                       const std::vector<ColumnId>& allowed) {
    Unit unit;
    append_columns(anchor, chosen, anchor.rank(), unit);
    unit.push_back(count - anchor.rank());
    append_columns(anchor, chosen + anchor.rank(), count - anchor.rank(), unit);
    append_columns(anchor, allowed.data(), allowed.size(), unit);
    return unit;
}

// Otherwise the unit is a whole Hermite form.
inline bool was_paused(const Unit& unit, int rank) { return int(unit.size()) > rank * rank; }

// Leaves out the candidates that the unit of a given matrix names.
inline void read_form(const Unit& unit, Anchor& anchor) {
    const std::size_t rank = anchor.rank(), form = rank * rank;
    if (unit.size() < form || (unit.size() > form && (unit.size() - form - 1) % rank))
        throw std::invalid_argument("a unit has a length that does not fit the rank");
    anchor.reset(unit.data());
}

inline void read_anchor(const Unit& unit, Anchor& anchor) {
    read_form(unit, anchor);
    const std::size_t rank = anchor.rank(), form = rank * rank;
    if (anchor.lists_candidates() || unit.size() == form) return;
    const std::size_t columns = (unit.size() - form - 1) / rank;
    if (columns > max_vertices) throw std::invalid_argument("a unit has too many columns");
    anchor.take_candidates(unit.data() + form + 1, int(columns));
}

// `anchor` must be that of `unit`, with its final candidates.
inline Subproblem read_subproblem(const Unit& unit, const Anchor& anchor) {
    const std::size_t rank = anchor.rank(), form = rank * rank;
    Subproblem part;
    if (!was_paused(unit, anchor.rank())) {
        for (int id = anchor.rank(); id < anchor.columns(); id++) part.allowed.push_back(id);
        return part;
    }
    const std::size_t columns = (unit.size() - form - 1) / rank;
    if (unit[form] < 0 || std::size_t(unit[form]) > columns)
        throw std::invalid_argument("a unit has fewer chosen columns than it states");
    std::vector<bool> seen(anchor.columns());
    for (std::size_t k = 0; k < columns; k++) {
        const int id = anchor.find_lattice_point(&unit[form + 1 + k * rank]);
        if (id < anchor.rank() || seen[id])
            throw std::invalid_argument("a unit has a column that is repeated or no candidate");
        seen[id] = true;
        (k < std::size_t(unit[form]) ? part.chosen : part.allowed).push_back(id);
    }
    return part;
}

// Lists all other candidates as rejected, and moves those there that the anchor rule forbids.
inline void list_rejected(const Anchor& anchor, AnchorRule& rule, Subproblem& part) {
    erase_if(part.allowed, [&](ColumnId id) { return rule.forbids_candidate(id); });
    std::vector<bool> is_listed(anchor.columns());
    for (ColumnId id : part.chosen) is_listed[id] = true;
    for (ColumnId id : part.allowed) is_listed[id] = true;
    for (int id = anchor.rank(); id < anchor.columns(); id++)
        if (!is_listed[id]) part.rejected.push_back(id);
}

}  // namespace gdelta::hyperclique_search
