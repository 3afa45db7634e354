// Asks the processor which vector paths it can run.
#include "shared.hpp"

std::vector<gdelta::hyperclique_search::Path> gdelta::hyperclique_search::available_paths() {
    std::vector<Path> paths{{"portable", advance_portable}};
#if defined(__x86_64__)
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
        !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("popcnt"))
        return paths;
    paths.push_back({"avx2", advance_avx2});
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        paths.push_back({"avx512", advance_avx512});
#endif
    return paths;
}
