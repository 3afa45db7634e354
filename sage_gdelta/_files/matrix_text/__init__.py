"""
Matrices in files. Free of Sage.

``reading`` has the table of formats, and gives a ``source`` to the reader of one of them. The usual
reader is ``plain``: it has ``blocks`` cut the lines at blank lines and titles, and hands each block
to ``labels`` and ``grids``, or to ``brackets``. ``writing`` makes the one form that we write.
"""
