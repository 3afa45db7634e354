"""From the columns of any integer matrix to its points, and from the least leaf back."""

from collections.abc import Sequence
from typing import NamedTuple

from ..._base.columns import Column
from ..._kernel.canonical_form import canonical_columns
from .lattices import Row
from .points import Points
from .tree import Tree

# The columns of a matrix are numbered from 1 here, and -j stands for the negative of column j.
type SignedColumns = list[int]

# A few milliseconds. The kernel prunes less by symmetry, so after that it is better to start anew.
_KERNEL_BUDGET = 3_000_000


class Canonization(NamedTuple):
    columns: tuple[Column, ...]  # of the canonical form
    order: SignedColumns  # the canonical form is the Hermite form of these columns
    zeros: SignedColumns
    copies: list[SignedColumns]  # for each point, the signed columns that equal it
    automorphisms: list[list[int]]  # generators, as permutations of the points


def canonical_key(columns: Sequence[Row]) -> tuple[Column, ...]:
    """Return the columns of the canonical form. The kernel's header says what it gains."""
    form = canonical_columns(columns, _KERNEL_BUDGET)
    return canonize([tuple(map(int, c)) for c in columns]).columns if form is None else form


def canonize(columns: Sequence[Column]) -> Canonization:
    """Return the canonical form of any matrix, how it arises, and the automorphisms."""
    zero = (0,) * len(columns[0]) if columns else ()
    copies_of: dict[Column, SignedColumns] = {}
    for j, column in enumerate(columns, start=1):
        if column >= zero:
            copies_of.setdefault(column, []).append(j)
        else:
            copies_of.setdefault(tuple([-x for x in column]), []).append(-j)
    zeros = copies_of.pop(zero, [])
    if not copies_of:
        return Canonization(tuple(columns), zeros, zeros, [], [])

    tree = Tree(Points(list(copies_of), [len(same) for same in copies_of.values()]))
    copies = [signed for same in copies_of.values() for signed in (same, [-j for j in same])]
    padding = zero[len(tree.form[0]) :]
    form = [column + padding for p, column in zip(tree.order, tree.form) for _ in copies[p]]
    order = [j for p in tree.order for j in copies[p]]
    return Canonization(
        (*form, *[zero] * len(zeros)), order + zeros, zeros, copies, tree.automorphisms
    )
