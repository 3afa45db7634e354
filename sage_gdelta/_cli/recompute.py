"""``gdelta recompute``."""

import argparse
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._base.arguments import KIND_OF_LETTER, file_stem, symbol
from .._files.atomic import write_atomically
from . import flags, output
from .exits import ExitCode, say_outlook, sum_up

if TYPE_CHECKING:
    from ..results import ColumnNumber
    from ..tables import Entry


def register(commands: flags.Commands) -> None:
    parser = commands.add_parser(
        "recompute",
        help="compute values afresh, and compare them with the tables",
        description="Compute values afresh, and compare them with the stored tables. "
        "Run the same command again to resume.",
    )
    parser.set_defaults(run=run)
    flags.add_letter(parser)
    flags.add_ranges(parser)
    parser.add_argument(
        "--directory",
        type=Path,
        default=Path("gdelta-recompute"),
        help="where results and checkpoints are kept; default: %(default)s",
    )
    parser.add_argument("--classes", action="store_true", help="also count the extremal classes")
    flags.add_time_limit(parser)
    flags.add_search_flags(parser)


def run(arguments: argparse.Namespace) -> ExitCode:
    kind = KIND_OF_LETTER[arguments.letter]
    arguments.directory.mkdir(parents=True, exist_ok=True)
    values = differences = unfinished = 0
    with flags.search_options(arguments) as options:
        options.update(time_limit=arguments.time_limit)
        for r in flags.as_range(arguments.r):
            for delta in flags.as_range(arguments.delta):
                cell = _Recomputation(arguments.directory, delta, r, kind)
                previous = cell.read_previous_result()
                saved = previous if previous is not None and previous.is_exact else None
                result = saved or cell.compute_value(previous, options)
                classes = cell.classes(options) if arguments.classes and result.is_exact else None
                is_finished = result.is_exact and (classes is not None or not arguments.classes)
                if is_finished and (arguments.classes or not saved):
                    cell.remove_checkpoint(has_classes=arguments.classes)
                differs, verdict = _compare(result, classes, cell.stored())
                count = f", {output.counted(classes, 'class', 'classes')}" if classes else ""
                if result.is_exact and not is_finished:
                    count = ", classes unfinished"
                origin = " (from an earlier run)" if saved else ""
                print(f"{result}{count}{origin}: {verdict}", flush=True)
                say_outlook(result)
                values += 1
                differences += differs
                unfinished += not is_finished
    return sum_up(values, differences, unfinished)


class _Recomputation:
    """One column number, with its files in the directory."""

    def __init__(self, directory: Path, delta: int, r: int, kind: str) -> None:
        self._question = delta, r, kind
        self._stem = directory / file_stem(delta, r, kind)
        self.checkpoint = self._stem.with_suffix(".sqlite")

    def stored(self) -> Entry | None:
        from .. import tables

        try:
            return tables.lookup(*self._question)
        except KeyError:
            return None

    def read_previous_result(self) -> ColumnNumber | None:
        from .._stored_values.saved import read_result

        path = self._stem.with_suffix(".json")
        return read_result(path) if path.exists() else None

    def remove_checkpoint(self, has_classes: bool) -> None:
        """It stays if it is in use, or holds a proof or a list that no result supersedes."""
        from .._search.checkpoint import Checkpoint
        from .._search.problem import CheckpointError

        if not self.checkpoint.exists():
            return
        superseded = (None, "all") if has_classes else (None,)
        path, name = str(self.checkpoint.resolve()), symbol(*self._question)
        with suppress(CheckpointError):
            with closing(Checkpoint(path, name)) as checkpoint:
                keys = checkpoint.list_problems()
            if all("proof_part" not in key and key.get("collect") in superseded for key in keys):
                self.checkpoint.unlink()

    def compute_value(self, previous: ColumnNumber | None, options: dict[str, Any]) -> ColumnNumber:
        """Neither end gets worse than in ``previous``, even if the checkpoint was deleted."""
        from .._base.matrices import to_columns
        from ..column_numbers import column_number
        from ..results import ColumnNumber

        question = self._question
        result = column_number(*question, checkpoint=self.checkpoint, start=previous, **options)
        if previous is not None and result.lower <= previous.upper < result.upper:
            result = ColumnNumber(
                *question, to_columns(result.matrix), previous.upper, previous.proof
            )
        write_atomically(self._stem.with_suffix(".json"), result.to_json() + "\n")
        return result

    def classes(self, options: dict[str, Any]) -> int | None:
        from .._stored_values.saved import read_class_count
        from ..classification import extremal_matrices
        from ..results import IncompleteSearchError

        path = self._stem.with_suffix(".classes")
        if not path.exists():
            try:
                listed = extremal_matrices(*self._question, checkpoint=self.checkpoint, **options)
            except IncompleteSearchError:
                return None
            write_atomically(path, f"{len(listed)}\n")
        return read_class_count(path)


def _compare(result: ColumnNumber, classes: int | None, entry: Entry | None) -> tuple[bool, str]:
    """Return whether the result contradicts the entry, and a verdict in words."""
    if entry is None:
        return False, "not in the table"
    if result.lower > entry.upper or result.upper < entry.lower:
        return True, f"DIFFERS from the table, which has {entry}"
    if classes is not None and entry.classes not in (None, classes):
        return True, f"DIFFERS from the table, whose number of classes is {entry.classes}"
    if result.lower > entry.lower or result.upper < entry.upper:
        return False, f"improves on the table, which has {entry}"
    if result.is_exact:
        return False, "agrees"
    return False, f"unfinished; the table has {entry}"
