import hashlib
import signal
import threading
from math import factorial

import pytest

from sage_gdelta import count_hermite_forms, hermite_forms
from sage_gdelta._base.hermite_counts import fewest_classes
from sage_gdelta._kernel.control import Control
from sage_gdelta._kernel.hermite_classes import count_hermite_classes, hermite_classes

SMALL = [(1, 1), (7, 1), (1, 4), (36, 2), (97, 2), (8, 3), (18, 3), (27, 3), (8, 4), (9, 4)]
SMALL += [(4, 5), (6, 4), (3, 6), (2, 9)]


def rows_of(A):
    return tuple(tuple(map(int, row)) for row in A.rows())


def hermite_form(rows):
    rows = [list(row) for row in rows]

    def reduce(i, j):
        quotient = rows[i][j] // rows[j][j]
        rows[i] = [x - quotient * y for x, y in zip(rows[i], rows[j])]

    for j in range(len(rows)):
        for i in range(j + 1, len(rows)):
            while rows[i][j]:
                rows[i], rows[j] = rows[j], rows[i]
                reduce(i, j)
        if rows[j][j] < 0:
            rows[j] = [-x for x in rows[j]]
        for i in range(j):
            reduce(i, j)
    return tuple(map(tuple, rows))


def orbit(start):
    """Flood the class with a sign change, a swap and a rotation, which generate all moves."""
    moves = [lambda v: (-v[0], *v[1:]), lambda v: (*v[1::-1], *v[2:]), lambda v: (*v[1:], v[0])]
    seen, todo = {start}, [start]
    while todo:
        form = todo.pop()
        new = {hermite_form(map(move, form)) for move in moves} - seen
        seen |= new
        todo += new
    return seen


def stated_order(form):
    return [(-row[i], row) for i, row in enumerate(form)][::-1]


@pytest.mark.parametrize(("delta", "r"), SMALL)
def test_reductions_against_flooding(delta, r):
    forms = {}
    for reduction in ("none", "operations", "classes"):
        matrices = hermite_forms(delta, r, reduction)
        assert all(A.is_immutable() and A.det() == delta for A in matrices)
        forms[reduction] = [rows_of(A) for A in matrices]
        assert len(matrices) == len(set(forms[reduction]))
        assert len(matrices) == count_hermite_forms(delta, r, reduction)

    left, least = set(forms["none"]), []
    assert left.issuperset(forms["operations"])
    while left:
        members = orbit(min(left))
        assert members <= left
        assert members.intersection(forms["operations"])
        left -= members
        least.append(min(members, key=stated_order))
    assert forms["classes"] == sorted(least, key=stated_order)


@pytest.mark.parametrize(
    ("delta", "r"),
    [(720, 2), (72, 3), (16, 4)]
    + [pytest.param(*case, marks=pytest.mark.slow) for case in [(36, 4), (12, 5), (8, 6)]],
)
def test_orbit_sizes_add_up_to_grubers_count(delta, r):
    total = 0
    for form in map(rows_of, hermite_forms(delta, r)):
        members = orbit(form)
        assert form == min(members, key=stated_order)
        assert 2**r * factorial(r) % len(members) == 0
        total += len(members)
    assert total == count_hermite_forms(delta, r, "none")


def test_the_papers_table():
    table = {
        "none": [6200, 2380, 6000, 6240, 11811, 5220, 18150, 7240, 24180],
        "operations": [652, 84, 283, 204, 1267, 165, 1287, 220, 2523],
        "classes": [149, 37, 99, 89, 250, 64, 259, 80, 360],
    }
    for reduction, counts in table.items():
        assert [count_hermite_forms(delta, 4, reduction) for delta in range(12, 21)] == counts
    for reduction in ("operations", "classes"):
        assert [len(hermite_forms(d, 4, reduction)) for d in range(12, 21)] == table[reduction]


def test_high_ranks():
    # For delta = 2 a class is the weight of a non-zero binary word, and likewise for 3.
    assert [count_hermite_forms(delta, 200) for delta in (1, 2, 3)] == [1, 200, 200]
    assert len(hermite_forms(2, 40, "operations")) == 40
    assert count_hermite_forms(2, 10**4, "none") == 2**10**4 - 1


def test_representatives_and_their_order_never_change():
    """Checkpoints depend on both."""
    assert list(hermite_classes(4, 2)) == [1, 0, 0, 4, 1, 0, 1, 4, 1, 0, 2, 4, 2, 0, 0, 2]
    digests = {
        case: hashlib.sha256(str(list(hermite_classes(*case))).encode()).hexdigest()[:12]
        for case in [(360, 2), (60, 3), (40, 5), (16, 6), (6, 12)]
    }
    assert digests == {
        (360, 2): "82fd44109670",
        (60, 3): "2a834b0995d4",
        (40, 5): "300a27b0aa5e",
        (16, 6): "2c50ab8f6db5",
        (6, 12): "58b1c35e7062",
    }


@pytest.mark.parametrize("function", [hermite_forms, count_hermite_forms])
@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((0, 2), ValueError, "delta"),
        ((2.5, 2), TypeError, "delta"),
        ((3, -1), ValueError, "r must"),
        ((3, 2, "some"), ValueError, "reduction"),
        ((10**9, 3), ValueError, "limit"),
        ((10**30, 2), ValueError, "limit"),
        ((5, 10**12), ValueError, "limit"),
        ((5, 10**12, "none"), ValueError, "limit"),
        ((5, 10**12, "operations"), ValueError, "limit"),
    ],
)
def test_bad_input(function, arguments, error, message):
    with pytest.raises(error, match=message):
        function(*arguments)


def test_the_limit_is_exact():
    assert len(hermite_classes(12, 4, limit=149)) == 149 * 16
    with pytest.raises(ValueError, match="limit of 148"):
        hermite_classes(12, 4, limit=148)


def test_another_thread_can_stop_it():
    control = Control()
    threading.Timer(0.05, control.stop).start()
    with pytest.raises(InterruptedError):
        count_hermite_classes(200, 6, control)


def test_a_signal_gets_through():
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
        with pytest.raises(KeyboardInterrupt):
            count_hermite_classes(200, 6)
    finally:
        signal.signal(signal.SIGVTALRM, previous)


@pytest.mark.parametrize(("r", "last_delta"), [(1, 50), (2, 200), (3, 100), (4, 48), (6, 16)])
def test_the_bound_that_refuses_a_search_is_below_the_count(r, last_delta):
    for delta in range(1, last_delta + 1):
        assert fewest_classes(delta, r) <= count_hermite_classes(delta, r)


@pytest.mark.parametrize(("delta", "r"), [(1400, 4), (1000, 4), (300, 5), (144, 6), (72, 8)])
def test_too_many_classes_are_refused_before_any_is_listed(delta, r):
    stopped = Control()
    stopped.stop()
    with pytest.raises(ValueError, match="more Hermite classes than the limit"):
        hermite_classes(delta, r, stopped)
