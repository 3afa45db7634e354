"""Checkpoints in SQLite. checkpoint_format.rst specifies the format."""

import errno
import fcntl
import hashlib
import json
import os
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from itertools import batched
from typing import Any, NamedTuple

from .._base.paths import free_name, is_irregular
from .plain_data import Part, Piece, ProofEnd, State, Unit
from .problem import CheckpointError, Problem
from .protection import APPLICATION_ID
from .resumption import StoredSearch, choose_starting_point, is_same_question

_APPLICATION_ID = int.from_bytes(APPLICATION_ID)
FORMAT_VERSION = 1
# Long enough for two processes that start together to find a winner, in seconds.
_LOCK_TIMEOUT = 0.2
_ROOTS_PER_ROW = 10_000

_SCHEMA = (
    "CREATE TABLE question (name TEXT NOT NULL, checksum TEXT NOT NULL)",
    "CREATE TABLE searches (problem TEXT PRIMARY KEY, rules INTEGER NOT NULL,"
    " state TEXT NOT NULL, checksum TEXT NOT NULL)",
    "CREATE TABLE begun (id INTEGER PRIMARY KEY, problem TEXT NOT NULL, roots TEXT NOT NULL)",
)


class _SearchRows(NamedTuple):
    rules: int
    state: str
    begun: list[str]
    begun_checksum: str

    def count_begun(self) -> int:
        return sum(roots.count("[") - 1 for roots in self.begun)

    def checksum(self, key: str) -> str:
        # One sum over everything, so that a lost or stale row shows as well as a changed one.
        return _checksum(key, self.rules, self.state, self.begun_checksum)


