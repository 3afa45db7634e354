cdef extern from "signal_poll.hpp" nogil:
    cdef cppclass SignalPoll "gdelta::SignalPoll":
        SignalPoll()
        SignalPoll(bint is_main_thread)
        void allow(double seconds)


cdef inline SignalPoll poll_for_this_thread() except *:
    import threading
    return SignalPoll(threading.get_ident() == threading.main_thread().ident)
