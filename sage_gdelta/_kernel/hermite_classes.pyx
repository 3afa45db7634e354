"""One Hermite form for each equivalence class. The manual defines which one."""

from cpython cimport array
from libc.stdint cimport uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from .control cimport Control, SharedState
from .signal_poll cimport SignalPoll, poll_for_this_thread

from .._base.hermite_counts import fewest_classes


cdef extern from "hermite_classes.hpp" nogil:
    cdef enum Status "gdelta::HermiteClasses<gdelta::SignalPoll>::Status":
        too_many "gdelta::HermiteClasses<gdelta::SignalPoll>::too_many"
        interrupted "gdelta::HermiteClasses<gdelta::SignalPoll>::interrupted"

    cdef cppclass HermiteClasses "gdelta::HermiteClasses<gdelta::SignalPoll>":
        HermiteClasses(int delta, int rank, const SharedState& control, SignalPoll) except +
        Status run(uint64_t limit, bint keep_forms) except +
        uint64_t count()
        const vector[int]& forms()


MAX_DELTA = 2**31 - 1
MAX_RANK = 1000
MAX_ENTRIES = 2**28


cdef class _Run:
    """A finished run of the generator."""

    cdef HermiteClasses* classes

    def __init__(self, delta, rank, limit, bint keep_forms, Control control):
        if not 1 <= delta <= MAX_DELTA:
            raise ValueError(f"Hermite classes: delta must be from 1 to the limit of {MAX_DELTA}")
        if not 1 <= rank <= MAX_RANK:
            raise ValueError(f"Hermite classes: r must be from 1 to the limit of {MAX_RANK}")
        if keep_forms:
            limit = min(limit, MAX_ENTRIES // rank**2)
        refusal = ValueError(
            f"delta = {delta} and r = {rank} give more Hermite classes than the limit of {limit}"
        )
        if fewest_classes(delta, rank) > limit:
            raise refusal

        if control is None:
            control = Control()
        cdef uint64_t most = limit
        cdef Status status
        self.classes = new HermiteClasses(delta, rank, control.state, poll_for_this_thread())
        with nogil:
            status = self.classes.run(most, keep_forms)
        if status == interrupted:
            raise InterruptedError("the generation of Hermite classes was stopped")
        if status == too_many:
            raise refusal

    def __dealloc__(self):
        del self.classes


def hermite_classes(delta, rank, Control control=None, *, limit=MAX_ENTRIES):
    """Return the least form of each class, in increasing order, flat and column by column."""
    cdef _Run run = _Run(delta, rank, limit, True, control)
    cdef size_t size = run.classes.forms().size()
    cdef array.array entries = array.clone(array.array("i"), size, False)
    memcpy(entries.data.as_ints, run.classes.forms().data(), size * sizeof(int))
    return entries


def count_hermite_classes(delta, rank, Control control=None, *, limit=10**10):
    """Return the number of classes, without storing them."""
    cdef _Run run = _Run(delta, rank, limit, False, control)
    return run.classes.count()
