"""
The search behind ``algorithm="hyperclique"``, described in ``sphinx_docs/hyperclique_search.rst``.

A root unit of work is a Hermite form, column by column. A partial unit goes on with the number of
chosen columns, those columns, and the columns that may still be added.
"""

from operator import index

from libc.stdint cimport INT64_MAX, int64_t
from libcpp.string cimport string
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from .control cimport Control, SharedState


cdef extern from "hyperclique_search/task.hpp" namespace "gdelta::hyperclique_search" nogil:
    const int max_vertices, max_rank

    cpdef enum class Kind:
        generic, simple, any

    cpdef enum class Collect:
        records, all, primitive, maximal, polytopes

    cpdef enum class Points:
        up_to_sign, with_sign, affine

    cdef cppclass Rules:
        void turn_off(string name)

    cdef cppclass Task:
        int delta, rank, width
        Kind kind
        Collect collect
        Points points
        Rules rules
        vector[int] below
        bint extends, is_eager, writes_proof

        int most_candidates()
        void drop_rules_that_do_not_apply()

    cdef cppclass Report:
        vector[vector[int]] found
        int taken
        vector[pair[vector[int], double]] open_units
        int64_t nodes
        string proof

    cdef cppclass Path:
        string name

        Report advance(const Task&, const vector[vector[int]]&, SharedState&, int64_t) except +

    vector[Path] available_paths() except +
    vector[string] rule_names() except +


cdef vector[Path] paths = available_paths()

# The vector paths that this machine can run, the fastest last.
PATHS = tuple([paths[k].name.decode() for k in range(paths.size())])
RULES = tuple([name.decode() for name in rule_names()])
_POINTS = {None: Points.up_to_sign, "signed": Points.with_sign, "affine": Points.affine}


cdef Task _task(delta, rank, kind, dict goal) except *:
    delta, rank = index(delta), index(rank)
    if delta < 1:
        raise ValueError(f"delta must be positive, not {delta}")
    if not 2 <= rank <= max_rank:
        raise ValueError(f"r = {rank} is beyond the limit of the search: ranks 2 to {max_rank}")
    cdef Task task
    for name in goal.pop("without", ()):
        if name not in RULES:
            raise ValueError(f"without must hold names from {RULES}, not {name!r}")
        task.rules.turn_off(name.encode())
    task.rank, task.kind = rank, (<object>Kind)[kind]
    task.collect = (<object>Collect)[goal.pop("collect", "records")]
    task.points = _POINTS[goal.pop("points", None)]
    task.width, task.extends = goal.pop("width", 0), goal.pop("extends", False)
    task.below, task.is_eager = goal.pop("below", ()), goal.pop("eager", False)
    task.writes_proof = goal.pop("proof", None) is not None
    if goal:
        raise TypeError(f"the search has no argument {min(goal)!r}")
    if task.below.size() not in (0, delta):
        raise ValueError("below must have one bound for each modularity up to delta")
    task.drop_rules_that_do_not_apply()

    if task.extends:
        candidates = 0  # The units name them.
    elif kind == "generic":
        candidates = 2 ** (rank - (task.points != Points.with_sign)) * delta
    else:
        candidates = (3 ** (rank - 1) * (2 * delta + 1) - 1) // 2
    _check_candidates(delta, rank, candidates, task.most_candidates())
    # The arithmetic relies on this.
    if 2 * delta > max_vertices:
        raise ValueError(f"delta = {delta} exceeds the limit of {max_vertices // 2}")
    task.delta = delta
    return task


def _check_candidates(delta, rank, candidates, limit):
    if candidates > limit:
        raise ValueError(
            f"delta = {delta} and r = {rank} give up to {candidates} candidate columns, "
            f"which exceeds the limit of {limit}"
        )


def check_size(delta, rank, kind, named=0, **goal):
    """
    Raise ``ValueError``, naming the limit, unless ``advance`` can handle these arguments.

    ``named`` is the number of candidates, if the unit of a given matrix names them.
    """
    cdef Task task = _task(delta, rank, kind, goal)
    _check_candidates(delta, rank, named, task.most_candidates())


def advance(delta, rank, kind, units, Control control not None, budget, *, path=None, **goal):
    """
    Search ``units`` for matrices with more than ``control.best`` columns, up to sign for h.

    Return ``(found, taken, open_units, nodes)``. The first ``taken`` units are finished, except
    for ``open_units``: parts of the last one, deepest first, each with a guess at its share of the
    work. ``found`` holds the last matrix that raised ``control.best``, if any.

    ``budget`` counts deterministic steps of roughly a microsecond. Some progress is always made,
    unless ``control`` is stopped. The ``goal`` may have these keywords:

    - ``collect``: then ``control.best + 1`` must be the column number, and stays. ``found`` has
      matrices of that size, at least one for each class: ``"all"``, or the ``"primitive"`` ones.
      For those of any size that are ``"maximal"``, or the vertices of ``"polytopes"``, it must be 0.

    - ``points``, ``width``, ``extends`` and ``below``: as in ``hyperclique_search/task.hpp``.

    - ``without``: ``RULES`` to turn off, among them all whose proofs fail for such a question.

    - ``proof``: a ``bytearray``, to which the steps of a proof are appended. They hold for the
      limit ``control.best``, as it stands afterwards.

    - ``eager``: for tests, whether to apply the costly rules also where they do not pay.
    """
    cdef bytearray proof = goal.get("proof")
    cdef Task task = _task(delta, rank, kind, goal)
    if path is not None and path not in PATHS:
        raise ValueError(f"path must be one of {PATHS}, not {path!r}")
    cdef int path_number = len(PATHS) - 1 if path is None else PATHS.index(path)
    cdef int64_t c_budget = max(0, min(index(budget), <object>INT64_MAX))
    cdef vector[vector[int]] c_units
    try:
        c_units = units
    except (OverflowError, TypeError):
        raise ValueError("a unit must be a tuple of small integers") from None
    cdef Report report
    with nogil:
        report = paths[path_number].advance(task, c_units, control.state, c_budget)
    if proof is not None:
        proof.extend(report.proof)
    cdef list found = report.found, open_units = report.open_units
    return (
        [list(zip(*[iter(entries)] * task.rank)) for entries in found],
        report.taken,
        [(tuple(unit), share) for unit, share in open_units],
        report.nodes,
    )
