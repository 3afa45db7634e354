// Lets Ctrl-C, alarm() and a time limit interrupt a long loop, with or without the GIL. The kernels
// that run as jobs need none of this: they watch the stop flag of control.hpp.
#pragma once

#include <Python.h>

#include <chrono>
#include <cmath>
#include <cstddef>

namespace gdelta {

// Unwinds to Cython's `except +`, which passes on the Python exception that is already set.
struct PendingPythonError {};

class SignalPoll {
public:
    SignalPoll() = default;
    // Signals reach only the main thread. Another one must leave the GIL alone: asking for it while
    // Python exits would abort the process.
    explicit SignalPoll(bool is_main_thread) : is_main_thread_(is_main_thread) {}

    // After this time, a poll raises Python's TimeoutError.
    void allow(double seconds) { deadline_ = now() + seconds; }

    // Accounts for `work` steps of about a nanosecond, and polls every few milliseconds.
    void operator()(std::size_t work) {
        work_ += work;
        if (work_ >= kInterval) poll();
    }

private:
    static constexpr std::size_t kInterval = std::size_t{1} << 23;

    static double now() {
        const auto time = std::chrono::steady_clock::now().time_since_epoch();
        return std::chrono::duration<double>(time).count();
    }

    void poll() {
        work_ = 0;
        const bool late = now() > deadline_;
        if (!is_main_thread_ && !late) return;
        const PyGILState_STATE state = PyGILState_Ensure();
        if (late) PyErr_SetNone(PyExc_TimeoutError);
        const bool failed = late || PyErr_CheckSignals() != 0;
        PyGILState_Release(state);
        if (failed) throw PendingPythonError{};
    }

    bool is_main_thread_ = false;
    double deadline_ = HUGE_VAL;
    std::size_t work_ = 0;
};

}  // namespace gdelta
