"""The record and the stop flag that the threads of one search share."""


cdef class Control:
    def __init__(self, int best=0):
        self.state.raise_to(best)

    @property
    def best(self):
        return self.state.best()

    @property
    def stopped(self):
        return self.state.stopped()

    def raise_to(self, int size):
        self.state.raise_to(size)

    def stop(self):
        self.state.request_stop()
