"""The canonical form of the common matrices. See canonical/form.hpp for which these are."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

cdef extern from "canonical/form.hpp" namespace "gdelta::canonical":
    cdef cppclass Matrix:
        size_t height, width
        vector[int64_t] entries

    bint canonize(Matrix&, int64_t) except +


def canonical_columns(columns, int64_t budget):
    """Return the columns of the canonical form, or None if this kernel cannot find them.

    ``budget`` limits the number of arithmetic steps, roughly.
    """
    cdef Matrix a
    cdef size_t i, j
    a.width = len(columns)
    a.height = len(columns[0]) if a.width else 0
    a.entries.reserve(a.width * a.height)
    try:
        for column in columns:
            if <size_t>len(column) != a.height:
                raise ValueError("the columns differ in length")
            for i in range(a.height):
                a.entries.push_back(column[i])
        if not canonize(a, budget):
            return None
    except OverflowError:
        return None
    form = []
    for j in range(a.width):
        form.append(tuple([a.entries[j * a.height + i] for i in range(a.height)]))
    return tuple(form)
