// One root unit of the hyperclique search for each Hermite class.
#pragma once

#include "hermite_classes.hpp"
#include "hyperclique_search/task.hpp"

namespace gdelta::hyperclique_search {

inline std::vector<Unit> root_units(const Task& task) {
    const Control control;
    struct NoPoll {
        void operator()(std::size_t) {}
    };
    HermiteClasses<NoPoll> classes(task.delta, task.rank, control);
    classes.run(1'000'000, true);
    const int width = task.rank * task.rank;
    std::vector<Unit> units;
    for (auto form = classes.forms().begin(); form != classes.forms().end(); form += width)
        units.emplace_back(form, form + width);
    return units;
}

}  // namespace gdelta::hyperclique_search