class Checkpoint:
    """An open and verified file, which no other connection can use until it is closed."""

    def __init__(self, path: str, question: str) -> None:
        self.path, self.question = path, question
        self._searches: dict[str, _SearchRows] = {}  # all that the file holds, by problem
        if is_irregular(path):
            raise self.error("is not a regular file")
        if not os.path.isdir(os.path.dirname(path)):
            raise self.error("cannot be created: its directory does not exist")
        try:
            # The main thread reads, and the supervisor writes, but never both at once.
            self._connection = sqlite3.connect(
                path, timeout=_LOCK_TIMEOUT, isolation_level=None, check_same_thread=False
            )
        except sqlite3.Error as error:
            raise self.error(f"cannot be opened: {error}") from None
        try:
            with self._transaction("opened") as database:
                # SQLite takes a file of one byte for an empty database.
                if os.path.getsize(path) == 0:
                    self._create(database)
                self._verify(database)
                self._file = os.stat(path)
                # Keeps the lock after the transaction. The system frees it if the process dies.
                database.execute("PRAGMA locking_mode = EXCLUSIVE")
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._connection.close()

    def list_problems(self) -> list[dict[str, Any]]:
        return list(map(json.loads, self._searches))

    def saved_search(self, problem: Problem) -> SavedSearch:
        """Return the search from which to resume ``problem``, which may be a new one."""
        stored = [
            StoredSearch(key, rows.rules, _decode(rows.state), rows.count_begun())
            for key, rows in zip(self.list_problems(), self._searches.values())
            if is_same_question(key, problem)
        ]
        source, state = choose_starting_point(problem, stored)
        saved = _SearchRows(problem.rules_version, "", [], "")
        if source is not None:
            saved = self._searches[_json(source.key)]
        if saved.rules < problem.rules_version:
            problem = replace(problem, keeps_first_rules=True)
        if saved.rules != problem.rules_version:
            raise self.error(
                f"was written under version {saved.rules} of the search rules, and this release "
                f"has version {problem.rules_version}; finish it with the release that began it"
            )
        return SavedSearch(self, problem, saved, state)

    def proof_end(self, part: Part) -> ProofEnd | None:
        """Return how much of a proof the saved searches rely on."""
        ends = (
            _decode(rows.state).proof_end
            for key, rows in self._searches.items()
            if json.loads(key).get("proof_part") == list(part)
        )
        return max(filter(None, ends), default=None)

    def write(self, key: str, rows: _SearchRows) -> None:
        """Save a search. If its begun roots extend those in the file, only the rest is written."""
        if not self._is_in_place():
            raise self.error(
                f"was moved, deleted or replaced during the search; {self._rescue(key, rows)}"
            )
        written = self._searches[key].begun if key in self._searches else []
        with self._transaction("saved") as database:
            if rows.begun[: len(written)] != written:
                database.execute("DELETE FROM begun WHERE problem = ?", (key,))
                written = []
            for roots in rows.begun[len(written) :]:
                database.execute("INSERT INTO begun VALUES (NULL, ?, ?)", (key, roots))
            fields = (key, rows.rules, rows.state, rows.checksum(key))
            database.execute("REPLACE INTO searches VALUES (?, ?, ?, ?)", fields)
        self._searches[key] = rows

    def _is_in_place(self) -> bool:
        """SQLite would go on writing to a file without a name, or into another one's pages."""
        try:
            if not os.path.samestat(os.stat(self.path), self._file):
                return False
            # This empties SQLite's cache. Opening the file a second time would cost us its lock.
            self._connection.execute("PRAGMA shrink_memory")
            questions = self._connection.execute("SELECT name FROM question").fetchall()
            sums = dict(self._connection.execute("SELECT problem, checksum FROM searches"))
        except OSError, sqlite3.Error:
            return False
        expected = {key: rows.checksum(key) for key, rows in self._searches.items()}
        return (questions, sums) == ([(self.question,)], expected)

    def _rescue(self, key: str, rows: _SearchRows) -> str:
        """Save everything in a new file, and say where. What is at the path now is not ours."""
        path = free_name(f"{self.path}.rescued")
        try:
            with closing(Checkpoint(path, self.question)) as copy:
                for search in {**self._searches, key: rows}.items():
                    copy.write(*search)
        except OSError as error:
            return f"the work cannot be saved beside it either, since {error}"
        return f"all work so far is saved in {path}: resume from that file"

    def error(self, complaint: str) -> CheckpointError:
        return CheckpointError(f"checkpoint {self.path} {complaint}")

    @contextmanager
    def _transaction(self, participle: str) -> Iterator[sqlite3.Connection]:
        try:
            # On macOS, a plain fsync leaves the data in the drive's cache.
            self._connection.execute("PRAGMA fullfsync = ON")
            self._connection.execute("BEGIN EXCLUSIVE")
            yield self._connection
            self._connection.execute("COMMIT")
        except (sqlite3.Error, UnicodeDecodeError) as error:
            raise self.error(_describe_error(error, participle, self.path)) from None
        finally:
            with suppress(sqlite3.Error):
                self._connection.rollback()

    def _create(self, database: sqlite3.Connection) -> None:
        database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        for statement in _SCHEMA:
            database.execute(statement)
        row = (self.question, _checksum(self.question))
        database.execute("INSERT INTO question VALUES (?, ?)", row)

    def _verify(self, database: sqlite3.Connection) -> None:
        if database.execute("PRAGMA application_id").fetchone() != (_APPLICATION_ID,):
            raise self.error(_FOREIGN)
        (version,) = database.execute("PRAGMA user_version").fetchone()
        if version != FORMAT_VERSION:
            raise self.error(
                f"has format {version}, and this release reads format {FORMAT_VERSION}; "
                "upgrade sage_gdelta"
            )
        if database.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
            raise self.error("is damaged: it fails SQLite's integrity check")
        rows = database.execute("SELECT name, checksum FROM question").fetchall()
        if len(rows) != 1 or _checksum(rows[0][0]) != rows[0][1]:
            raise self.error(_WRONG_CHECKSUM)
        if rows[0][0] != self.question:
            raise self.error(f"belongs to {rows[0][0]}, not to {self.question}")
        keys = "SELECT problem FROM searches UNION SELECT problem FROM begun"
        for (key,) in database.execute(keys).fetchall():
            self._searches[key] = self._read(database, key)

    def _read(self, database: sqlite3.Connection, key: str) -> _SearchRows:
        query = "SELECT rules, state, checksum FROM searches WHERE problem = ?"
        row = database.execute(query, (key,)).fetchone()
        if row is None:
            raise self.error("is damaged: the state of a search is missing")
        rules, state, checksum = row
        query = "SELECT roots FROM begun WHERE problem = ? ORDER BY id"
        begun = [roots for (roots,) in database.execute(query, (key,))]
        rows = _SearchRows(rules, state, begun, _chained("", begun))
        if checksum != rows.checksum(key):
            raise self.error(_WRONG_CHECKSUM)
        return rows


