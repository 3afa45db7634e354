"""The canonical form against its definition, against brute force, and against stored forms."""

import hashlib
import random
import subprocess
import sys
from collections import Counter
from copy import copy
from itertools import combinations, permutations, product
from math import factorial

import pytest

from sage_gdelta import (
    automorphism_group,
    canonical_form,
    count_hermite_forms,
    hermite_forms,
    is_equivalent,
)
from sage_gdelta._base.matrices import from_columns, to_columns
from sage_gdelta._base.sage_imports import ZZ, matrix, vector
from sage_gdelta._kernel.canonical_form import canonical_columns
from sage_gdelta._maths.canonical import canonical_key, canonize


def random_matrix(rng, m, n, bound):
    return matrix(ZZ, m, n, [rng.randint(-bound, bound) for _ in range(m * n)])


def awkward_matrix(rng, m, n):
    """Small entries, so ties abound; often a sublattice, a deficient rank or repeated columns."""
    columns = []
    for _ in range(n):
        column = [rng.randint(-1, 1) for _ in range(m)]
        if rng.random() < 0.25:
            factor = rng.choice((0, 1, -1, 2))
            column = [factor * x for x in rng.choice([*columns, column])]
        columns.append(column)
    A = from_columns(columns, m)
    return random_matrix(rng, m, m, 1) * A if rng.random() < 0.5 else A


def sublattice(rng, r, extra_columns=0):
    """Independent rows with torsion, which inner products alone tell apart badly."""
    T = matrix(ZZ, r, r, 1)
    for j in range(r - rng.randint(1, 3), r):
        T[j, j] = rng.choice((2, 2, 3, 4, 5, 6))
        for i in range(j):
            T[i, j] = rng.randrange(T[j, j])
    return T.augment(T * random_matrix(rng, r, extra_columns, 1))


def scrambled(rng, A, bound=3):
    columns = [[s * x for x in c] for c in to_columns(A) for s in [rng.choice((1, -1))]]
    rng.shuffle(columns)
    B = copy(from_columns(columns, A.nrows()))
    for i in range(A.nrows()):
        B.rescale_row(i, rng.choice((1, -1)))
    for _ in range(3 * A.nrows() if A.nrows() > 1 else 0):
        B.add_multiple_of_row(*rng.sample(range(A.nrows()), 2), rng.randint(-bound, bound))
    return B


def roots(n, signs):
    pairs = combinations(range(n), 2)
    return from_columns(
        [[(k == i) + s * (k == j) for k in range(n)] for i, j in pairs for s in signs], n
    )


def hermite_columns(columns, height):
    return tuple(to_columns(from_columns(columns, height).hermite_form()))


def all_hermite_forms(A):
    """Count the Hermite forms of A P over all signed permutations P."""
    return Counter(
        hermite_columns([[s * x for x in c] for s, c in zip(signs, columns)], A.nrows())
        for columns in permutations(to_columns(A))
        for signs in product((1, -1), repeat=A.ncols())
    )


def assert_certified(A, B):
    answer, (U, P) = is_equivalent(A, B, certificate=True)
    assert answer is True
    assert U.base_ring() is P.base_ring() is ZZ
    assert U.is_immutable() and P.is_immutable()
    assert abs(U.det()) == 1 and P * P.transpose() == 1 and U * A * P == B


