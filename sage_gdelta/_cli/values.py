"""``gdelta g``, ``gdelta s`` and ``gdelta h``."""

import argparse
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, BinaryIO

from .._base.arguments import ALGORITHMS, LETTER_OF_KIND, file_stem
from . import flags, output
from .exits import ExitCode, say_outlook

if TYPE_CHECKING:
    from .._base.sage_imports import Matrix
    from ..results import ColumnNumber

_COLUMNS = {
    "generic": "columns of a generic",
    "simple": "columns of a simple",
    "any": "distinct columns of a",
}


def register(commands: flags.Commands) -> None:
    for kind, letter in LETTER_OF_KIND.items():
        summary = f"the most {_COLUMNS[kind]} DELTA-modular matrix of rank R"
        parser = commands.add_parser(letter, help=summary, description=f"Compute {summary}.")
        parser.set_defaults(run=run, kind=kind)
        flags.add_ranges(parser)
        parser.add_argument(
            "--algorithm",
            choices=ALGORITHMS,
            help="by default, theorems and duality replace a search where they can",
        )
        flags.add_time_limit(parser)
        parser.add_argument(
            "--start",
            dest="file",
            metavar="FILE",
            help="search only for matrices larger than the one in this file",
        )
        flags.add_reading_flags(parser)
        parser.add_argument(
            "--checkpoint",
            metavar="PATH",
            help="save to and resume from this file; for several values, a directory",
        )
        parser.add_argument(
            "--proof-file",
            # The results must then keep out of its way too.
            type=lambda path: output.STANDARD_OUTPUT if path == "/dev/stdout" else path,
            metavar="PATH",
            help="write a proof file; - is standard output; for several values, a directory",
        )
        parser.add_argument(
            "--proof-part",
            type=_part,
            metavar="I/M",
            help="write only part I of a proof file in M parts",
        )
        flags.add_search_flags(parser)
        output.add_output_flag(parser, "write a matrix for each value; - is standard output")
        parser.add_argument(
            "--json", action="store_true", help="print each result, with matrix and reason, as JSON"
        )


def _part(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]+)/([0-9]+)", text)
    if match is None or not 1 <= int(match[1]) <= int(match[2]):
        raise argparse.ArgumentTypeError(f"must be a part such as 3/16, from 1 on, not {text!r}")
    return int(match[1]), int(match[2])


def run(arguments: argparse.Namespace) -> ExitCode:
    _check_output(arguments)
    _check_proof_file(arguments)
    report = sys.stderr if arguments.proof_file == output.STANDARD_OUTPUT else sys.stdout
    is_table = _has_range(arguments) and not arguments.json
    # Above matrices, the values are comments, so that all of it is a file of matrices.
    prefix = "# " if arguments.output == output.STANDARD_OUTPUT else ""
    code = ExitCode.DONE
    with _matrix_file(arguments) as keep:
        for index, result in enumerate(_results(arguments)):
            if is_table and index == 0:
                print(prefix + _row("delta", "r", LETTER_OF_KIND[arguments.kind]))
            line = result.to_json() if arguments.json else _row_of(result) if is_table else result
            try:
                print(f"{prefix}{line}", file=report, flush=True)
            finally:
                keep(result)
            say_outlook(result)
            if not (result.is_exact or result._is_finished_part):
                code = ExitCode.UNFINISHED
    return code


def _results(arguments: argparse.Namespace) -> Iterator[ColumnNumber]:
    from ..column_numbers import column_number

    start = _start(arguments)
    with flags.search_options(arguments) as options:
        options.update(algorithm=arguments.algorithm, time_limit=arguments.time_limit, start=start)
        for r in flags.as_range(arguments.r):
            for delta in flags.as_range(arguments.delta):
                options.update(
                    checkpoint=_file(arguments, "checkpoint", delta, r, ".sqlite"),
                    proof_file=_proof_file(arguments, delta, r),
                )
                yield column_number(
                    delta, r, arguments.kind, proof_part=arguments.proof_part, **options
                )


def _start(arguments: argparse.Namespace) -> Matrix | None:
    if arguments.file is None:
        if arguments.format or arguments.transpose:
            raise ValueError("--format and --transpose are for the file of --start")
        return None
    if _has_range(arguments):
        raise ValueError("--start needs a single value, not a range")
    matrices = flags.read_input_file(arguments)
    if len(matrices) != 1:
        raise ValueError(f"--start needs one matrix, but {arguments.file} has {len(matrices)}")
    return matrices[0]


def _proof_file(arguments: argparse.Namespace, delta: int, r: int) -> str | BinaryIO | None:
    if arguments.proof_file == output.STANDARD_OUTPUT:
        return sys.stdout.buffer
    return _file(arguments, "proof-file", delta, r, ".proof.gz")


def _file(arguments: argparse.Namespace, flag: str, delta: int, r: int, suffix: str) -> str | None:
    """Return the path that a flag names, or that of this value in the directory that it names."""
    path: str | None = getattr(arguments, flag.replace("-", "_"))
    if not path or not (_has_range(arguments) or os.path.isdir(path)):
        return path
    if not os.path.exists(path):
        os.makedirs(path, exist_ok=True)
    elif not os.path.isdir(path):
        raise ValueError(f"for several values, --{flag} needs a directory, but {path} is a file")
    part = "-part-{}-of-{}".format(*arguments.proof_part) if arguments.proof_part else ""
    return os.path.join(path, file_stem(delta, r, arguments.kind) + part + suffix)


def _check_proof_file(arguments: argparse.Namespace) -> None:
    path = arguments.proof_file
    if path is None:
        if arguments.proof_part:
            raise ValueError("--proof-part needs --proof-file")
        return
    output.spare(path, "--proof-file", arguments.output)
    output.spare(arguments.file, "--start", path, "--proof-file")
    if path == output.STANDARD_OUTPUT and _has_range(arguments):
        raise ValueError("for several values, --proof-file needs a directory")
    if path == output.STANDARD_OUTPUT and sys.stdout.isatty():
        raise ValueError("a proof is not text, so --proof-file - needs a pipe")


def _check_output(arguments: argparse.Namespace) -> None:
    if arguments.json and arguments.output == output.STANDARD_OUTPUT:
        raise ValueError("--json prints the matrix already, so it excludes --output -")
    output.spare(arguments.checkpoint, "--checkpoint", arguments.output)


@contextmanager
def _matrix_file(arguments: argparse.Namespace) -> Iterator[Callable[[ColumnNumber], None]]:
    """Yield a function that adds a result."""
    if arguments.output is None:
        yield lambda _: None
        return
    from .matrix_output import IncumbentFile

    deltas, ranks = flags.as_range(arguments.delta), flags.as_range(arguments.r)
    file = IncumbentFile(arguments.output, deltas, ranks)
    try:
        yield file.add_result
    finally:
        file.save()


def _has_range(arguments: argparse.Namespace) -> bool:
    return isinstance(arguments.delta, range) or isinstance(arguments.r, range)


def _row_of(N: ColumnNumber) -> str:
    return _row(N.delta, N.r, N.lower if N.is_exact else f"{N.lower}..{N.upper}")


def _row(delta: object, r: object, value: object) -> str:
    return f"{delta!s:>5} {r!s:>3} {value!s:>5}"
