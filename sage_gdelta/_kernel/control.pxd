cdef extern from "control.hpp" nogil:
    cdef cppclass SharedState "gdelta::Control":
        int best()
        bint stopped()
        void request_stop()
        bint raise_to(int size)


cdef class Control:
    cdef SharedState state
