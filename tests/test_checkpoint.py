"""Checkpoints: nothing is lost or done twice, and no faulty file is trusted or overwritten."""

import random
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from itertools import count
from unittest import mock

import pytest
from toy_search import (
    ENDLESS,
    TESTS,
    Trees,
    assert_searched_once,
    collect,
    improve,
    leaves,
    matrix_at,
    opened,
    output_of,
    solve,
    start_python,
    toy,
)

from sage_gdelta._search import supervisor
from sage_gdelta._search.checkpoint import Checkpoint, _decode
from sage_gdelta._search.dispatcher import Dispatcher
from sage_gdelta._search.pacing import Pace
from sage_gdelta._search.plain_data import Report, State
from sage_gdelta._search.problem import CheckpointError, LargestInRankTwo

pytestmark = pytest.mark.usefixtures("no_thread_left")
PROBLEM = toy(12, 5)
QUESTION = (12, 5, "simple")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.gdelta"


@pytest.fixture
def unfinished(path, no_thread_left):
    with opened(QUESTION, checkpoint=path, threads=1) as session:
        improve(session, PROBLEM, ceiling=5)
    return path


def execute(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement).fetchall()


def assert_refused(path, complaint, problem=PROBLEM):
    before = path.read_bytes()
    with pytest.raises(CheckpointError, match=complaint) as refusal:
        solve(problem, checkpoint=path)
    assert path.name in str(refusal.value)
    assert path.read_bytes() == before


def test_many_short_runs_with_changing_threads_add_up(path):
    problem, runs = toy(100, 4), 0
    while True:
        runs += 1
        outcome = solve(problem, checkpoint=path, threads=1 + runs % 3, time_limit=0.02 * runs)
        if outcome.complete:
            break
    assert runs > 1
    assert_searched_once(problem, outcome)


def test_a_finished_search_is_not_repeated(path, monkeypatch):
    first = solve(PROBLEM, checkpoint=path, threads=8)
    monkeypatch.delattr(Trees, "advance")
    assert solve(PROBLEM, checkpoint=path, time_limit=0) == first
    assert list(path.parent.iterdir()) == [path]


def test_a_search_that_ended_at_its_ceiling_is_not_taken_for_exhausted(unfinished):
    assert_searched_once(PROBLEM, solve(PROBLEM, checkpoint=unfinished, threads=8))


def test_searches_with_other_floors_are_kept_apart(path):
    with opened(QUESTION, checkpoint=path, threads=8) as session:
        assert improve(session, toy(12, 5, floor=9))[:2] == (None, True)
        assert_searched_once(PROBLEM, improve(session, PROBLEM))


def test_the_order_of_the_roots_may_change(unfinished, monkeypatch):
    roots = Trees.roots

    def reversed_roots(self, control):
        return type(roots(self, control))(range(12), 1, range(11, -1, -1))

    monkeypatch.setattr(Trees, "roots", reversed_roots)
    assert_searched_once(PROBLEM, solve(PROBLEM, checkpoint=unfinished, threads=8))


def test_nothing_is_saved_while_a_record_lacks_its_matrix():
    search = Dispatcher(PROBLEM, State())
    search.prepare_roots()
    job = search.take(Pace(1, 2000, 2000))
    report = job.run(search.control)
    assert search.snapshot(0) is None
    search.settle(job, report)
    assert len(search.snapshot(0)[0].columns) == search.control.best


def test_kill_9_keeps_the_work_so_far(path):
    problem, generator = toy(12, 10), random.Random(9)
    code = f"""
from sage_gdelta._search import checkpoint, supervisor
supervisor.SAVE_INTERVAL = 0.001
save = checkpoint.SavedSearch.save
def save_and_tell(self, state, begun):
    save(self, state, begun)
    print(state.nodes, flush=True)
checkpoint.SavedSearch.save = save_and_tell
# However late the kill comes, five runs do not finish the search.
advance, budgets = Trees.advance, []
def advance_at_first(self, units, control, budget):
    budgets.append(budget)
    if sum(budgets) > leaves(self) * LEAF_STEPS / 8:
        time.sleep(600)
    return advance(self, units, control, budget)
Trees.advance = advance_at_first
solve(toy(12, 10), checkpoint={str(path)!r}, threads=2)
"""
    saved = 0
    for _ in range(5):
        with start_python(code) as process:
            told = next(nodes for nodes in map(int, process.stdout) if nodes > saved)
            time.sleep(generator.random() / 20)
            process.kill()
        outcome = solve(problem, checkpoint=path, time_limit=0)
        assert not outcome.complete
        saved = outcome.nodes
        assert saved >= told
    assert_searched_once(problem, solve(problem, checkpoint=path, threads=16))


