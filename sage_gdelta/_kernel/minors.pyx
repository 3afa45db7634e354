"""Elimination, and the scan of all maximal minors. See minors.hpp for the method."""

from cpython.ref cimport PyObject
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from .signal_poll cimport SignalPoll, poll_for_this_thread

ctypedef vector[pair[size_t, size_t]] PivotPath

cdef extern from "minors.hpp" namespace "gdelta":
    cdef cppclass PythonInteger:
        PyObject* borrow()

    cdef cppclass Witness[Number]:
        PivotPath path
        Number size

    Witness[int64_t] scan_words(
        vector[int64_t]&, size_t, int64_t, int64_t, bint, SignalPoll
    ) except + nogil
    Witness[PythonInteger] scan_unbounded(object, size_t, object, object, bint, SignalPoll) except +
    PivotPath eliminate_words "gdelta::eliminate"(
        vector[int64_t]&, size_t, SignalPoll
    ) except + nogil


cdef vector[int64_t] _words(list entries) except *:
    cdef vector[int64_t] words = entries
    for word in words:
        if word == INT64_MIN:
            raise OverflowError("an entry has no absolute value in machine words")
    return words


def eliminate(list entries, size_t height):
    """Return the rows and columns of a basis, its absolute determinant, and its tableau.

    Matrices are flat lists, row by row. Raises OverflowError if machine words do not suffice.
    """
    cdef vector[int64_t] words = _words(entries)
    cdef size_t width = words.size() // height if height else 0, i, j
    cdef PivotPath pivots
    cdef SignalPoll poll = poll_for_this_thread()
    with nogil:
        pivots = eliminate_words(words, height, poll)
    rows = [pivot.first for pivot in pivots]
    columns = [pivot.second for pivot in pivots]
    others = sorted(set(range(width)).difference(columns))
    determinant = words[pivots.back().first * width + pivots.back().second] if rows else 1
    return rows, columns, determinant, [words[i * width + j] for i in rows for j in others]


def scan(list tableau, size_t height, determinant, bound, bint forbid_zero, double seconds):
    """Return the pivot path and the size of the first offending minor, or else of a largest one.

    A minor offends if it exceeds ``bound``, which may be None, or is a forbidden zero. Raises
    TimeoutError after so many seconds.
    """
    cdef vector[int64_t] words
    cdef int64_t word_determinant, word_bound
    cdef Witness[int64_t] found
    cdef Witness[PythonInteger] found_unbounded
    cdef SignalPoll poll = poll_for_this_thread()
    poll.allow(seconds)
    if bound is None:
        bound = -1
    try:
        words = _words(tableau)
        word_determinant = determinant
        # A minor above a bound that does not fit overflows, so the bound is not lost.
        word_bound = bound if bound <= INT64_MAX else -1
        with nogil:
            found = scan_words(words, height, word_determinant, word_bound, forbid_zero, poll)
        return found.path, found.size
    except OverflowError:
        pass
    found_unbounded = scan_unbounded(tableau, height, determinant, bound, forbid_zero, poll)
    return found_unbounded.path, <object>found_unbounded.size.borrow()
