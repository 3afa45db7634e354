"""Where the matrices of a subcommand go."""

import argparse
import errno
import os
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._base.paths import is_irregular
from .._files.atomic import write_atomically
from .._search.protection import protect_proof_and_checkpoint

if TYPE_CHECKING:
    from .._base.sage_imports import Matrix

STANDARD_OUTPUT = "-"


def add_output_flag(parser: argparse.ArgumentParser, help: str) -> None:
    parser.add_argument("--output", type=_writable_path, metavar="FILE", help=help)


def _writable_path(path: str) -> str:
    """Refuse now what would otherwise fail only after a long search."""
    if path == STANDARD_OUTPUT:
        return path
    path = os.path.expanduser(path)
    directory = os.path.dirname(os.path.realpath(path))
    # A regular file is replaced by a new one in its directory.
    needed = [path] if os.path.exists(path) else []
    needed += [] if is_stream(path) else [directory]
    if not os.path.basename(path) or os.path.isdir(path):
        problem = "it is not the name of a file"
    elif not (is_stream(path) or os.path.isdir(directory)):
        problem = "its directory does not exist"
    elif not all(os.access(name, os.W_OK) for name in needed):
        problem = os.strerror(errno.EACCES).lower()
    else:
        return _check_contents(path)
    raise argparse.ArgumentTypeError(f"cannot write {path!r}: {problem}")


def _check_contents(path: str) -> str:
    try:
        protect_proof_and_checkpoint(path)
    except FileExistsError as error:
        raise argparse.ArgumentTypeError(f"cannot write {path!r}: {error.strerror}") from None
    return path


def spare(path: str | None, flag: str, output: str | None, writer: str = "--output") -> None:
    """Refuse an ``output`` that names the path of another flag."""
    if path and output and os.path.realpath(path) == os.path.realpath(output):
        raise ValueError(f"{writer} would overwrite {flag}")


def is_stream(path: str) -> bool:
    """Return whether a second write would add to the first, rather than replace it."""
    return path == STANDARD_OUTPUT or is_irregular(path)


def write(path: str, matrices: Sequence[Matrix], comment: str = "") -> None:
    """Write the matrices. If the file fails, print them before raising, so that none is lost."""
    from .._adapters.spelling import matrices_as_text

    text = (comment and f"# {comment}\n") + matrices_as_text(matrices)
    if path == STANDARD_OUTPUT:
        sys.stdout.write(text)
        return
    try:
        write_atomically(path, text)
    except OSError:
        sys.stdout.write(text)
        raise


def write_with_summary(path: str | None, matrices: Sequence[Matrix], summary: str) -> None:
    """Print the summary. Without a file it is a comment, and the matrices follow."""
    if path is None or path == STANDARD_OUTPUT:
        write(STANDARD_OUTPUT, matrices, comment=summary)
    else:
        write(path, matrices)
        print(summary)


def counted(count: int, singular: str, plural: str) -> str:
    return f"{count} {singular if count == 1 else plural}"
