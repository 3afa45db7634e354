"""The candidate columns of Algorithm 1 on plain ints. The arguments are not checked."""

from itertools import product
from math import gcd
from operator import mul

from .._base.columns import Column, Columns
from .._base.main_thread import on_main_thread
from .._base.matrices import to_columns
from .._base.sage_imports import QQ, Matrix

MAX_VECTORS = 10**6


def candidate_tuples(A: Matrix, delta: int, kind: str, keep_multiples: bool = False) -> Columns:
    """Return what ``candidate_columns`` lists."""
    r = A.nrows()
    if (2 ** (r - 1) * delta if kind == "generic" else 3 ** (r - 1) * (delta + 1)) > MAX_VECTORS:
        raise ValueError(
            f"rank {r} and determinant {delta} may give more than {MAX_VECTORS} "
            "candidate columns, which is the limit"
        )
    rows = to_columns(A.transpose())
    lifts_of_zero = (-delta, delta) if kind == "generic" else (-delta, 0, delta)

    def is_relevant(c: Column) -> bool:
        support = [entry for entry in c if entry]
        if not support or support[0] < 0:
            return False
        if kind == "any":
            return support != [delta]
        # A column that is not primitive is a multiple of a candidate. That one can replace it,
        # since no minor grows or becomes zero, and the two cannot occur together.
        return len(support) > 1 and (
            keep_multiples or gcd(*(sum(map(mul, row, c)) for row in rows)) == delta
        )

    return sorted(
        c
        for x in solution_tuples(A, delta)
        for c in product(*((entry - delta, entry) if entry else lifts_of_zero for entry in x))
        if is_relevant(c)
    )


def solution_tuples(A: Matrix, delta: int) -> Columns:
    """Return what ``modular_solutions`` lists, in some order."""
    if not on_main_thread():  # The Smith form calls PARI.
        return _spanned_by_adjugate(A, delta)
    S, _, Q = A.smith_form()
    solutions = [(0,) * A.nrows()]
    for i, column in enumerate(to_columns(Q)):
        step = delta // abs(int(S[i, i]))
        for x in solutions[:]:
            for y in range(step, delta, step):
                solutions.append(tuple((a + y * q) % delta for a, q in zip(x, column)))
    return solutions


def _spanned_by_adjugate(A: Matrix, delta: int) -> Columns:
    """If A x = delta y with y integral, then x = (delta A^-1) y: these columns span the x."""
    solutions = {(0,) * A.nrows()}
    for column in to_columns(A.change_ring(QQ).inverse(algorithm="flint") * delta):
        coset = list(solutions)
        while True:
            coset = [tuple((a + q) % delta for a, q in zip(x, column)) for x in coset]
            if coset[0] in solutions:
                break
            solutions.update(coset)
    return list(solutions)
