"""What a search takes from those in its checkpoint, which may have had other proof options."""

from typing import Any, NamedTuple

from .frontier import list_root_pieces
from .plain_data import WHOLE, State
from .problem import Problem


class StoredSearch(NamedTuple):
    key: dict[str, Any]
    rules_version: int
    state: State
    begun_count: int  # of root units


def is_same_question(key: dict[str, Any], problem: Problem) -> bool:
    return _get_question(key) == _get_question(problem.key())


def choose_starting_point(
    problem: Problem, stored: list[StoredSearch]
) -> tuple[StoredSearch | None, State]:
    """
    Return the search whose root units are continued, and the state in which to begin.

    Every search takes the largest matrix. One that writes no proof may also continue a whole proof.
    """
    key = problem.key()
    usable = [search for search in stored if _normalize_key(search.key) == _normalize_key(key)]
    if "proof_part" not in key:
        proof_key = _normalize_key({**key, "proof_part": WHOLE})
        usable += [
            _detach_from_proof(search, problem.rank)
            for search in stored
            if _normalize_key(search.key) == proof_key
        ]
    # At a tie the search keeps its own state, so that short runs add up.
    source = max(usable, key=lambda search: _measure_progress(search, problem.rank), default=None)
    matrices = (search.state.columns for search in stored if search.state.columns)
    uppers = (search.state.upper for search in usable if search.state.upper is not None)
    state = source.state if source else State()
    columns = max([state.columns or [], *matrices], key=len) or None
    return source, state._replace(columns=columns, upper=min(uppers, default=None))


def _normalize_key(key: dict[str, Any]) -> dict[str, Any]:
    """JSON has turned the tuples of a stored key into lists."""
    return {name: tuple(value) if isinstance(value, list) else value for name, value in key.items()}


def _get_question(key: dict[str, Any]) -> dict[str, Any]:
    question = {**_normalize_key(key), "method": None, "proof_part": None}
    if (key["kind"], key["rank"]) == ("simple", 2):
        question["kind"] = "generic"  # The two conditions are the same.
    return question


def _detach_from_proof(search: StoredSearch, rank: int) -> StoredSearch:
    """
    A proof applies only some of the rules, so the units that it has finished stay finished.

    In version 1 of the rules it keeps candidates that the energy drops. So a partial unit may name
    columns that no other search has, and its class begins again.
    """
    state = search.state._replace(proof_end=None)
    if search.rules_version == 1:
        state = state._replace(open_pieces=list_root_pieces(state.open_pieces, rank**2))
    return search._replace(state=state)


def _measure_progress(search: StoredSearch, rank: int) -> tuple[bool, int]:
    open_roots = list_root_pieces(search.state.open_pieces, rank**2)
    return search.state.exhausted, search.begun_count - len(open_roots)
