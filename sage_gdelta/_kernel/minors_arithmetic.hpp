// Exact arithmetic for fraction-free pivots, which compute (a * b - c * d) / divisor.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <utility>

#include "signal_poll.hpp"

namespace gdelta {

// Operands are kept below 2^(w/2 - 1) for words of w bits, so |a * b - c * d| < 2^(w - 1).
template <class Signed, class Unsigned>
struct WordArithmetic {
    using Number = Signed;

    static void check_operand(Number magnitude) {
        if (magnitude >= Number{1} << (4 * sizeof(Number) - 1))
            throw std::overflow_error("a minor is too large for machine words");
    }

    static std::size_t cost(Number) { return sizeof(Number) / 4; }

    // A division without remainder is a shift, then a product with an inverse modulo 2^w.
    class ExactDivision {
    public:
        explicit ExactDivision(Number divisor)
            : shift_(__builtin_ctzll(static_cast<std::uint64_t>(divisor))) {
            const Unsigned odd = static_cast<Unsigned>(divisor >> shift_);
            inverse_ = (3 * odd) ^ 2;  // Right modulo 2^5; each Newton step doubles the exponent.
            for (std::size_t bits = 5; bits < 8 * sizeof(Number); bits *= 2)
                inverse_ *= 2 - odd * inverse_;
        }
        Number operator()(Number multiple) const {
            return static_cast<Number>(static_cast<Unsigned>(multiple >> shift_) * inverse_);
        }

    private:
        int shift_;
        Unsigned inverse_;
    };
};

using Arithmetic64 = WordArithmetic<std::int64_t, std::uint64_t>;
using Arithmetic128 = WordArithmetic<__int128_t, __uint128_t>;

// Python's int as a C++ value. Every use needs the GIL.
class PythonInteger {
public:
    PythonInteger(long value = 0) : PythonInteger(Owned{PyLong_FromLong(value)}) {}
    PythonInteger(const PythonInteger& other) : object_(other.object_) { Py_INCREF(object_); }
    ~PythonInteger() { Py_DECREF(object_); }
    PythonInteger& operator=(PythonInteger other) {
        std::swap(object_, other.object_);
        return *this;
    }

    static PythonInteger from(PyObject* integer) { return Owned{PyNumber_Index(integer)}; }
    PyObject* borrow() const { return object_; }

    using Ref = const PythonInteger&;
    PythonInteger operator-() const { return Owned{PyNumber_Negative(object_)}; }
    PythonInteger operator-(Ref b) const { return Owned{PyNumber_Subtract(object_, b.object_)}; }
    PythonInteger operator*(Ref b) const { return Owned{PyNumber_Multiply(object_, b.object_)}; }
    PythonInteger operator/(Ref b) const { return Owned{PyNumber_FloorDivide(object_, b.object_)}; }
    bool operator<(Ref b) const { return PyObject_RichCompareBool(object_, b.object_, Py_LT) == 1; }
    explicit operator bool() const { return PyObject_IsTrue(object_) == 1; }
    friend PythonInteger magnitude(Ref a) { return Owned{PyNumber_Absolute(a.object_)}; }

    std::size_t bit_length() const {
        const PythonInteger bits = Owned{PyObject_CallMethod(object_, "bit_length", nullptr)};
        return PyLong_AsSize_t(bits.object_);
    }

private:
    struct Owned {
        PyObject* object;
    };
    PythonInteger(Owned owned) : object_(owned.object) {
        if (object_ == nullptr) throw PendingPythonError{};
    }

    PyObject* object_;
};

struct ArithmeticUnbounded {
    using Number = PythonInteger;

    static void check_operand(const Number&) {}

    // Python divides in quadratic time.
    static std::size_t cost(const Number& operand) {
        const std::size_t digits = operand.bit_length() / 30 + 1;
        return 200 + 2 * digits * digits;
    }

    struct ExactDivision {
        explicit ExactDivision(const Number& divisor) : divisor_(divisor) {}
        Number operator()(const Number& multiple) const { return multiple / divisor_; }
        Number divisor_;
    };
};

inline std::int64_t magnitude(std::int64_t a) { return a < 0 ? -a : a; }
inline __int128_t magnitude(__int128_t a) { return a < 0 ? -a : a; }

}  // namespace gdelta
