"""The search for g(delta, 2), against published values and against plain enumeration."""

import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, product
from math import gcd

import pytest

from sage_gdelta._kernel.control import Control
from sage_gdelta._kernel.rank_two import MAX_DELTA, RULES, advance, initial_units

# g(delta, 2) - delta where it departs from the formula, in the data of arXiv:2309.03772.
EXCEPTIONS = {
    2: "1 2",
    3: "214 244 274 294 304 324 354 384",
    4: "19 23 33 34 47 53 61 63 64 76 83 85 89 90 94 113 115 118 119 124 139 141 143 145 154 167 "
    "174 184 204 208 234 264",
    5: "25 37 49 54 55 62 84 114 121 127 142 144 169",
    6: "24 48 120 168",
}
EXCESS = {int(delta): excess for excess, deltas in EXCEPTIONS.items() for delta in deltas.split()}


def published(delta):
    return delta + EXCESS.get(delta, (2, 3, 4, 3, 2, 3)[delta % 6])


def minor(u, v):
    return abs(u[0] * v[1] - u[1] * v[0])


def direction(column):
    x, y = column if column[::-1] > (0, 0) else (-column[0], -column[1])
    return x // gcd(x, y), y // gcd(x, y)


def assert_witness(columns, delta, size):
    assert len(columns) == len(set(map(direction, columns))) == size
    # A minor is linear in each column, so only the ends of the rows can give the largest.
    rows = {}
    for x, y in columns:
        rows.setdefault(y, []).append(x)
    ends = [(end(xs), y) for y, xs in rows.items() for end in (min, max)]
    assert max(minor(u, v) for u, v in combinations(ends, 2)) == delta


def search(delta, units=None, best=0, budget=10**9, without=()):
    """Return the final record, having checked each matrix that raised it."""
    control = Control(best)
    stack = (initial_units(delta) if units is None else units)[::-1]
    while stack:
        columns, open_units, _ = advance(delta, stack.pop(), control, budget, without=without)
        assert (columns is not None) == (control.best > best)
        best = control.best
        if columns:
            assert_witness(columns, delta, best)
        stack += open_units[::-1]
    return best


def search_unit(delta, unit, without=(), **options):
    """Search from nothing, so that the answer tells about this unit alone."""
    return search(delta, [unit], without={"height_one", *without}, **options)


def maximal_cliques(neighbours, chosen, candidates, excluded):
    if not candidates and not excluded:
        yield chosen
        return
    pivot = max(candidates | excluded, key=lambda v: len(neighbours[v] & candidates))
    for v in candidates - neighbours[pivot]:
        near = neighbours[v]
        yield from maximal_cliques(neighbours, [*chosen, v], candidates & near, excluded & near)
        candidates, excluded = candidates - {v}, excluded | {v}


def most_columns_by_cliques(delta, height):
    """Use neither intervals nor bounds: list the maximal sets around a top point (p, height)."""
    most = 0
    for p in range(height):
        grid = product(range(-delta - height, delta + height + 1), range(height + 1))
        points = {v for v in grid if v[::-1] > (0, 0) and minor(v, (p, height)) <= delta}
        neighbours = {u: {v for v in points if v != u and minor(u, v) <= delta} for u in points}
        for clique in maximal_cliques(neighbours, [], points, set()):
            if any(minor(u, v) == delta for u, v in combinations(clique, 2)):
                most = max(most, len(set(map(direction, clique))))
    return most


@pytest.mark.parametrize("start", [lambda value: 0, lambda value: value - 1, lambda value: value])
def test_published_values(start):
    for delta in range(1, 451):
        assert search(delta, best=start(published(delta))) == published(delta)


def test_formula_up_to_1550():
    for delta in range(385, 1551):
        assert search(delta) == published(delta)


@pytest.mark.parametrize("delta", [*range(9995, 10001), MAX_DELTA])
def test_formula_far_out(delta):
    assert search(delta) == published(delta)


@pytest.mark.parametrize("delta", range(1, 28))
def test_each_height_against_cliques(delta):
    for unit in initial_units(delta):
        assert search_unit(delta, unit) == most_columns_by_cliques(delta, *unit)


@pytest.mark.parametrize("delta", range(1, 12))
def test_greater_heights_add_nothing(delta):
    for height in range(len(initial_units(delta)) + 1, delta + 1):
        assert most_columns_by_cliques(delta, height) <= search(delta)


def test_every_polygon_has_a_basis_of_small_height():
    rng = random.Random(1)
    polygons = [[(2, 1), (1, 2), (-1, 1)]]  # attains 3 m^2 = 4 delta
    polygons += [
        [(rng.randint(-9, 9), rng.randint(-9, 9)) for _ in range(rng.randint(2, 6))]
        for _ in range(500)
    ]
    functionals = [f for f in product(range(-9, 10), range(10)) if gcd(*f) == 1]
    for points in polygons:
        delta = max(minor(u, v) for u, v in combinations(points, 2))
        if delta:
            height = min(max(minor(f, v) for v in points) for f in functionals)
            assert (height,) in initial_units(delta)


@pytest.mark.parametrize(
    ("without", "last_delta"),
    [
        (["tighten"], 25),
        (["staircase"], 170),
        (["bound"], 125),
        (["dominance"], 125),
        (["bound", "dominance"], 16),
        (RULES, 14),
    ],
)
def test_each_height_without_rules(without, last_delta):
    for delta in range(1, last_delta + 1):
        for unit in initial_units(delta):
            assert search_unit(delta, unit, without) == search_unit(delta, unit)


