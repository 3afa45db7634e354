"""The root units of a search in which the signs of the columns matter."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import batched, chain, product
from operator import mul

from .._kernel.control import Control
from .roots import until_stopped

type _Form = Sequence[Sequence[int]]  # by columns


def signed_forms(forms: array[int], rank: int, is_affine: bool, control: Control) -> array[int]:
    """
    Negate the columns of each form in every way but for one global sign, and reduce it again.

    With ``is_affine``, keep only those that lie on a hyperplane at lattice distance 1 from 0.
    """
    table = array("i")
    for form in until_stopped(batched(batched(forms, rank), rank), control, max(4096 >> rank, 1)):
        choices = (
            _signs_in_row_lattice(form) if is_affine else product([1], *[(1, -1)] * (rank - 1))
        )
        for signed in dict.fromkeys(_with_signs(form, signs) for signs in choices):
            table.extend(signed)
    return table


def _signs_in_row_lattice(form: _Form) -> Iterator[tuple[int, ...]]:
    solved: list[tuple[tuple[int, ...], tuple[int, ...]]] = [((), ())]  # signs, and row factors
    for j, column in enumerate(form):
        solved = [
            ((*signs, sign), (*factors, rest // column[j]))
            for signs, factors in solved
            for sign in ((1, -1) if j else (1,))
            if (rest := sign - sum(map(mul, factors, column))) % column[j] == 0
        ]
    return (signs for signs, _ in solved)


def _with_signs(form: _Form, signs: Sequence[int]) -> tuple[int, ...]:
    # Negating the rows as well keeps the diagonal positive.
    columns = [[s * t * x for t, x in zip(signs, column)] for s, column in zip(signs, form)]
    for j, pivot_column in enumerate(columns):
        for i in range(j):
            if factor := pivot_column[i] // pivot_column[j]:
                for column in columns[j:]:
                    column[i] -= factor * column[j]
    return tuple(chain.from_iterable(columns))
