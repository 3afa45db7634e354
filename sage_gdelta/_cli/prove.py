"""``gdelta prove``."""

import argparse
from pathlib import Path

from .._base.arguments import file_stem
from .._files.atomic import write_atomically
from . import flags
from .exits import ExitCode, sum_up
from .table import stored_entries


def register(commands: flags.Commands) -> None:
    summary = "write and check the proof files for entries of the tables"
    parser = commands.add_parser("prove", help=summary, description=f"{summary.capitalize()}.")
    parser.set_defaults(run=run)
    flags.add_letter(parser)
    flags.add_ranges(parser)
    parser.add_argument("--directory", type=Path, help="keep each verified result there, as JSON")
    flags.add_time_limit(parser, "give up the search after this time, for each entry")
    flags.add_search_flags(parser)


def run(arguments: argparse.Namespace) -> ExitCode:
    from .._base.matrices import to_columns
    from .._solving.confirming import confirm
    from ..proofs import _result_of

    entries = list(stored_entries(arguments))
    if arguments.directory:
        arguments.directory.mkdir(parents=True, exist_ok=True)
    differences = unfinished = 0
    with flags.search_options(arguments) as options:
        options.update(time_limit=arguments.time_limit)
        for entry in entries:
            question = int(entry.delta), int(entry.r), entry.kind
            verdict = confirm(question, to_columns(entry.matrix), int(entry.upper), **options)
            result = _result_of([verdict])
            if result.lower > entry.upper:
                remark = f"; this DIFFERS from the table, which has {entry}"
                differences += 1
            elif result.upper > entry.upper:
                remark = f"; unfinished, the table has {entry}"
                unfinished += 1
            else:
                remark = ""
            print(f"verified: {verdict.statement}, by {verdict.reason}{remark}", flush=True)
            if arguments.directory and not remark:
                path = arguments.directory / f"{file_stem(*question)}.checked"
                write_atomically(path, result.to_json() + "\n")
    return sum_up(len(entries), differences, unfinished)
