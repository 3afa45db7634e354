"""tables.best_known, against the values that it is not allowed to see."""

import pickle
from itertools import pairwise

import pytest

from sage_gdelta import bounds, tables
from sage_gdelta._stored_values import inference, records
from sage_gdelta._stored_values.records import stored_records

KINDS = ("generic", "simple", "any")


def test_it_is_never_worse_than_the_tables():
    for entry in tables.entries():
        if entry.r > 2 or entry.delta < 100:
            best = tables.best_known(entry.delta, entry.r, entry.kind)
            assert entry.lower <= best.lower <= best.upper <= entry.upper
            assert (best.published, best.classes) == (entry.published, entry.classes)


@pytest.mark.parametrize("kind", KINDS)
def test_what_other_entries_imply_holds_for_each_stored_value(kind, monkeypatch):
    for key, record in stored_records(kind).items():
        if record.delta > 60:
            continue

        def all_but_one(each_kind, key=key):
            known = records.stored_records(each_kind)
            return {k: known[k] for k in known if (each_kind, k) != (kind, key)}

        for module in (tables, inference):
            monkeypatch.setattr(module, "stored_records", all_but_one)
        best = tables.best_known(*key, kind)
        assert best.lower <= record.upper and record.lower <= best.upper
        assert best.matrix.dimensions() == (record.r, best.lower)  # It checks itself.


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("r", [1, 2, 3, 4, 7, 20])
@pytest.mark.parametrize("delta", [1, 38, 120, 997])
def test_it_is_never_worse_than_the_bounds_and_has_a_matrix(delta, r, kind):
    best = pickle.loads(pickle.dumps(tables.best_known(delta, r, kind)))
    assert bounds.lower(delta, r, kind) <= best.lower <= best.upper <= bounds.upper(delta, r, kind)
    assert best.matrix.dimensions() == (r, best.lower)
    assert best.is_exact == (best.standing in ("search", "theorem"))


def test_each_inference_is_used():
    assert tables.best_known(40 * 101, 3).lower >= tables.lookup(40, 3).value  # by scaling
    by_duality = tables.best_known(40, 20)
    assert (by_duality.value, by_duality.standing) == (23, "search")
    assert "duality" in by_duality.proof
    assert tables.best_known(40, 6).upper <= tables.lookup(40, 5).value + 1  # by contraction
    assert 2 * tables.best_known(38, 3, "s").upper + 1 <= tables.lookup(38, 3, "h").value
    assert tables.best_known(100, 2, "s").value == tables.lookup(100, 2).value


@pytest.mark.parametrize("question", [(10**40, 3), (5, 10**9), (10**6, 10**4, "h"), (10**9, 2)])
def test_a_range_needs_no_room_for_its_matrix(question):
    best = tables.best_known(*question)
    assert best.lower == bounds.lower(*question)
    with pytest.raises(ValueError, match="too large"):
        best.matrix  # noqa: B018


def test_a_construction_that_is_too_long_to_check_is_not_cut():
    assert tables.best_known(10**9, 3).matrix.ncols() == bounds.lower(10**9, 3)


@pytest.mark.parametrize(
    ("kind", "sizes"),
    [
        ("h", {(4, 8): 133, (8, 6): 139, (9, 6): 145, (12, 6): 179}),
        ("s", {(5, 7): 54, (8, 6): 63, (8, 7): 79, (10, 6): 67, (12, 5): 62, (16, 6): 100}),
        ("s", {(5, 12): 124, (3, 12): 100}),
    ],
)
def test_pyramids(kind, sizes):
    for (delta, r), size in sizes.items():
        best = pickle.loads(pickle.dumps(tables.best_known(delta, r, kind)))
        assert best.matrix.ncols() == best.lower >= size


@pytest.mark.parametrize("question", [(60, 6), (200, 4), (10**9, 3), (5, 9, "s"), (2000, 2, "s")])
def test_no_end_is_worse_with_a_time_limit(question):
    ranges = [tables.best_known(*question, time_limit=limit) for limit in (None, 0, 0.2)]
    for wide, narrow in pairwise(ranges):
        assert wide.lower <= narrow.lower <= narrow.upper <= wide.upper
    assert narrow.matrix.ncols() == narrow.lower


@pytest.mark.parametrize("question", [(14, 3, "generic"), (12, 5, "generic"), (4, 5, "simple")])
def test_a_time_limit_that_suffices_gives_the_value(question, monkeypatch):
    value, stored = tables.lookup(*question).value, dict(stored_records(question[2]))
    del stored[question[:2]]
    monkeypatch.setattr(inference, "stored_records", lambda k: stored if k == question[2] else {})
    assert not tables.best_known(*question).is_exact
    best = tables.best_known(*question, time_limit=10**9)
    assert (best.matrix.ncols(), best.value, best.standing) == (value, value, "search")
    assert "exhaustive" in best.proof and not best.checked


def test_the_command(gdelta):
    code, out, err = gdelta("table g 60 5..6 --best-known")
    assert (code, err) == (0, "") and out.split()[-1] == "11..27"
    assert gdelta("table g 60 6 --time-limit 1")[::2] == (
        2,
        "gdelta: --time-limit needs --best-known\n",
    )


def test_the_search_takes_threads_and_progress(gdelta, monkeypatch):
    seen = []
    monkeypatch.setattr(tables, "narrow_by_default", lambda search: seen.append(search._driver))
    tables.best_known(60, 6, time_limit=5, threads=3, progress=True)
    assert gdelta("table g 60 6 --best-known --time-limit 5 --threads 3 --progress")[0] == 0
    assert [(each.options.threads, each.options.progress) for each in seen] == [(3, True)] * 2