def form_by_definition(A):
    """The definition in the manual, on Sage's linear algebra and with no use of symmetry."""
    H = A.hermite_form(include_zero_rows=False)
    r = H.nrows()
    count = Counter(max(c, tuple(-x for x in c)) for c in to_columns(H) if any(c))
    if not count:
        return A
    B = from_columns(list(count), r)
    inverse = (B * B.transpose()).inverse()
    d = (inverse * B).denominator()
    W = (d * inverse * B).change_ring(ZZ)
    points = [tuple(s * x for x in c) for c in count for s in (1, -1)]
    w = {v: (d * inverse * vector(v)).change_ring(ZZ) for v in points}
    count.update({tuple(-x for x in c): k for c, k in count.items()})

    def last_column(M, modulo_d):
        M = M.stack(matrix(ZZ, M.ncols(), M.ncols(), d)) if modulo_d else M
        return tuple(M.hermite_form(include_zero_rows=False).column(-1))

    def metric(chosen, v):
        return w[chosen[-1]] * vector(v) if chosen else (count[v], w[v] * vector(v))

    def lattice(chosen, v):
        return last_column(from_columns([*chosen, v], r), False)

    def dual_lattice(chosen, v):
        return last_column(from_columns([w[c] for c in (*chosen, v)], r), True)

    def hull(chosen, v):
        k, values = len(chosen), from_columns([w[c] for c in (*chosen, v)], r)
        top = (W * W.transpose()).augment(matrix(ZZ, r, k)).augment(values)
        bottom = (-values[:, :k].transpose()).augment(matrix(ZZ, k, k, 1))
        return last_column(top.stack(bottom.augment(matrix(ZZ, k, k + 1))), True)[r:]

    invariants = [metric]
    if r > 4 and B.transpose().hermite_form(include_zero_rows=False) != 1:
        invariants += [lattice, dual_lattice, hull]

    def refined(chosen, cells):
        trace = []
        for invariant in invariants:
            value = {v: invariant(chosen, v) for cell in cells if len(cell) > 1 for v in cell}
            trace += [x for cell in cells if len(cell) > 1 for x in sorted(map(value.get, cell))]
            cells = [
                [v for v in cell if value.get(v) == x]
                for cell in cells
                for x in sorted(set(map(value.get, cell)))
            ]
        return trace, chosen, cells

    level = [refined((), [points])]
    while len(level[0][2]) < len(points):
        level = [
            refined((*chosen, v), cells)
            for _, chosen, cells in level
            for v in min((cell for cell in cells if len(cell) > 1), key=len)
        ]
        least = min(trace for trace, _, _ in level)
        level = [node for node in level if node[0] == least]

    def leaf_form(cells):
        order = [v for (v,) in cells]
        kept = [v for i, v in enumerate(order) if tuple(-x for x in v) not in order[:i]]
        return hermite_columns([v for v in kept for _ in range(count[v])], r)

    form = from_columns(min(leaf_form(cells) for _, _, cells in level), r)
    form = form.augment(matrix(ZZ, r, A.ncols() - form.ncols()))
    return form.stack(matrix(ZZ, A.nrows() - r, A.ncols()))


# Users store forms as keys. If one of these two tests fails, mend the code and never the test.
@pytest.mark.parametrize(
    ("A", "form"),
    [
        ([[2, 4, -6, 0, -2]], [[4, 6, 2, 2, 0]]),
        ([[1, 3], [0, 7]], [[1, 2], [0, 7]]),
        ([[1, 0, 1, 1, 1, 2], [0, 1, 1, 2, 3, 3]], [[1, 0, 1, 1, 2, -1], [0, 1, -1, 1, -1, 2]]),
        ([[1, 2, 3, 0], [2, 4, 6, 0], [0, 3, 3, 0]], [[1, 0, 1, 0], [0, 3, -3, 0], [0, 0, 0, 0]]),
        (
            [[1, 0, 0, 1, 1], [0, 1, 0, 1, 2], [0, 0, 1, 1, 3]],
            [[1, 0, 0, -1, 1], [0, 1, 0, 1, 2], [0, 0, 1, 1, 1]],
        ),
        (
            [[1, 0, 0, 0, 1], [0, 1, 0, 0, 2], [0, 0, 1, 0, 3], [0, 0, 0, 2, 4], [0, 0, 0, 0, 12]],
            [[1, 0, 0, 1, 4], [0, 1, 0, 1, 4], [0, 0, 1, 2, 4], [0, 0, 0, 4, 0], [0, 0, 0, 0, 6]],
        ),
    ],
)
def test_stored_forms(A, form):
    assert canonical_form(A) == matrix(ZZ, form)


def test_digest_of_many_stored_forms():
    digest = hashlib.sha256()
    for case in range(600):
        # Bytes of a hash, since the random module may change with Python.
        stream = iter(hashlib.shake_128(b"%d" % case).digest(200))
        m = 1 + case % 8
        if case % 3:
            spread = (1, 1, 2, 100)[next(stream) % 4]
            n = 1 + next(stream) % 14
            rows = [[next(stream) % (2 * spread + 1) - spread for _ in range(n)] for _ in range(m)]
        else:
            q, n = 2 + next(stream) % 6, m + next(stream) % 2
            rows = [
                [q * (i == j) if 2 * i >= m else next(stream) % q if 2 * j >= m else int(i == j)
                 for j in range(n)]
                for i in range(m)
            ]  # fmt: skip
        digest.update(repr(canonical_key(list(zip(*rows)))).encode())
    assert digest.hexdigest()[:32] == "c2a87702694d807885c1f73bbebaab5f"


def test_form_follows_the_definition():
    rng = random.Random(1)
    for _ in range(150):
        A = awkward_matrix(rng, rng.randint(1, 4), rng.randint(1, 8))
        assert canonical_form(A) == form_by_definition(A)
        assert from_columns(canonize(to_columns(A)).columns, A.nrows()) == canonical_form(A)


