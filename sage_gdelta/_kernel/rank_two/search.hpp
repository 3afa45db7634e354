// Branch and bound for g(delta, 2), over the boxes of one height (Lemma 7).
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "../control.hpp"
#include "box.hpp"
#include "matrix.hpp"
#include "relaxation.hpp"

namespace gdelta::rank_two {

// Tests turn these off one by one. No combination changes g(delta, 2).
struct Rules {
    bool height_one = true;  // begin with the delta + 2 columns of height 1, whatever the unit
    bool tighten = true;     // Lemma 5
    bool staircase = true;   // Lemma 6; without it the bound is the size of the outer corner
    bool bound = true;       // drop a box whose bound does not beat the record
    bool dominance = true;   // drop a box once its maximizer settles it, and not only a point
};

struct UnitReport {
    Columns columns;  // the last matrix that raised the record, if any did
    std::vector<Unit> open_units;
    std::int64_t nodes = 0;
};

class Search {
public:
    Search(int delta, const Box& box, Control& control, Rules rules)
        : delta_(delta), rules_(rules), control_(control),
          relaxation_(delta, box, rules.staircase), stack_{box} {}

    UnitReport run(std::int64_t budget) && {
        if (rules_.height_one && control_.best() < delta_ + 2) record_if_tight({0, delta_});
        while (!stack_.empty() && !control_.stopped()) {
            Box box = std::move(stack_.back());
            stack_.pop_back();
            const std::int64_t cost = cost_of(box);
            visit(std::move(box));
            ++report_.nodes;
            if (budget <= cost) break;
            budget -= cost;
        }
        for (auto box = stack_.rbegin(); box != stack_.rend(); ++box)
            report_.open_units.push_back(box->to_unit());
        return std::move(report_);
    }

private:
    // Parts a box into the reaches of `end` up to `last`, and those beyond.
    struct Cut {
        End end;
        int last;
    };

    int delta_;
    Rules rules_;
    Control& control_;
    Relaxation relaxation_;
    std::vector<Box> stack_;
    UnitReport report_;

    static std::int64_t cost_of(const Box& box) {
        constexpr int steps_per_microsecond = 100;
        return 1 + (box.height() * box.height() + box.total_length()) / steps_per_microsecond;
    }

    void visit(Box box) {
        if (rules_.tighten) box.tighten(delta_);
        if (box.empty()) return;
        const std::int64_t bound = relaxation_.maximize(box);
        if (bound < 0 || (rules_.bound && bound <= control_.best())) return;
        const Reaches& point = relaxation_.maximizer(box);

        std::optional<Cut> cut = cut_at_violation(box, point);
        if (!cut) {
            const bool tight = record_if_tight(point);
            if (!tight) cut = cut_beyond(box, point);
            if (!cut && rules_.dominance) return;
        }
        // A cut at the edge of a range, as arises when a rule is off, would make no progress.
        if (!cut || cut->last < box[cut->end].low || cut->last >= box[cut->end].high)
            cut = any_cut(box);
        if (cut) split(std::move(box), *cut);
    }

    // If `point` is not admissible, a cut after which tightening removes it from both parts.
    std::optional<Cut> cut_at_violation(const Box& box, const Reaches& point) const {
        std::optional<Cut> cut;
        int worst = delta_;
        for (End right = right_end(1); right < box.ends(); right += 2)
            for (End left = left_end(1); left < box.ends(); left += 2) {
                const int minor = minor_of(right, point[right], left, point[left]);
                if (minor <= worst) continue;
                worst = minor;
                // Halving the excess crosses a long plateau of equal sizes in few steps.
                const int allowed = max_reach(delta_, right, left, point[left]);
                cut = Cut{right, floor_div(allowed + point[right], 2)};
            }
        const End top_left = left_end(box.height()), top_right = right_end(box.height());
        if (!cut && point[top_left] + point[top_right] < 0)
            cut = Cut{top_right, floor_div(point[top_right] - point[top_left], 2)};
        return cut;
    }

    // Where an admissible point is not tight, every tight one reaches beyond it at some end.
    static std::optional<Cut> cut_beyond(const Box& box, const Reaches& point) {
        for (End end = 0; end < box.ends(); ++end)
            if (point[end] < box[end].high) return Cut{end, point[end]};
        return std::nullopt;
    }

    static std::optional<Cut> any_cut(const Box& box) {
        for (End end = box.ends() - 1; end >= 0; --end)
            if (box[end].size() > 1) return Cut{end, floor_div(box[end].low + box[end].high, 2)};
        return std::nullopt;
    }

    void split(Box box, Cut cut) {
        stack_.push_back(box);
        stack_.back()[cut.end].high = cut.last;
        box[cut.end].low = cut.last + 1;
        stack_.push_back(std::move(box));
    }

    // Returns whether the admissible `point` is tight.
    bool record_if_tight(const Reaches& point) {
        const Columns pair = tight_pair(delta_, point);
        if (pair.empty()) return false;
        Columns columns = matrix_of(point, pair);
        if (control_.raise_to(static_cast<int>(columns.size())))
            report_.columns = std::move(columns);
        return true;
    }
};

// Searches `unit` for about `budget` microseconds. Throws std::invalid_argument on bad input.
inline UnitReport advance(int delta, const Unit& unit, Control& control, std::int64_t budget,
                          Rules rules = {}) {
    const Box box = Box::from_unit(delta, unit);
    if (box.empty()) return {};
    return Search(delta, box, control, rules).run(budget);
}

}  // namespace gdelta::rank_two
