"""The intervals over a base. By the manual's lemma, two members for each seed prove all."""

from math import comb, gcd

import pytest

from sage_gdelta import bounds, column_number, constructions, is_simple, modularity, tables
from sage_gdelta._base.matrices import from_columns
from sage_gdelta._maths.interval_families import columns_over, families_of_rank

FAMILIES = [(r, family) for r in range(1, 12) for family in families_of_rank(r)]


@pytest.mark.parametrize(("r", "family"), FAMILIES, ids=[family.source for _, family in FAMILIES])
def test_the_hypotheses_of_the_lemma(r, family):
    step = family.seeds[0]
    for member in [*family.seeds, *(seed.plus(1, step) for seed in family.seeds[1:])]:
        columns = list(columns_over(family.base, member.first, member.last))
        assert len(columns) == family.size(member) and is_simple(from_columns(columns, r))
        _unit_vector, *others = columns
        assert modularity(from_columns(others, r)) == member.delta
        assert modularity(from_columns(family.base, r - 1)) <= member.delta


def test_the_hypotheses_for_the_base_with_a_doubled_column():
    (family,) = [family for _, family in FAMILIES if any(gcd(*y) > 1 for y in family.base)]
    step = family.seeds[0]
    ends = [(*y, x) for y, *ends in zip(family.base, step.first, step.last) for x in ends]
    assert modularity(from_columns(ends, 4)) == step.delta
    assert all(y[-1] % 2 == 0 for y in ends if gcd(*y[:-1]) > 1)
    twice = step.plus(1, step)
    columns = list(columns_over(family.base, twice.first, twice.last))
    assert modularity(from_columns(columns, 4)) == twice.delta


@pytest.mark.parametrize(
    ("r", "delta", "excess"),
    [
        *[(3, 9000 + k, (3, 1, 2)[k % 3]) for k in range(9)],
        *[(4, 1200 + k, (4, 1, 2, 1, 3, 1, 2, 1, 3, 1, 1, 1)[k]) for k in range(12)],
        *[(5, 6006, 2), (5, 1200, 7), (6, 8000, 5), (7, 1200, 15)],
    ],
)
def test_the_gain_over_the_construction_of_lee_et_al(r, delta, excess):
    assert bounds.lower(delta, r, "s") == comb(r + 1, 2) + (r - 1) * (delta - 1) + excess


@pytest.mark.parametrize(
    ("delta", "r"), [(47, 3), (48, 3), (49, 3), (20, 4), (36, 4), (38, 4), (24, 5)]
)
def test_a_later_member_has_its_size_and_modularity(delta, r):
    A = constructions.best(delta, r, "s")
    assert (A.ncols(), modularity(A)) == (bounds.lower(delta, r, "s"), delta) and is_simple(A)


@pytest.mark.parametrize(("delta", "r"), [(3000, 3), (1200, 5), (12, 7), (120, 7)])
def test_a_search_begins_with_it(delta, r):
    assert column_number(delta, r, "s", time_limit=0).lower == bounds.lower(delta, r, "s")


@pytest.mark.parametrize(
    "question", [(3, 3), (9, 3), (11, 3), (12, 3), (58, 3), (4, 4), (26, 4), (6, 5)]
)
def test_some_members_are_extremal(question):
    assert bounds.lower(*question, "s") == tables.lookup(*question, "s")
