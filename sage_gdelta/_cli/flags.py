"""The arguments that several subcommands share."""

import argparse
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from .._base.arguments import KIND_OF_LETTER
from .._files.matrix_text.reading import FORMATS
from .scheduler import connect_client

if TYPE_CHECKING:
    from .._base.sage_imports import Matrix

# argparse has no public name for what add_subparsers returns.
type Commands = Any


def positive_integer(text: str) -> int:
    if not re.fullmatch(r"[0-9]+", text) or int(text) == 0:
        raise argparse.ArgumentTypeError(f"must be a positive integer, not {text!r}")
    return int(text)


def integer_or_range(text: str) -> int | range:
    """Read ``13``, or ``2..40`` with both ends included."""
    match = re.fullmatch(r"(0*[1-9][0-9]*)(?:\.\.([0-9]+))?", text)
    if match is None:
        message = f"must be a positive integer or a range such as 2..40, not {text!r}"
        raise argparse.ArgumentTypeError(message)
    if match[2] is None:
        return int(text)
    if int(match[2]) < int(match[1]):
        raise argparse.ArgumentTypeError(f"the range {text} is empty")
    return range(int(match[1]), int(match[2]) + 1)


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not value >= 0:
        raise argparse.ArgumentTypeError(f"must be a number of seconds, not {text!r}")
    return value


def add_letter(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("letter", choices=KIND_OF_LETTER, metavar="g|s|h", help="which number")


def add_ranges(parser: argparse.ArgumentParser) -> None:
    for name in ("delta", "r"):
        parser.add_argument(
            name,
            type=integer_or_range,
            metavar=name.upper(),
            help="a positive integer, or a range such as 2..40",
        )


def as_range(value: int | range) -> range:
    return value if isinstance(value, range) else range(value, value + 1)


def add_time_limit(
    parser: argparse.ArgumentParser,
    help: str = "settle for a proven range after this time, for each value",
) -> None:
    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS", help=help)


def add_search_flags(parser: argparse.ArgumentParser) -> None:
    """Add the flags that :func:`search_options` reads."""
    add_threads_and_progress(parser)
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="search on the workers of this Dask scheduler"
    )


def add_threads_and_progress(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--threads", type=positive_integer, metavar="N", help="default: all usable cores"
    )
    parser.add_argument(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="show a progress bar; by default only in a terminal, after two seconds",
    )


@contextmanager
def search_options(arguments: argparse.Namespace) -> Iterator[dict[str, Any]]:
    """Yield the options ``threads``, ``progress`` and, while it is connected, ``client``."""
    options = {"threads": arguments.threads, "progress": arguments.progress}
    if arguments.scheduler is None:
        yield options
        return
    with connect_client(arguments.scheduler) as client:
        yield {**options, "client": client}


def add_input_file(parser: argparse.ArgumentParser) -> None:
    """Add the arguments that :func:`read_input_file` reads."""
    parser.add_argument("file", metavar="FILE", help="a file of matrices, or a model")
    add_reading_flags(parser)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=FORMATS,
        metavar="FORMAT",
        help=f"needed only when a message asks for it; one of {', '.join(FORMATS)}",
    )
    parser.add_argument(
        "--transpose", action="store_true", help="exchange the rows and columns of each matrix"
    )


def read_input_file(arguments: argparse.Namespace) -> list[Matrix]:
    return [A for A, _ in read_input_file_with_formats(arguments)]


def read_input_file_with_formats(arguments: argparse.Namespace) -> list[tuple[Matrix, str]]:
    from ..matrix_files import _read_with_formats

    return _read_with_formats(arguments.file, arguments.format, arguments.transpose)


def spelled_as_flags(message: str) -> str:
    """Replace the options that a message names by the flags of :func:`add_input_file`."""
    message = re.sub(r"\bformat='(\w+)'", r"--format \1", message)
    return message.replace("transpose=True", "--transpose")