def test_format_1_is_resumed(path):
    with closing(sqlite3.connect(path)) as database:
        database.executescript((TESTS / "data" / "checkpoint_format_1.sql").read_text())
    problem = LargestInRankTwo(54, 2, "generic")
    columns, *rest = solve(problem, checkpoint=path, time_limit=0)
    assert (len(columns), *rest) == (56, False, 4, 8, None, None, None)
    # The larger matrix lies in a unit that the file has left open.
    outcome = solve(problem, checkpoint=path)
    assert (len(outcome.columns), outcome.complete) == (59, True)


def test_other_parameters_are_refused(unfinished):
    assert_refused(unfinished, r"belongs to s\(12, 5\), not to s\(13, 5\)", toy(13, 5))


def test_other_rules_are_refused(unfinished, monkeypatch):
    monkeypatch.setattr(Trees, "rules_version", 2)
    assert_refused(unfinished, "version 1 of the search rules")


def test_a_later_format_is_refused(unfinished):
    execute(unfinished, "PRAGMA user_version = 2")
    assert_refused(unfinished, "has format 2")


@pytest.mark.parametrize("contents", [b"\n", b"1 0 1\n0 1 1\n", bytes(8192), b"SQLite format 3\0"])
def test_a_foreign_file_is_refused(path, contents):
    path.write_bytes(contents)
    assert_refused(path, "not a checkpoint")


def test_a_foreign_database_is_refused(path):
    execute(path, "CREATE TABLE theses (title TEXT)")
    assert_refused(path, "not a checkpoint")


def test_an_empty_file_starts_a_search(path):
    path.touch()
    assert_searched_once(PROBLEM, solve(PROBLEM, checkpoint=path, threads=8))


def test_impossible_paths_are_refused(tmp_path):
    with pytest.raises(CheckpointError, match="not a regular file"):
        solve(PROBLEM, checkpoint=tmp_path)
    with pytest.raises(CheckpointError, match="directory does not exist"):
        solve(PROBLEM, checkpoint=tmp_path / "missing" / "run")


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE searches SET state = replace(state, 'false', 'true')",
        "UPDATE searches SET problem = replace(problem, '0', '1')",
        "UPDATE begun SET roots = '[[0]]'",
        "UPDATE question SET name = 's(13, 5)'",
        "DELETE FROM begun",
        "DELETE FROM searches",
        "DELETE FROM question",
        "DROP TABLE begun",
    ],
)
def test_changed_contents_are_refused(unfinished, statement):
    execute(unfinished, statement)
    assert_refused(unfinished, "is damaged")


@pytest.mark.parametrize("size", [1, 99, 4096, 10000, -1])
def test_a_truncated_file_is_refused(unfinished, size):
    unfinished.write_bytes(unfinished.read_bytes()[:size])
    assert_refused(unfinished, "damaged")


@pytest.mark.parametrize(("old", "new"), [(b"\n", b"\r\n"), (b"\r", b"\n"), (b"\0", b" ")])
def test_a_file_that_was_transferred_as_text_is_refused(unfinished, old, new):
    unfinished.write_bytes(unfinished.read_bytes().replace(old, new))
    assert_refused(unfinished, "damaged")


