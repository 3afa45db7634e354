"""Checks that the columns of a matrix are vertices. It shares no code with the searches."""

from collections.abc import Sequence
from itertools import combinations

from .._base.columns import Column


def are_symmetric_vertices(half: Sequence[Column]) -> bool:
    """
    Return whether these columns of full rank and their negatives are the vertices of their hull.

    The minors of r + 1 columns of rank r are the coefficients of the one relation among them. So a
    column is in the symmetric hull of the other r exactly if its coefficient outweighs theirs.
    """
    r = len(half[0])
    minors: dict[tuple[int, ...], int] = {(): 1}
    for size, row in enumerate(zip(*half), start=1):
        # Laplace's expansion, up to a sign that depends only on the size.
        signs = [(-1) ** j for j in range(size)]
        minors = {
            columns: sum(
                sign * row[j] * minors[rest]
                for sign, j, rest in zip(signs, columns[::-1], combinations(columns, size - 1))
            )
            for columns in combinations(range(len(half)), size)
        }
    for columns in combinations(range(len(half)), r + 1):
        coefficients = [abs(minors[rest]) for rest in combinations(columns, r)]
        if 0 < sum(coefficients) <= 2 * max(coefficients):
            return False
    return True
