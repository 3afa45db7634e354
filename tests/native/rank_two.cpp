// Drives the rank-2 search without Python, for the address and undefined-behaviour sanitizers.
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <random>
#include <set>

#include "rank_two/search.hpp"

using namespace gdelta::rank_two;

namespace {

void require(bool condition, const char* what, int delta) {
    if (condition) return;
    std::fprintf(stderr, "rank_two: %s, for delta = %d\n", what, delta);
    std::exit(1);
}

void check_witness(const Columns& columns, int delta) {
    long long largest = 0;
    for (std::size_t i = 0; i < columns.size(); ++i)
        for (std::size_t j = 0; j < i; ++j) {
            const long long minor = std::llabs(1LL * columns[i].first * columns[j].second -
                                               1LL * columns[j].first * columns[i].second);
            require(minor != 0, "parallel columns", delta);
            largest = std::max(largest, minor);
        }
    require(largest == delta, "wrong largest minor", delta);
}

int search(int delta, std::vector<Unit> stack, std::int64_t budget, Rules rules = {}) {
    gdelta::Control control;
    while (!stack.empty()) {
        const UnitReport report = advance(delta, stack.back(), control, budget, rules);
        stack.pop_back();
        stack.insert(stack.end(), report.open_units.rbegin(), report.open_units.rend());
        if (!report.columns.empty() && delta <= 500) check_witness(report.columns, delta);
    }
    return control.best();
}

void check_values() {
    const std::pair<int, int> values[] = {{1, 3},     {2, 4},     {13, 16},   {24, 30},
                                          {62, 67},   {88, 90},   {132, 134}, {168, 174},
                                          {384, 387}, {450, 452}, {1550, 1554}};
    for (const auto& [delta, value] : values) {
        std::vector<Unit> units;
        for (int height = max_height(delta); height >= 1; --height) units.push_back({height});
        for (std::int64_t budget : {INT64_MIN, INT64_MAX})
            require(search(delta, units, budget) == value, "wrong value", delta);
    }
    for (int height : {1, 2, 3, max_height(max_delta)})
        require(search(max_delta, {{height}}, 1000) == max_delta + 2, "wrong value", max_delta);
}

void check_all_combinations_of_rules() {
    for (int delta = 1; delta <= 8; ++delta)
        for (int height = 1; height <= max_height(delta); ++height) {
            std::set<int> values;
            for (int on = 0; on < 16; ++on) {
                const Rules rules{false, bool(on & 1), bool(on & 2), bool(on & 4), bool(on & 8)};
                values.insert(search(delta, {{height}}, 5, rules));
            }
            require(values.size() == 1, "a rule changes the value of a height", delta);
        }
}

// Units with a few bounds moved anywhere must be searched or refused, and nothing else.
void check_damaged_units() {
    std::mt19937 random(1);
    const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
    int refused = 0;
    const int rounds = 3000;
    for (int round = 0; round < rounds; ++round) {
        const int delta = round % 300 == 0 ? max_delta : 1 + below(100);
        Unit unit = Box::whole(delta, 1 + below(max_height(delta))).to_unit();
        const int spread = delta / unit[0] + unit[0];
        for (int change = below(4); change >= 0; --change) {
            const int values[] = {INT_MIN, INT_MAX, -2 * delta, 2 * delta};
            unit[below(static_cast<int>(unit.size()))] =
                below(8) ? below(2 * spread + 1) - spread : values[below(4)];
        }
        gdelta::Control control;
        const Rules rules{false, below(4) != 0, below(4) != 0, true, true};
        try {
            const UnitReport report = advance(delta, unit, control, 50, rules);
            if (!report.columns.empty() && delta <= 500) check_witness(report.columns, delta);
        } catch (const std::invalid_argument&) {
            ++refused;
        }
    }
    require(0 < refused && refused < rounds, "damaged units all met the same fate", 0);
}

}  // namespace

int main() {
    check_values();
    check_all_combinations_of_rules();
    check_damaged_units();
}