class SavedSearch:
    """One search in a checkpoint, during one run."""

    def __init__(
        self, checkpoint: Checkpoint, problem: Problem, saved: _SearchRows, state: State
    ) -> None:
        self.problem = problem  # under the rules with which it was begun
        self._checkpoint, self._key, self._rows = checkpoint, _json(problem.key()), saved
        self._begun_earlier = saved.begun
        self.state = state
        self.roots_saved = 0  # in this run

    def begun(self) -> Iterator[Unit]:
        """Yield the root units that earlier runs have begun."""
        for roots in self._begun_earlier:
            yield from map(tuple, json.loads(roots))

    def save(self, state: State, newly_begun: Sequence[Unit]) -> None:
        old = self._rows
        rows = _SearchRows(old.rules, _encode(state), [], "")
        if not state.exhausted:
            new = [_json(roots) for roots in batched(newly_begun, _ROOTS_PER_ROW)]
            checksum = _chained(old.begun_checksum, new)
            rows = rows._replace(begun=old.begun + new, begun_checksum=checksum)
        self._checkpoint.write(self._key, rows)
        self._rows = rows
        self.roots_saved += len(newly_begun)


_FOREIGN = "is not a checkpoint of sage_gdelta, or its header is damaged"
_WRONG_CHECKSUM = "is damaged: a checksum does not match"
_PRIMARY_CODE_MASK = 0xFF  # of an extended result code of SQLite


def _describe_error(error: Exception, participle: str, path: str) -> str:
    # Python raises its own errors for invalid UTF-8, and those have no code.
    code = getattr(error, "sqlite_errorcode", None)
    if code is None:
        return "is damaged: it holds invalid text"
    match code & _PRIMARY_CODE_MASK:
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_IOERR if failure := _find_lock_failure(path):
            return (
                f"is on a file system without locks ({failure}); put it on a local disk, or have "
                "locks enabled (lockd for NFS, the mount option flock for Lustre)"
            )
        case sqlite3.SQLITE_BUSY:
            return "is in use by another search"
        case sqlite3.SQLITE_NOTADB:
            return _FOREIGN
        # Our statements are fixed, so SQLITE_ERROR means that the schema or header has changed.
        case sqlite3.SQLITE_CORRUPT | sqlite3.SQLITE_ERROR:
            return f"is damaged: {error}"
    return f"cannot be {participle}: {error}"


def _find_lock_failure(path: str) -> str | None:
    """Return the name of the error, if the file system of ``path`` has no POSIX locks."""
    # Closing the file itself would release the locks that this process has on it.
    try:
        with tempfile.NamedTemporaryFile(dir=os.path.dirname(path)) as probe:
            fcntl.lockf(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
            return errno.errorcode[error.errno]
    return None


def _encode(state: State) -> str:
    return _json(
        {
            "columns": state.columns,
            "open": state.open_pieces,
            "exhausted": state.exhausted,
            "nodes": state.nodes,
            "classes": state.classes,
            "upper": state.upper,
            "found": state.found,
            "kept": state.kept,
            "proof_end": state.proof_end,
        }
    )


def _decode(text: str) -> State:
    fields = json.loads(text)
    return State(
        columns=fields["columns"] and [tuple(column) for column in fields["columns"]],
        open_pieces=[Piece(tuple(unit), weight) for unit, weight in fields["open"]],
        exhausted=fields["exhausted"],
        nodes=fields["nodes"],
        classes=fields["classes"],
        upper=fields.get("upper"),
        found=[list(map(tuple, columns)) for columns in fields.get("found", ())],
        kept=[tuple(map(tuple, columns)) for columns in fields.get("kept", ())],
        proof_end=fields.get("proof_end") and ProofEnd(*fields["proof_end"]),
    )


def _json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))


def _checksum(*fields: object) -> str:
    return hashlib.sha256("\n".join(map(str, fields)).encode()).hexdigest()


def _chained(checksum: str, rows: Sequence[str]) -> str:
    for row in rows:
        checksum = _checksum(checksum, row)
    return checksum
