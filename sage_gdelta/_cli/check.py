"""``gdelta check``."""

import argparse
import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from .._base.deadline import Deadline, OutOfTime
from . import flags
from .exits import ExitCode, say
from .orientation import warn_if_tall

if TYPE_CHECKING:
    from .._base.sage_imports import Matrix

_TIME_LIMITED_KEYS = ("rank", "total_modularity", "modularity", "generic")
# Some keys of the JSON, and the same in words.
type _Finding = tuple[dict[str, Any], str]


def register(commands: flags.Commands) -> None:
    parser = commands.add_parser(
        "check",
        help="describe the matrices in a file",
        description="Give the size, rank and modularity of each matrix in a file, and say whether "
        "it is generic and simple. Matrices, rows and columns are counted from 0, as in Sage.",
    )
    parser.set_defaults(run=run)
    flags.add_input_file(parser)
    flags.add_time_limit(parser)
    parser.add_argument(
        "--total", action="store_true", help="also find the largest minor of any size"
    )
    parser.add_argument("--show", action="store_true", help="print each matrix as it was read")
    parser.add_argument("--json", action="store_true", help="print JSON, one line for each matrix")


def run(arguments: argparse.Namespace) -> ExitCode:
    from .._search.options import checked_time_limit

    read = flags.read_input_file_with_formats(arguments)
    if read and not arguments.json:  # Programs expect one line of output for each matrix.
        formats = " and ".join(dict.fromkeys(format for _, format in read))
        say(f"{arguments.file} is read in the format {formats}")
    warn_if_tall(arguments, [A for A, _ in read], "simplicity")
    code = ExitCode.DONE
    for index, (A, format) in enumerate(read):
        findings = _findings(index, A, arguments.total, checked_time_limit(arguments.time_limit))
        if arguments.json:
            facts = {key: value for some, _ in findings for key, value in some.items()}
            shown = {"matrix": [list(map(str, row)) for row in A]} if arguments.show else {}
            print(json.dumps({**facts, "file_format": format, **shown}), flush=True)
        else:
            if arguments.show:
                print(A.str())
            facts = _print_as_they_come(findings)
        if any(facts.get(key, 0) is None for key in _TIME_LIMITED_KEYS):
            code = ExitCode.UNFINISHED
    if not read and not arguments.json:
        print("no matrices")
    return code


def _print_as_they_come(findings: Iterator[_Finding]) -> dict[str, Any]:
    facts: dict[str, Any] = {}
    line = ""

    def again() -> str:
        # In a terminal, the progress bar for a modularity may have taken the line.
        return "\r" + line if sys.stdout.isatty() and "modularity" not in facts else ""

    try:
        for some, words in findings:
            print(again() + words, end="", flush=True)
            facts.update(some)
            line += words
    finally:
        print(again(), flush=True)
    return facts


def _findings(index: int, A: Matrix, total: bool, seconds: float) -> Iterator[_Finding]:
    from .._maths.largest_minor import compute_rank

    deadline, rank = Deadline(seconds), None
    with suppress(OutOfTime):
        rank = compute_rank(A, deadline)
    rank_text = "unknown" if rank is None else rank
    heading = f"matrix {index}: {A.nrows()} x {A.ncols()}, rank {rank_text}"
    yield {"rows": A.nrows(), "columns": A.ncols(), "rank": rank}, heading
    if total:
        yield (finding := _modularity(A, True, heading, deadline.left() / 2))
        heading += finding[1]
    yield _modularity(A, False, heading, deadline.left())
    yield _genericity(A, deadline.left())
    yield _simplicity(A)


def _modularity(A: Matrix, total: bool, heading: str, seconds: float) -> _Finding:
    from .._maths.largest_minor import Goal, largest_of_any_size, largest_of_rank_size

    key = "total_modularity" if total else "modularity"
    name = key.replace("_", " ")
    in_words = ", {} <= " + name + " <= {}"
    search = largest_of_any_size if total else largest_of_rank_size
    (rows, columns, size), upper, obstacle = search(
        A, Goal(seconds=seconds, title=heading + in_words)
    )
    # Strings, since JSON has no fractions and most readers round long integers.
    ends = [str(size), str(upper)]
    facts: dict[str, Any] = {key: ends[0]} if size == upper else {key: None, f"{key}_range": ends}
    words = f", {name} {upper}" if size == upper else in_words.format(*ends)
    if total:
        facts["largest_minor"] = {"rows": rows, "columns": columns}
        place = f"on {_named('row', rows)} and {_named('column', columns)}"
        words += f" (the minor {place})" if rows else " (the empty minor)"
    if obstacle:
        return {**facts, "obstacle": obstacle}, f"{words} ({obstacle})"
    return facts, words


def _genericity(A: Matrix, seconds: float) -> _Finding:
    from .._maths.minors import extreme_rank_minor

    try:
        rows, columns, size = extreme_rank_minor(A, forbid_zero=True, seconds=seconds)
    except TimeoutError:
        return {"generic": None, "vanishing_minor": None}, ", not known to be generic"
    if size:
        return {"generic": True, "vanishing_minor": None}, ", generic"
    on_rows = "" if len(rows) == A.nrows() else f"{_named('row', rows)} and "
    return (
        {"generic": False, "vanishing_minor": {"rows": rows, "columns": columns}},
        f", not generic (the minor on {on_rows}{_named('column', columns)} vanishes)",
    )


def _simplicity(A: Matrix) -> _Finding:
    from .._maths.simplicity import zero_or_parallel_columns

    columns = zero_or_parallel_columns(A)
    fault = "is zero" if len(columns) == 1 else "are parallel"
    return (
        {"simple": not columns, "zero_or_parallel_columns": columns or None},
        f", not simple ({_named('column', columns)} {fault})" if columns else ", simple",
    )


def _named(noun: str, indices: tuple[int, ...]) -> str:
    return f"{noun}{'s' * (len(indices) > 1)} {', '.join(map(str, indices))}"