@pytest.mark.parametrize("count", [8, pytest.param(150, marks=pytest.mark.slow)])
def test_form_follows_the_definition_in_higher_rank(count):
    rng = random.Random(2)
    for _ in range(count):
        for A in (sublattice(rng, 5, rng.randint(0, 2)), awkward_matrix(rng, 5, 9)):
            assert canonical_form(A) == form_by_definition(A)


@pytest.mark.parametrize(
    "rows",
    [
        [[1, 0, 0, 1, 1], [0, 1, 0, 0, 2], [0, 0, 1, 0, 1], [0, 0, 0, 2, 0], [0, 0, 0, 0, 4]],
        [[1, 0, 0, 1, 1], [0, 1, 0, 0, 1], [0, 0, 1, 0, 0], [0, 0, 0, 3, 0], [0, 0, 0, 0, 3]],
    ],
)
def test_form_follows_the_definition_where_the_fourth_invariant_decides(rows):
    assert canonical_form(rows) == form_by_definition(matrix(ZZ, rows))


def test_kernel_agrees_with_the_general_search():
    rng = random.Random(3)
    answered = 0
    for _ in range(1500):
        columns = to_columns(awkward_matrix(rng, rng.randint(1, 6), rng.randint(1, 12)))
        if (form := canonical_columns(columns, 10**8)) is not None:
            answered += 1
            assert form == canonize(columns).columns
    assert answered > 1200


def test_kernel_is_right_or_silent_at_the_limits_of_words_and_budget():
    rng = random.Random(4)
    for bits in range(1, 70):
        for m, n in ((1, 3), (2, 2), (2, 4), (3, 5)):
            columns = to_columns(random_matrix(rng, m, n, 2**bits))
            assert canonical_key(columns) == canonize(columns).columns
    assert canonical_key([(-(2**63),)]) == ((2**63,),)
    columns = to_columns(sublattice(rng, 4))
    answers = {canonical_columns(columns, 2**k) for k in range(25)}
    assert answers == {None, canonize(columns).columns}


@pytest.mark.parametrize("bound", [2, 10**3, 10**30])
def test_scrambling_keeps_the_form(bound):
    rng = random.Random(bound)
    for _ in range(60):
        for A in (
            awkward_matrix(rng, rng.randint(1, 6), rng.randint(1, 12)),
            sublattice(rng, rng.randint(3, 8), rng.randint(0, 2)),
            random_matrix(rng, rng.randint(1, 5), rng.randint(1, 12), 50),
        ):
            assert canonical_form(scrambled(rng, A, bound)) == canonical_form(A)


def test_form_is_an_equivalent_immutable_hermite_form():
    rng = random.Random(5)
    for _ in range(60):
        for A in (awkward_matrix(rng, rng.randint(1, 6), rng.randint(1, 9)), sublattice(rng, 6)):
            F = canonical_form(A)
            assert F.is_immutable() and F.base_ring() is ZZ
            assert F.hermite_form() == F == canonical_form(F)
            assert_certified(scrambled(rng, A, 10**6), F)


def test_near_misses_against_brute_force():
    rng = random.Random(6)
    answers = Counter()
    for _ in range(60):
        m, n = rng.randint(1, 4), rng.randint(2, 4)
        A = awkward_matrix(rng, m, n)
        # One entry is changed, or the lattice moves within the same rational row space.
        near = [copy(A) for _ in range(4)]
        for B in near:
            B[rng.randrange(m), rng.randrange(n)] += rng.choice((1, -1))
        for first, others in ((A, near), (doubled(rng, A), [doubled(rng, A) for _ in range(4)])):
            forms = all_hermite_forms(first)
            for B in others:
                expected = hermite_columns(to_columns(B), m) in forms
                B = scrambled(rng, B)
                assert is_equivalent(first, B) is expected
                assert is_equivalent(first, B, certificate=True)[0] is expected
                answers[expected] += 1
    assert min(answers.values()) > 100


def doubled(rng, A):
    """Return A with its minors doubled, through a random sublattice of index 2."""
    B = scrambled(rng, A)
    B.rescale_row(0, 2)
    return B


def test_the_lattice_matters():
    A, B = matrix(ZZ, [[1, 0, 1], [0, 2, 4]]), matrix(ZZ, [[2, 0, 2], [0, 1, 2]])
    assert A.minors(2) == B.minors(2)
    assert is_equivalent(A, B, certificate=True) == (False, None)


