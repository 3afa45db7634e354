"""The compiled hyperclique search, against a plain search and against itself with fewer rules."""

import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import batched, combinations, product
from math import gcd

import pytest
from brute_force import are_parallel, determinant
from root_units import UNLIMITED, bounds_below, classes, search

from sage_gdelta._base.sage_imports import ZZ, matrix
from sage_gdelta._kernel.control import Control
from sage_gdelta._kernel.hyperclique_search import PATHS, RULES, advance, check_size
from sage_gdelta._maths.canonical import canonical_key

# These rules move a matrix to another class, or need a set of candidates that is closed.
GLOBAL_RULES = ("anchor", "orbits", "convexity")
BOUNDS = ("peeling", "colouring", "propagation", "probing", "cover", "hull", "triangles")
WIDE_PATHS = [
    pytest.param(path, marks=pytest.mark.skipif(path not in PATHS, reason=f"no {path} here"))
    for path in ("avx2", "avx512")
]


def columns_of(form, rank):
    return list(batched(form[: rank**2], rank))


def can_join(columns, new, delta, kind):
    if kind == "simple" and any(are_parallel(new, old) for old in columns):
        return False
    if not any(new) or new in columns or tuple(-x for x in new) in columns:
        return False
    minors = (abs(determinant((*rest, new))) for rest in combinations(columns, len(new) - 1))
    return all((kind == "generic") <= minor <= delta for minor in minors)


def assert_valid(columns, delta, kind):
    rank = len(columns[0])
    assert abs(determinant(tuple(columns[:rank]))) == delta
    assert all(can_join(columns[:k], columns[k], delta, kind) for k in range(rank, len(columns)))


def anchor_coordinates(anchor, u):
    return [determinant((*anchor[:i], u, *anchor[i + 1 :])) for i in range(len(u))]


