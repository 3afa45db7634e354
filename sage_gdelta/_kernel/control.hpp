// What the threads of one search share.
#pragma once

#include <atomic>

namespace gdelta {

struct Control {
    // The most columns, up to sign for h, of any matrix found so far.
    std::atomic<int> record{0};
    // Once set, every running call returns within a few milliseconds.
    std::atomic<bool> stop{false};

    int best() const { return record.load(std::memory_order_relaxed); }
    bool stopped() const { return stop.load(std::memory_order_relaxed); }
    void request_stop() { stop.store(true, std::memory_order_relaxed); }

    // Returns whether `size` is a new record.
    bool raise_to(int size) {
        int seen = best();
        while (seen < size)
            if (record.compare_exchange_weak(seen, size, std::memory_order_relaxed)) return true;
        return false;
    }
};

}  // namespace gdelta
