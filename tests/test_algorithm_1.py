"""Algorithm 1 against published values."""

import pytest

from sage_gdelta import is_generic, is_simple, modularity
from sage_gdelta._base.arguments import KINDS
from sage_gdelta._solving.algorithm_1 import cliquer_search, paper_search


def checked_size(search, delta, r, kind):
    matrices = list(search)
    sizes = [D.ncols() for D in matrices]
    assert sizes == sorted(sizes)
    D = matrices[-1]
    assert D.is_immutable()
    assert (D.nrows(), D.rank(), modularity(D)) == (r, r, delta)
    if kind == "any":
        assert len({max(tuple(v), tuple(-v)) for v in D.columns() if v}) == D.ncols()
        return 2 * D.ncols() + 1
    assert (is_generic if kind == "generic" else is_simple)(D)
    return D.ncols()


@pytest.mark.parametrize(
    ("delta", "r", "kind", "value"),
    [
        (1, 2, "generic", 3),
        (8, 2, "generic", 12),
        (13, 2, "generic", 16),
        (1, 5, "generic", 6),
        (9, 3, "generic", 12),
        (10, 3, "generic", 10),
        (2, 4, "generic", 5),
        (1, 4, "simple", 10),
        (3, 3, "simple", 11),
        (1, 4, "any", 21),
        (3, 3, "any", 25),
        (4, 3, "any", 33),
    ],
)
def test_known_values(delta, r, kind, value):
    assert checked_size(paper_search(delta, r, kind), delta, r, kind) == value


@pytest.mark.parametrize("kind", KINDS)
def test_cliquer_agrees(kind):
    for delta in range(1, 19):
        expected = checked_size(paper_search(delta, 2, kind), delta, 2, kind)
        assert checked_size(cliquer_search(delta, kind), delta, 2, kind) == expected