def test_a_flipped_bit_is_refused_or_harmless(unfinished):
    def contents():
        with closing(Checkpoint(str(unfinished), "s(12, 5)")) as checkpoint:
            saved = checkpoint.saved_search(PROBLEM)
            return saved.state, list(saved.begun())

    original, expected, generator = unfinished.read_bytes(), contents(), random.Random(1)
    for position in [*range(100), *(index for index, byte in enumerate(original) if byte)]:
        damaged = bytearray(original)
        damaged[position] ^= 1 << generator.randrange(8)
        with unfinished.open("r+b") as stream:
            stream.write(damaged)
        try:
            assert contents() == expected
        except CheckpointError:
            assert unfinished.read_bytes() == damaged


def test_a_restored_matrix_is_checked(unfinished):
    def check(columns):
        raise ValueError("a minor vanishes")

    refusal = pytest.raises(CheckpointError, match="invalid matrix: a minor vanishes")
    with refusal, opened(QUESTION, checkpoint=unfinished) as session:
        improve(session, PROBLEM, check=check)


def test_a_full_disk_stops_the_search_and_keeps_the_last_save(path, monkeypatch):
    monkeypatch.setattr(supervisor, "SAVE_INTERVAL", 0.01)
    problem, advance = toy(2000, 1), Trees.advance

    def never_the_last_root(self, units, control, budget):
        # A finished search needs no room.
        return Report() if (1999,) in units else advance(self, units, control, budget)

    with opened((2000, 1, "simple"), checkpoint=path, threads=2, time_limit=120) as session:
        # This makes SQLite report a full disk as soon as the file would grow.
        session._checkpoint._connection.execute("PRAGMA max_page_count = 1")
        refusal = pytest.raises(CheckpointError, match=r"cannot be saved: .* disk is full")
        with refusal, mock.patch.object(Trees, "advance", never_the_last_root):
            improve(session, problem)
        assert session.seconds_left() > 0
    assert_searched_once(problem, solve(problem, checkpoint=path, threads=16))


@pytest.mark.parametrize("limit", [0, 5000, 15000])
def test_a_write_that_the_system_refuses_loses_nothing(unfinished, limit):
    code = f"""
import resource
resource.setrlimit(resource.RLIMIT_FSIZE, ({limit}, {limit}))
try:
    solve(toy(12, 5), checkpoint={str(unfinished)!r}, threads=8)
except OSError as error:
    print(error)
"""
    assert "cannot be saved" in output_of(code)
    assert_searched_once(PROBLEM, solve(PROBLEM, checkpoint=unfinished, threads=8))


def test_a_second_search_on_the_file_is_refused(unfinished):
    code = f"""
try:
    solve(toy(12, 5), checkpoint={str(unfinished)!r})
except OSError as error:
    print(error)
"""
    with opened(QUESTION, checkpoint=unfinished, threads=8) as session:
        with pytest.raises(CheckpointError, match="in use"):
            solve(PROBLEM, checkpoint=unfinished)
        assert "in use by another search" in output_of(code)
        assert_searched_once(PROBLEM, improve(session, PROBLEM))
        assert "in use by another search" in output_of(code)


@pytest.mark.parametrize("mishap", ["deleted", "moved", "replaced", "overwritten"])
def test_the_work_is_rescued_if_the_file_is_taken_away(unfinished, mishap):
    old, other = unfinished.read_bytes(), unfinished.with_name("other")
    with opened(QUESTION, checkpoint=unfinished, threads=8) as session:
        earlier = improve(session, toy(12, 5, floor=9))
        if mishap == "deleted":
            unfinished.unlink()
        elif mishap == "moved":
            unfinished.rename(other)
        else:
            other.write_bytes(old)
            (shutil.move if mishap == "replaced" else shutil.copyfile)(other, unfinished)
        with pytest.raises(CheckpointError, match=r"replaced during .* in \S*run.gdelta.rescued-1"):
            improve(session, PROBLEM)
    if mishap in ("replaced", "overwritten"):
        assert unfinished.read_bytes() == old
    rescued = f"{unfinished}.rescued-1"
    assert solve(toy(12, 5, floor=9), checkpoint=rescued, time_limit=0) == earlier
    assert solve(PROBLEM, checkpoint=rescued, time_limit=0).nodes > 0
    assert_searched_once(PROBLEM, solve(PROBLEM, checkpoint=rescued, threads=8))