def test_multiplicities_and_shapes_matter():
    assert is_equivalent([[1, 1, 2]], [[-2, 1, -1]])
    assert not is_equivalent([[1, 1, 2]], [[1, 2, 2]])
    assert not is_equivalent([[1, 1, 0]], [[1, 0, 0]])
    assert not is_equivalent([[1, 2]], [[1, 2], [0, 0]])
    assert is_equivalent(matrix(ZZ, 2, 0), matrix(ZZ, 3, 0), certificate=True) == (False, None)


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (2, 3)])
def test_zero_matrices(shape):
    A = matrix(ZZ, *shape)
    assert canonical_form(A) == A and canonical_form(A).dimensions() == shape
    assert_certified(A, A)
    assert automorphism_group(A).order() == 2 ** shape[1] * factorial(shape[1])


@pytest.mark.parametrize(
    ("delta", "r"), [(25, 2), (12, 3), (16, 3), (8, 4), (12, 4), (13, 4), (4, 5), (5, 5), (3, 6)]
)
def test_square_matrices_give_the_hermite_classes(delta, r):
    forms = {canonical_key(to_columns(H)) for H in hermite_forms(delta, r, "none")}
    assert len(forms) == count_hermite_forms(delta, r)
    assert forms == {canonical_key(to_columns(H)) for H in hermite_forms(delta, r)}


def test_square_matrices_give_the_counts_of_the_paper():
    counts = [
        len({canonical_form(H) for H in hermite_forms(delta, 4, "operations")})
        for delta in range(12, 21)
    ]
    assert counts == [149, 37, 99, 89, 250, 64, 259, 80, 360]


def test_group_orders_against_brute_force():
    rng = random.Random(7)
    for _ in range(50):
        A = awkward_matrix(rng, rng.randint(1, 4), rng.randint(1, 4))
        own = hermite_columns(to_columns(A), A.nrows())
        assert automorphism_group(A).order() == all_hermite_forms(A)[own]


@pytest.mark.parametrize(("delta", "r"), [(12, 3), (8, 4), (8, 5), (6, 6), (4, 7)])
def test_orbits_of_square_matrices_add_up(delta, r):
    orders = [automorphism_group(H).order() for H in hermite_forms(delta, r)]
    total = sum(2**r * factorial(r) / order for order in orders)
    assert total == count_hermite_forms(delta, r, "none")


def test_generators_are_automorphisms():
    rng = random.Random(8)
    for _ in range(40):
        A = rng.choice((awkward_matrix(rng, 3, 7), sublattice(rng, 6, 1)))
        columns = dict(enumerate(A.columns(), start=1))
        columns.update({-j: -column for j, column in columns.items()})
        for g in automorphism_group(A).gens():
            assert all(g(-j) == -g(j) for j in columns)
            moved = from_columns([columns[g(j + 1)] for j in range(A.ncols())], A.nrows())
            assert moved.hermite_form() == A.hermite_form()


@pytest.mark.parametrize(
    ("A", "order"),
    [
        (roots(7, (-1,)), 2 * factorial(7)),
        (roots(4, (1, -1)), 384),
        (roots(6, (1, -1)), 2**6 * factorial(6)),
        (roots(9, (1, -1)), 2**9 * factorial(9)),
        (matrix(ZZ, 10, 10, 1), 2**10 * factorial(10)),
        (matrix(ZZ, 12, 12, 3), 2**12 * factorial(12)),
    ],
    ids=["A6", "D4", "D6", "D9", "identity", "scalar"],
)
def test_very_symmetric_matrices(A, order):
    B = scrambled(random.Random(9), A)
    assert canonical_form(B) == canonical_form(A)
    assert automorphism_group(B).order() == order


def test_action_on_rows():
    A = scrambled(random.Random(10), roots(3, (1, -1)))
    group = automorphism_group(A.augment(-A), action="rows")
    assert group.order() == 48
    points = set(to_columns(A.augment(-A)))
    assert all(set(to_columns(U.matrix() * A)) <= points for U in group.gens())


def test_bad_input():
    with pytest.raises(ValueError, match="independent rows"):
        automorphism_group([[1, 2], [2, 4]], action="rows")
    with pytest.raises(ValueError, match="action"):
        automorphism_group([[1]], action="points")
    with pytest.raises(TypeError, match="B must have integer"):
        is_equivalent([[1]], [[0.5]])
    with pytest.raises(ValueError, match="ragged"):
        canonical_form([[1, 2], [3]])
    with pytest.raises(ValueError, match="differ in length"):
        canonical_key([(1, 2), (3,)])


def test_keys_need_no_sage():
    program = (
        "import sys; from sage_gdelta._maths.canonical import canonical_key; "
        "print(canonical_key([(-2**70,), (0,)]), 'sage' in sys.modules)"
    )
    output = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert output.stdout == f"(({2**70},), (0,)) False\n"
