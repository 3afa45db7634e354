"""The floating-point half of the search for a largest minor. Tableaux are flat lists of rows."""

from libc.stdint cimport uint64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from .signal_poll cimport SignalPoll, poll_for_this_thread

cdef extern from "largest_minor/exchange.hpp" namespace "gdelta::largest_minor" nogil:
    vector[size_t] propose "gdelta::largest_minor::propose_basis"(
        vector[double], size_t, SignalPoll
    ) except +

cdef extern from "largest_minor/search.hpp" namespace "gdelta::largest_minor" nogil:
    cdef cppclass Search:
        Search(const vector[double]&, size_t) except +
        vector[size_t] advance(double, uint64_t) except +
        double bound()
        double fraction_done()
        uint64_t work()


cdef _check_shape(size_t entries, size_t height):
    if entries == 0 or height == 0 or entries % height:
        raise ValueError("a tableau needs rows of one positive length")


def propose_basis(vector[double] tableau, size_t height):
    """Return columns of (I, tableau) that probably have a large minor."""
    cdef SignalPoll poll = poll_for_this_thread()
    cdef vector[size_t] basis
    _check_shape(tableau.size(), height)
    with nogil:
        basis = propose(tableau, height, poll)
    return basis


cdef class MinorSearch:
    """See largest_minor/search.hpp."""

    cdef unique_ptr[Search] search

    def __cinit__(self, vector[double] tableau, size_t height):
        _check_shape(tableau.size(), height)
        for entry in tableau:
            if not -1 <= entry <= 1:
                raise ValueError("the error bounds need entries between -1 and 1")
        self.search.reset(new Search(tableau, height))

    def advance(self, double target, uint64_t work_limit):
        cdef vector[size_t] basis
        with nogil:
            basis = self.search.get().advance(target, work_limit)
        return basis

    def bound(self):
        return self.search.get().bound()

    def fraction_done(self):
        return self.search.get().fraction_done()

    def work(self):
        return self.search.get().work()
