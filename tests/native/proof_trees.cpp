// Writes the trees of a proof to standard output, for a search that a test has broken on purpose.
// The arguments are delta, the rank, the number of the kind, the record, whether to be eager, the
// version of the format, and the bounds for the rank below.
#include <cstdio>
#include <cstdlib>
#include <cstring>

// True for the fault that the variable FAULT names.
#define GDELTA_FAULT(name)                                                  \
    [] {                                                                    \
        static const bool is_on = !std::strcmp(std::getenv("FAULT"), name); \
        return is_on;                                                       \
    }()

#include "hyperclique_search/search.hpp"
#include "root_units.hpp"

using namespace gdelta::hyperclique_search;

int main(int count, char** arguments) {
    Task task;
    task.delta = std::atoi(arguments[1]);
    task.rank = std::atoi(arguments[2]);
    task.kind = Kind(std::atoi(arguments[3]));
    task.is_eager = std::atoi(arguments[5]);
    task.rules.hull = std::atoi(arguments[6]) == 2;
    for (int i = 7; i < count; i++) task.below.push_back(std::atoi(arguments[i]));
    task.writes_proof = true;
    task.drop_rules_that_do_not_apply();
    gdelta::Control control;
    control.raise_to(std::atoi(arguments[4]));

    const std::string trees = advance(task, root_units(task), control, 1'000'000'000).proof;
    std::fwrite(trees.data(), 1, trees.size(), stdout);
}
