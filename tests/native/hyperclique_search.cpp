// Drives the hyperclique search on two threads and every vector path, without Python, for the
// sanitizers and for other processors.
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <thread>

#include "root_units.hpp"

using namespace gdelta::hyperclique_search;

namespace {

// Returns the record, and stops everything after `most_jobs` jobs.
int search(const Task& task, Advance advance, int floor, std::int64_t budget, int most_jobs) {
    gdelta::Control control;
    control.raise_to(floor);
    std::vector<Unit> stack = root_units(task);
    std::mutex lock;
    const auto work = [&] {
        std::unique_lock<std::mutex> guard(lock);
        while (!stack.empty() && most_jobs-- > 0) {
            const std::vector<Unit> units{stack.back()};
            stack.pop_back();
            guard.unlock();
            const Report report = advance(task, units, control, budget);
            guard.lock();
            for (const auto& [unit, share] : report.open_units) stack.push_back(unit);
        }
        if (most_jobs < 0) control.request_stop();
    };
    std::thread other(work);
    work();
    other.join();
    return control.best();
}

Task task_for(int delta, int rank, Kind kind, Collect collect = Collect::records) {
    Task task{delta, rank, kind, collect};
    task.rules.primitive = collect == Collect::records;
    task.rules.convexity = collect != Collect::polytopes;
    task.drop_rules_that_do_not_apply();
    return task;
}

Task with_triangles(int rank, Kind kind, const std::vector<int>& below) {
    Task task{int(below.size()), rank, kind};
    task.below = below;
    task.drop_rules_that_do_not_apply();
    return task;
}

struct Known {
    Task task;
    int columns;  // up to sign
};

}  // namespace

int main() {
    const Known known[] = {
        {task_for(1, 2, Kind::generic), 3},   {task_for(24, 2, Kind::generic), 30},
        {task_for(19, 3, Kind::generic), 16}, {task_for(14, 4, Kind::generic), 11},
        {task_for(13, 5, Kind::generic), 10}, {task_for(3, 8, Kind::generic), 9},
        {task_for(7, 3, Kind::simple), 21},   {task_for(4, 3, Kind::any), 16},
        {task_for(4, 4, Kind::any), 24},      {task_for(130, 2, Kind::any), 261},
        {with_triangles(4, Kind::simple, {6, 9, 11, 13, 15, 17}), 28},
        {with_triangles(5, Kind::any, {10, 14, 18}), 25},
    };
    const Task too_long[] = {task_for(127, 3, Kind::generic), task_for(128, 4, Kind::generic),
                             task_for(2500, 2, Kind::generic), task_for(1, 8, Kind::simple)};
    std::vector<Path> paths = available_paths();
#ifdef __SANITIZE_THREAD__
    // What the threads share is the same on every path, and the others are slow here.
    paths = {paths.back()};
#endif
    for (const Path& path : paths) {
        for (auto [task, columns] : known)
            for (auto [budget, is_eager] : {std::pair{200, false}, {200, true}, {1'000'000, false}}) {
                const bool is_large = task.delta > 100;
                task.is_eager = is_eager && !is_large;
                const int floor = is_large ? columns - 1 : 0;
                if (search(task, path.advance, floor, budget, 1 << 30) == columns) continue;
                std::fprintf(stderr, "hyperclique: wrong value on %s, for delta = %d, rank = %d\n",
                             path.name.c_str(), task.delta, task.rank);
                return 1;
            }
        for (const Task& task : too_long) search(task, path.advance, 0, 2'000, 6);
        search(with_triangles(9, Kind::any, {36, 44, 52}), path.advance, 63, 20'000, 6);
        search(with_triangles(10, Kind::simple, {45, 53, 61}), path.advance, 73, 20'000, 6);
        for (auto [task, columns] : known) {
            task.writes_proof = task.is_eager = true;
            task.drop_rules_that_do_not_apply();
            search(task, path.advance, columns, 200, 300);
        }
        // With so much to find, the search chooses covers by itself.
        search(task_for(61, 3, Kind::generic), path.advance, 27, 20'000, 10);
        search(task_for(48, 4, Kind::generic), path.advance, 15, 20'000, 10);
        search(task_for(3, 3, Kind::simple, Collect::all), path.advance, 10, 100, 1 << 30);
        for (Collect collect : {Collect::maximal, Collect::polytopes})
            for (int rank : {2, 3, 5, 8})
                search(task_for(2, rank, Kind::any, collect), path.advance, 0, 100, 50);
        search(task_for(7, 4, Kind::generic, Collect::maximal), path.advance, 0, 100, 300);
        for (auto [points, width] : {std::pair{Points::with_sign, 6}, {Points::affine, 0}}) {
            Task task{20, 3, Kind::generic, Collect::records, points, width};
            task.rules.primitive = width == 0;
            task.drop_rules_that_do_not_apply();
            search(task, path.advance, 0, 100, 300);
        }
        std::printf("hyperclique: %s passed\n", path.name.c_str());
    }
}