def candidates(form, delta, rank, kind):
    """List lattice points row by row from the last, where A c = delta u bounds each entry."""
    anchor = columns_of(form, rank)
    points = [((), ())]
    for i in reversed(range(rank)):
        longer = []
        for u, c in points:
            tail = sum(anchor[j][i] * x for j, x in enumerate(c, i + 1))
            low, high = tail - delta * anchor[i][i], tail + delta * anchor[i][i]
            for entry in range(-(-low // delta), high // delta + 1):
                longer.append(((entry, *u), (Fraction(delta * entry - tail, anchor[i][i]), *c)))
        points = longer
    return [u for u, _ in points if u > (0,) * rank and can_join(anchor, u, delta, kind)]


def plain_search(columns, allowed, delta, kind):
    best = len(columns)
    for k, new in enumerate(allowed):
        if len(columns) + len(allowed) - k <= best:
            break
        grown = [*columns, new]
        rest = [u for u in allowed[k + 1 :] if can_join(grown, u, delta, kind)]
        best = max(best, plain_search(grown, rest, delta, kind))
    return best


def restricted(form, allowed, chosen=()):
    return (*form, len(chosen), *(x for u in (*chosen, *allowed) for x in u))


def assert_finds(size, delta, rank, kind, unit, **options):
    """A search that starts just below the optimum prunes most, so it is the sharpest test."""
    for floor, eager in [(0, False), (size - 1, False), (size - 1, True)]:
        best, matrices, _ = search(delta, rank, kind, [unit], floor, eager=eager, **options)
        assert best == size == len(matrices[-1]), (unit, floor, eager, options)


def cases(quick, slow):
    def expand(rows, marks):
        return [
            pytest.param(delta, rank, kind, marks=marks)
            for kind, rank, deltas in rows
            for delta in deltas
        ]

    return pytest.mark.parametrize(
        ("delta", "rank", "kind"), expand(quick, ()) + expand(slow, pytest.mark.slow)
    )


@cases(
    [
        ("generic", 2, range(1, 9)),
        ("generic", 3, range(1, 7)),
        ("generic", 4, range(1, 5)),
        ("generic", 5, (2, 3)),
        ("simple", 2, range(1, 6)),
        ("simple", 3, (1,)),
        ("any", 2, range(1, 5)),
        ("any", 3, (1,)),
    ],
    [("generic", 3, (7, 8, 9)), ("generic", 4, (5, 6)), ("simple", 3, (2,)), ("any", 3, (2,))],
)
def test_each_class_agrees_with_a_plain_search(delta, rank, kind):
    for form in classes(delta, rank):
        allowed = candidates(form, delta, rank, kind)
        size = plain_search(columns_of(form, rank), allowed, delta, kind)
        assert_finds(size, delta, rank, kind, form, without=["anchor"])
        assert_finds(size, delta, rank, kind, form, without=RULES)


@cases(
    [
        ("generic", 2, (12, 24)),
        ("generic", 3, (9, 12, 14, 16, 18)),
        ("generic", 4, (8, 9, 12)),
        ("generic", 5, (8, 9, 13)),
        ("generic", 6, (5, 6, 9)),
        ("simple", 2, (12, 19)),
        ("simple", 3, (2, 3, 4, 6, 7, 8)),
        ("simple", 4, (1, 2)),
        ("any", 2, (12,)),
        ("any", 3, (2, 3, 4, 6, 7, 8)),
        ("any", 4, (1, 2)),
    ],
    [
        ("generic", 3, (20, 24, 27)),
        ("generic", 4, (16, 18)),
        ("generic", 5, (12, 17)),
        ("generic", 6, (11,)),
        ("generic", 7, (6, 8)),
        ("simple", 3, (9, 10, 12)),
        ("simple", 4, (3, 4)),
        ("any", 3, (9, 10, 12)),
        ("any", 4, (3, 4)),
    ],
)
def test_no_rule_changes_the_optimum_of_a_class(delta, rank, kind):
    for form in classes(delta, rank):
        size, matrices, _ = search(
            delta, rank, kind, [form], without=[*GLOBAL_RULES, "primitive", *BOUNDS[2:]]
        )
        if len(matrices[-1]) <= 16:
            assert_valid(matrices[-1], delta, kind)
        assert_finds(size, delta, rank, kind, form, without=["anchor"])
        for rule in RULES:
            if rule != "colouring" or kind == "generic" or delta <= 6:
                assert_finds(size, delta, rank, kind, form, without=["anchor", rule])


@cases(
    [("generic", 3, (24,)), ("generic", 4, (17,))],
    [("generic", 3, (31, 36, 41, 43)), ("generic", 4, (29, 32)), ("generic", 5, (23,))],
)
def test_covers_prune_and_keep_the_optimum_of_each_hard_class(delta, rank, kind):
    nodes = Counter()
    for form in classes(delta, rank):
        size = search(delta, rank, kind, [form], without=["anchor", "cover"])[0]
        assert_finds(size, delta, rank, kind, form, without=["anchor"])
        for off in (("anchor",), ("anchor", "cover")):
            nodes[off] += search(delta, rank, kind, [form], size, without=off, eager=True)[2]
    assert nodes["anchor",] < nodes["anchor", "cover"]


@cases([("generic", 3, (31,))], [("generic", 3, (36, 43)), ("generic", 4, (27,))])
def test_covers_keep_every_extremal_matrix(delta, rank, kind):
    units = classes(delta, rank)
    size = search(delta, rank, kind, units)[0]

    def keys(**options):
        found = search(delta, rank, kind, units, size - 1, collect="primitive", **options)[1]
        return set(map(canonical_key, found))

    assert keys() == keys(eager=True) == keys(budget=100) == keys(without=["cover"]) != set()


def hermite_form(basis):
    return tuple(map(int, matrix(ZZ, basis).T.hermite_form().T.list()))


@cache
def weight(form, delta, rank):
    """The order of the anchor rule, from its definition in the manual."""
    basis = columns_of(form, rank)
    residues = product(*(range(basis[i][i]) for i in range(rank)))
    norms = [
        sum(min(c % delta, -c % delta) ** 2 for c in anchor_coordinates(basis, u)) for u in residues
    ]
    return max(gcd(*u) for u in basis), -sum(2**30 // norm for norm in norms if norm)


def weights_of_bases(columns, delta, rank):
    bases = (basis for basis in combinations(columns, rank) if abs(determinant(basis)) == delta)
    return {form: weight(form, delta, rank) for form in map(hermite_form, bases)}


@cases(
    [
        ("generic", 2, (12, 36)),
        ("generic", 3, (8, 12, 16, 18, 29)),
        ("generic", 4, (8, 12)),
        ("generic", 5, (8,)),
        ("simple", 3, (4, 6, 8)),
        ("any", 3, (4, 6)),
    ],
    [("generic", 3, (24, 30, 36)), ("generic", 4, (16, 27)), ("simple", 4, (4,)), ("any", 4, (4,))],
)
def test_the_anchor_rule_leaves_each_matrix_to_its_lightest_basis(delta, rank, kind):
    for form in classes(delta, rank):
        size, matrices, _ = search(delta, rank, kind, [form], without=["anchor"])
        weights = weights_of_bases(matrices[-1], delta, rank)
        lightest = min(weights, key=weights.get)
        # Convexity vouches only for matrices that are largest over all classes.
        off = ["convexity", "key"]
        assert search(delta, rank, kind, [lightest], size - 1, without=off)[0] >= size


@cases(
    [("generic", 3, (12, 16)), ("generic", 4, (8,)), ("any", 3, (6,))],
    [("generic", 3, (24,)), ("generic", 4, (12,)), ("generic", 5, (8,))],
)
def test_the_anchor_rule_drops_exactly_the_candidates_with_a_lighter_basis(delta, rank, kind):
    dropped = 0
    for form in classes(delta, rank):
        for u in candidates(form, delta, rank, kind):
            weights = weights_of_bases([*columns_of(form, rank), u], delta, rank)
            arguments = delta, rank, kind, [restricted(form, [u])], Control(), 0
            if min(weights.values()) == weights[form]:
                advance(*arguments, without=["primitive", "key"])
                continue
            dropped += 1
            with pytest.raises(ValueError, match="no candidate"):
                advance(*arguments, without=["primitive", "key"])
    assert dropped


@cases([("generic", 3, (29, 32))], [("generic", 3, (35, 37)), ("generic", 4, (27, 29))])
def test_the_anchor_rule_keeps_every_extremal_matrix_of_hard_classes(delta, rank, kind):
    units = classes(delta, rank)
    size = search(delta, rank, kind, units)[0]
    with_rule, without_rule = (
        search(delta, rank, kind, units, size - 1, collect="primitive", without=off)[1]
        for off in ([], ["anchor"])
    )
    assert set(map(canonical_key, with_rule)) == set(map(canonical_key, without_rule))


def random_classes(delta, rank, kind, count):
    generator = random.Random(f"{delta} {rank} {kind}")
    forms = classes(delta, rank)
    for _ in range(count):
        form = generator.choice(forms)
        allowed = candidates(form, delta, rank, kind)
        yield generator, form, [u for u in allowed if kind == "any" or gcd(*u) == 1]


SUBSET_CASES = cases(
    [
        ("generic", 3, (13, 24)),
        ("generic", 4, (13,)),
        ("generic", 5, (9,)),
        ("simple", 3, (7, 8)),
        ("simple", 4, (3,)),
        ("any", 3, (7, 8)),
        ("any", 4, (3,)),
    ],
    [
        ("generic", 3, (31, 36)),
        ("generic", 4, (19,)),
        ("generic", 5, (23,)),
        ("simple", 3, (12,)),
        ("any", 4, (5,)),
    ],
)


@SUBSET_CASES
def test_the_bounds_on_random_subsets(delta, rank, kind):
    for generator, form, allowed in random_classes(delta, rank, kind, 25):
        unit = restricted(form, generator.sample(allowed, min(len(allowed), 32)))
        size = search(delta, rank, kind, [unit], without=GLOBAL_RULES + BOUNDS)[0]
        for off in ((), *combinations(BOUNDS, 1)):
            assert_finds(size, delta, rank, kind, unit, without=GLOBAL_RULES + off)


@SUBSET_CASES
def test_orbits_on_random_symmetric_subsets(delta, rank, kind):
    for generator, form, allowed in random_classes(delta, rank, kind, 25):
        anchor = columns_of(form, rank)
        shape = {u: tuple(sorted(map(abs, anchor_coordinates(anchor, u)))) for u in allowed}
        kept = {key for key in sorted(set(shape.values())) if generator.random() < 0.7}
        unit = restricted(form, [u for u in allowed if shape[u] in kept])
        size = search(delta, rank, kind, [unit], without=GLOBAL_RULES)[0]
        assert_finds(size, delta, rank, kind, unit, without=["anchor", "convexity"])


@cases(
    [("simple", 3, (7, 8)), ("simple", 4, (3,)), ("any", 3, (7, 8)), ("any", 4, (3,))],
    [("simple", 3, (12,)), ("any", 3, (12,)), ("any", 4, (4,))],
)
def test_convexity_on_random_convex_subsets(delta, rank, kind):
    for generator, form, allowed in random_classes(delta, rank, kind, 25):
        anchor = columns_of(form, rank)
        for _ in range(2):
            normal = [generator.randint(-6, 6) for _ in range(rank)]
            width = delta * max(map(abs, normal)) + generator.randrange(3 * delta)
            allowed = [
                u
                for u in allowed
                if abs(sum(map(int.__mul__, normal, anchor_coordinates(anchor, u)))) <= width
            ]
        unit = restricted(form, allowed)
        size = search(delta, rank, kind, [unit], without=GLOBAL_RULES)[0]
        assert_finds(size, delta, rank, kind, unit, without=["anchor", "orbits"])


@pytest.mark.parametrize("path", ["portable", *WIDE_PATHS])
@pytest.mark.parametrize(
    ("delta", "rank"), [*product((126, 127, 128, 129, 181, 182), (2, 3)), (127, 4), (128, 4)]
)
def test_both_sides_of_the_lane_boundary(delta, rank, path):
    for generator, form, allowed in random_classes(delta, rank, "generic", 3):
        anchor = columns_of(form, rank)
        # The far corners give the largest products.
        allowed.sort(key=lambda u: sum(map(abs, anchor_coordinates(anchor, u))))
        subset = allowed[-10:] + generator.sample(allowed[:-10], min(len(allowed[:-10]), 13))
        size = plain_search(anchor, subset, delta, "generic")
        unit = restricted(form, subset)
        assert_finds(size, delta, rank, "generic", unit, without=GLOBAL_RULES, path=path)


@pytest.mark.parametrize("path", WIDE_PATHS)
@pytest.mark.parametrize(
    ("delta", "rank", "kind", "count"),
    [
        (60, 2, "generic", 99),
        (1000, 2, "generic", 2),
        (23, 3, "generic", 99),
        (61, 3, "generic", 9),
        (130, 3, "generic", 2),
        (17, 4, "generic", 30),
        (48, 4, "generic", 30),
        (11, 5, "generic", 30),
        (7, 8, "generic", 9),
        (11, 3, "simple", 99),
        (5, 4, "any", 99),
        (2, 6, "any", 1),
        (130, 2, "any", 2),
    ],
)
def test_all_vector_paths_take_the_same_steps(delta, rank, kind, count, path):
    question = delta, rank, kind, classes(delta, rank)[-count:]
    below = () if kind == "generic" or rank == 2 else bounds_below(delta, rank, kind)
    for eager in (False, True):
        portable, wide = (
            advance(*question, Control(), 50_000, path=each, eager=eager, below=below)
            for each in ("portable", path)
        )
        assert portable[0] and wide == portable


def test_every_vector_path_is_tested():
    assert set(PATHS) <= {"portable", *(path.values[0] for path in WIDE_PATHS)}


@pytest.mark.parametrize("budget", [0, 30])
@pytest.mark.parametrize(
    ("delta", "rank", "kind"),
    [(19, 2, "generic"), (16, 3, "generic"), (9, 4, "generic"), (8, 3, "simple"), (3, 4, "any")],
)
def test_pausing_loses_nothing(delta, rank, kind, budget):
    for form in classes(delta, rank):
        size = search(delta, rank, kind, [form], without=["anchor"])[0]
        assert_finds(size, delta, rank, kind, form, budget=budget, without=["anchor"])


@pytest.mark.parametrize(
    ("delta", "rank", "kind"),
    [(7, 2, "generic"), (7, 3, "generic"), (7, 5, "generic"), (2, 3, "simple"), (3, 3, "any")],
)
def test_collecting_without_symmetry_lists_the_same_sets_under_all_rules(delta, rank, kind):
    units = classes(delta, rank)
    size = search(delta, rank, kind, units)[0]

    def collected(collect, without, **options):
        best, matrices, _ = search(
            delta, rank, kind, units, size - 1, collect=collect, without=without, **options
        )
        assert best == size - 1
        return sorted(sorted(columns) for columns in matrices)

    everything = collected("all", RULES)
    assert everything and all(len(columns) == size for columns in everything)
    assert collected("all", ["anchor", "orbits"]) == everything
    assert collected("all", ["anchor", "orbits"], budget=0) == everything
    assert collected("all", ["anchor", "orbits"], eager=True) == everything
    primitive = [columns for columns in everything if all(gcd(*u) == 1 for u in columns)]
    assert collected("primitive", ["anchor", "orbits"]) == primitive


def test_a_stopped_search_takes_no_unit():
    control = Control()
    control.stop()
    assert advance(9, 3, "generic", classes(9, 3), control, UNLIMITED) == ([], 0, [], 0)


@pytest.mark.parametrize(
    ("unit", "cause"),
    [
        ((), "length"),
        ((1, 0, 2, 5, 0, 1), "length"),
        ((1, 0, 2, 4), "Hermite form"),
        ((1, 0, 7, 5), "Hermite form"),
        ((1, 0, 2, 5, 2, 1, 1), "fewer chosen"),
        ((1, 0, 2, 5, 0, 1, 1, -1, -1), "repeated"),
        ((1, 0, 2, 5, 0, 1, 0), "no candidate"),
        ((1, 0, 2, 5, 0, 2**31 - 1, -(2**31)), "no candidate"),
        ((1, 0, 2, 5, 2, 1, 5, 3, 5), "not compatible"),
        ((1, 0, 2, 2**40), "small integers"),
        ((1, 0, 2, "5"), "small integers"),
    ],
)
def test_malformed_units_are_refused(unit, cause):
    with pytest.raises(ValueError, match=cause):
        advance(5, 2, "generic", [unit], Control(), UNLIMITED, without=["anchor"])


@pytest.mark.parametrize("size", [(10**9, 3, "generic"), (5, 40, "any"), (7, 10, "simple")])
def test_sizes_beyond_the_limits_are_refused(size):
    with pytest.raises(ValueError, match="limit"):
        check_size(*size)