@pytest.mark.parametrize("rule", RULES[1:])
def test_each_rule_saves_nodes(rule):
    def nodes(*without):
        return sum(
            advance(delta, unit, Control(), 1000, without=["height_one", *without])[2]
            for delta in range(1, 60)
            for unit in initial_units(delta)
        )

    assert nodes(rule) > nodes()


def test_the_rule_height_one_only_adds_the_matrix_of_height_one():
    for delta in range(1, 80):
        for unit in initial_units(delta):
            assert search(delta, [unit]) == max(delta + 2, search_unit(delta, unit))


def most_columns_in_box(delta, unit):
    """Try each choice of intervals that has a minor equal to delta, and none larger."""
    height, most = unit[0], 0
    rows = range(1, height + 1)
    for ends in product(*(range(low, high + 1) for low, high in zip(unit[1::2], unit[2::2]))):
        a, b = dict(zip(rows, ends[::2])), dict(zip(rows, ends[1::2]))
        if not 0 <= a[height] <= min(b[height], height - 1):
            continue
        if any(not a[i] - 1 <= b[i] >= 0 or a[i] > i for i in rows):
            continue
        if any(j * b[i] - i * a[j] > delta for i in rows for j in rows):
            continue
        points = [(x, i) for i in rows for x in range(a[i], b[i] + 1)]
        pairs = combinations([(delta // height, 0), *points], 2)
        if any(minor(u, v) == delta for u, v in pairs):
            most = max(most, 1 + sum(gcd(*v) == 1 for v in points))
    return most


def test_random_boxes_against_enumeration():
    rng = random.Random(2)
    boxes_with_a_matrix = 0
    for _ in range(600):
        delta = rng.randint(3, 45)
        height = rng.randint(2, min(4, len(initial_units(delta))))
        top, share = rng.randrange(height), rng.randint(0, delta // height)
        unit = [height]
        for row in range(1, height + 1):
            left = row * top // height - share * (height - row) // height
            right = (delta + row * top) // height - share * row // height
            for end in (left, right):
                unit += [end - rng.randint(0, 1), end + rng.randint(0, 1)]
        most = most_columns_in_box(delta, unit)
        boxes_with_a_matrix += most > 0
        assert search_unit(delta, unit) >= most
        assert search_unit(delta, unit, best=max(most - 1, 0)) >= most
    assert boxes_with_a_matrix > 100


@pytest.mark.parametrize("budget", [0, 1, 30])
def test_tiny_budgets(budget):
    for delta in range(1, 200):
        assert search(delta, budget=budget) == published(delta)
    for delta in range(1, 60):
        for unit in initial_units(delta):
            assert search_unit(delta, unit, budget=budget) == search_unit(delta, unit)


def test_a_spent_budget_leaves_the_rest_of_the_same_tree():
    *_, whole = advance(88, (9,), Control(90), 10**30)
    control, stack, nodes = Control(90), [(9,)], 0
    while stack:
        _, open_units, visited = advance(88, stack.pop(), control, 0)
        assert visited == 1
        assert all(type(unit) is tuple and len(unit) == 37 for unit in open_units)
        stack += open_units[::-1]
        nodes += 1
    assert nodes == whole > 1


def test_a_stopped_call_loses_nothing():
    control = Control(26)
    control.stop()
    columns, open_units, nodes = advance(24, (5,), control, 10**9)
    assert (columns, nodes) == (None, 0)
    assert search(24, open_units, best=26) == search(24, [(5,)]) == 30


def test_stop_ends_a_running_call():
    control = Control()
    with ThreadPoolExecutor(1) as pool:
        endless = pool.submit(advance, 1000, (30,), control, 10**8, without=["bound"])
        while control.best == 0 and not endless.done():
            pass
        control.stop()
        assert endless.result(timeout=10)[1]


def test_threads_share_the_record():
    control = Control()
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda u: advance(168, u, control, 10**9), initial_units(168)))
    assert not any(open_units for _, open_units, _ in results)
    assert_witness(max((columns or [] for columns, _, _ in results), key=len), 168, 174)


@pytest.mark.parametrize(
    "unit",
    [
        (),
        (0,),
        (-1,),
        (5,),
        (2**70,),
        (1, 0),
        (2, 0, 0, 0, 0),
        (1, 0, 0, 3, 2),
        (1, 0, 0, 0, 2**31 - 1),
        (1, -(2**31), 0, 0, 1),
        (1.0,),
        "1",
        None,
    ],
)
def test_malformed_units(unit):
    with pytest.raises(ValueError, match="unit"):
        advance(13, unit, Control(), 1)


def test_a_unit_without_polygons_is_finished_at_once():
    assert advance(13, (1, 5, 6, 0, 13), Control(), 1) == (None, [], 0)


@pytest.mark.parametrize("delta", [0, -1, MAX_DELTA + 1, 2**70])
def test_delta_out_of_range(delta):
    with pytest.raises(ValueError, match=str(MAX_DELTA)):
        initial_units(delta)
    with pytest.raises(ValueError, match=str(MAX_DELTA)):
        advance(delta, (1,), Control(), 1)


def test_other_bad_arguments():
    with pytest.raises(TypeError, match="control"):
        advance(13, (1,), None, 1)
    with pytest.raises(ValueError, match="without"):
        advance(13, (1,), Control(), 1, without=["colouring"])


def test_imports_no_sage():
    code = "import sys, sage_gdelta._kernel.rank_two; sys.exit('sage' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
