// Counts all memory, so that no proof can exhaust a machine. No verdict of acceptance rests on
// this.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <new>

#include "input.hpp"

inline std::size_t bytes_held = 0;

// Each allocation begins with its cost, which allows for what malloc needs itself.
constexpr std::size_t block_header = 16, block_overhead = 48;

void* operator new(std::size_t size) {
    require(size < 1 << 30 && bytes_held + size < 900'000'000, "the check needs more than 1 GB");
    auto* cost = static_cast<std::size_t*>(std::malloc(block_header + size));
    require(cost != nullptr, "the machine is out of memory");
    *cost = size + block_overhead;
    bytes_held += *cost;
    return reinterpret_cast<char*>(cost) + block_header;
}

// Some runtimes do not forward this one, which `std::inplace_merge` uses.
void* operator new(std::size_t size, const std::nothrow_t&) noexcept { return operator new(size); }

inline void release(void* data) {
    if (data == nullptr) return;
    auto* cost = reinterpret_cast<std::size_t*>(std::uintptr_t(data) - block_header);
    bytes_held -= *cost;
    std::free(cost);
}

void operator delete(void* data) noexcept { release(data); }
void operator delete(void* data, std::size_t) noexcept { release(data); }
void operator delete(void* data, const std::nothrow_t&) noexcept { release(data); }
