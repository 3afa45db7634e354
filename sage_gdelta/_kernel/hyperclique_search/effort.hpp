// Counts the work of one call, and watches the stop flag.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "../control.hpp"

namespace gdelta::hyperclique_search {

// Thrown out of a long step. The search then hands that step back undone.
struct Stopped {};

class Effort {
public:
    Effort(const Control& control, std::int64_t microseconds)
        : control_(control),
          limit_(1000 * std::min(microseconds, std::numeric_limits<std::int64_t>::max() / 1000)) {}

    // Estimates depend on sizes alone, so that a call ends at the same node on every machine.
    void spend(std::int64_t nanoseconds) { spent_ += nanoseconds; }
    std::int64_t spent() const { return spent_; }
    bool exhausted() const { return spent_ >= limit_ || control_.stopped(); }

    void leave_at_least(std::int64_t nanoseconds) {
        limit_ = std::max(limit_, spent_ + nanoseconds);
    }

    void throw_if_stopped() const {
        if (control_.stopped()) throw Stopped{};
    }

private:
    const Control& control_;
    std::int64_t limit_;
    std::int64_t spent_ = 0;
};

}  // namespace gdelta::hyperclique_search
