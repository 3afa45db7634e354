"""``gdelta table``."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import product
from typing import TYPE_CHECKING

from .._base.arguments import KIND_OF_LETTER, symbol
from . import flags
from .exits import ExitCode, say, say_outlook

if TYPE_CHECKING:
    from ..tables import Entry

type EntryOf = Callable[[int, int, str], Entry]


def register(commands: flags.Commands) -> None:
    parser = commands.add_parser(
        "table", help="print stored values", description="Print stored values, or what they imply."
    )
    parser.set_defaults(run=run)
    flags.add_letter(parser)
    flags.add_ranges(parser)
    parser.add_argument(
        "--format",
        choices=("text", "latex", "csv", "json", "oeis"),
        help="text by default; json has the matrices too; oeis is a b-file for one rank",
    )
    parser.add_argument(
        "--best-known", action="store_true", help="fill every cell with the narrowest known range"
    )
    flags.add_time_limit(parser, "with --best-known: spend this time on narrowing each range")
    flags.add_threads_and_progress(parser)


def run(arguments: argparse.Namespace) -> ExitCode:
    from .. import tables
    from .table_formats import as_csv, as_json

    options = {name: getattr(arguments, name) for name in ("time_limit", "threads", "progress")}

    def best_known(delta: int, r: int, kind: str) -> Entry:
        entry = tables.best_known(delta, r, kind, **options)
        say_outlook(entry)
        return entry

    if not arguments.best_known:
        if arguments.time_limit is not None:
            raise ValueError("--time-limit needs --best-known")
        next(stored_entries(arguments))  # This refuses a table that would be empty.
    entry_of = best_known if arguments.best_known else tables.lookup
    if arguments.format == "oeis":
        return _print_b_file(arguments, entry_of)
    if arguments.format in ("csv", "json"):
        spell = as_csv if arguments.format == "csv" else as_json
        print(spell(_entries(arguments, entry_of)), end="")
    else:
        table = tables._table(arguments.delta, arguments.r, arguments.letter, entry_of)
        print(table._latex_() if arguments.format == "latex" else table)
    return ExitCode.DONE


def stored_entries(arguments: argparse.Namespace) -> Iterator[Entry]:
    """Yield those of the requested numbers that the tables have, or raise if there is none."""
    from .. import tables

    entries = _entries(arguments, tables.lookup)
    first = next(entries, None)
    if first is None:
        raise ValueError(f"the tables have none of these; gdelta {arguments.letter} computes them")
    yield first
    yield from entries


def _entries(arguments: argparse.Namespace, entry_of: EntryOf) -> Iterator[Entry]:
    for r, delta in product(flags.as_range(arguments.r), flags.as_range(arguments.delta)):
        with suppress(KeyError):
            yield entry_of(delta, r, arguments.letter)


def _print_b_file(arguments: argparse.Namespace, entry_of: EntryOf) -> ExitCode:
    r, *other_ranks = flags.as_range(arguments.r)[:2]
    if other_ranks:
        raise ValueError("--format oeis needs a single rank, since a b-file is one sequence")
    for delta in flags.as_range(arguments.delta):
        entry = None
        with suppress(KeyError):
            entry = entry_of(delta, r, arguments.letter)
        if entry is None or not entry.is_exact:
            name = symbol(delta, r, KIND_OF_LETTER[arguments.letter])
            say(f"the b-file ends before {name}, since no exact value is known for it")
            return ExitCode.UNFINISHED
        print(delta, entry.lower)
    return ExitCode.DONE