def test_losing_the_directory_stops_the_search(tmp_path, monkeypatch):
    monkeypatch.setattr(supervisor, "SAVE_INTERVAL", 0.01)
    (folder := tmp_path / "folder").mkdir()
    with opened(QUESTION, checkpoint=folder / "run") as session:
        shutil.rmtree(folder)
        with pytest.raises(CheckpointError, match=r"deleted.*cannot be saved beside it"):
            improve(session, toy(3, ENDLESS))


def test_touching_the_file_does_no_harm(unfinished):
    with opened(QUESTION, checkpoint=unfinished, threads=8) as session:
        unfinished.touch()
        assert_searched_once(PROBLEM, improve(session, PROBLEM))


def test_a_listing_loses_no_matrix_between_its_runs(path):
    """Each run is interrupted while it holds one batch, and others wait."""
    problem, interrupts = toy(12, 5, collects=True), 0

    def run():
        forms, batches = set(), count()

        def on_found(batch):
            if next(batches) == 2:
                raise KeyboardInterrupt
            forms.update(map(tuple, batch))

        with opened(QUESTION, checkpoint=path, threads=3) as session:
            assert collect(session, problem, on_found, forms).complete
        return forms

    while True:
        try:
            forms = run()
            break
        except KeyboardInterrupt:
            interrupts += 1
    assert interrupts > 0
    assert forms == {tuple(matrix_at(problem, leaf)) for leaf in range(leaves(problem))}


def test_reading_a_checkpoint_takes_none_of_the_time_limit(unfinished):
    hours, monotonic = [], time.monotonic

    def decode_for_a_day(text):
        hours.append(24)
        return _decode(text)

    with (
        mock.patch("time.monotonic", lambda: monotonic() + 3600 * sum(hours)),
        mock.patch("sage_gdelta._search.checkpoint._decode", decode_for_a_day),
        opened(QUESTION, checkpoint=unfinished, time_limit=3600) as session,
    ):
        assert_searched_once(PROBLEM, improve(session, PROBLEM))
    assert hours


def test_the_last_save_of_a_listing_waits_for_its_batches(path):
    problem = toy(2, 2, collects=True)

    def run(**options):
        forms = set()

        def on_found(batch):
            time.sleep(0.05)  # The search ends meanwhile.
            forms.update(map(tuple, batch))

        with opened(QUESTION, checkpoint=path, **options) as session:
            assert collect(session, problem, on_found, forms).complete
        return forms

    assert run() == run(time_limit=0) != set()


def test_a_save_reaches_the_drive_on_macos(path):
    with closing(Checkpoint(str(path), "g(5, 3)")) as checkpoint:
        assert checkpoint._connection.execute("PRAGMA fullfsync").fetchone() == (1,)


FAILING_LOCKS = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <linux/fcntl.h>
#include <stdarg.h>
int fcntl64(int descriptor, int command, ...) {
    va_list arguments;
    va_start(arguments, command);
    void* argument = va_arg(arguments, void*);
    va_end(arguments);
    if (command == F_SETLK || command == F_SETLKW || command == F_GETLK) return errno = CODE, -1;
    return ((int (*)(int, int, ...))dlsym(RTLD_NEXT, "fcntl64"))(descriptor, command, argument);
}
int fcntl(int, int, ...) __attribute__((alias("fcntl64")));
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs LD_PRELOAD")
@pytest.mark.parametrize("code", ["ENOLCK", "ENOSYS"])
def test_a_file_system_without_locks_is_named(code, path, monkeypatch):
    library = path.with_name("locks.so")
    command = ["cc", "-shared", "-fPIC", f"-DCODE={code}", "-xc", "-", "-o", library, "-ldl"]
    subprocess.run(command, input=FAILING_LOCKS, text=True, check=True)
    monkeypatch.setenv("LD_PRELOAD", str(library))
    with start_python(f"solve(toy(2, 2), checkpoint={str(path)!r})") as process:
        message = process.communicate(timeout=120)[1].splitlines()[-1]
    assert f"is on a file system without locks ({code}); put it on a local disk" in message
