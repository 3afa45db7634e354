"""
The command ``gdelta``, which sphinx_docs/command_line.rst describes. Internal.

Each module in ``_SUBCOMMANDS`` has a function ``register(commands)``. It adds its parsers, and sets
their default ``run`` to a function that takes the parsed arguments and returns an ``ExitCode``.
Sage is imported only inside ``run``, so that help and mistakes in the arguments come at once.
"""

import argparse
import os
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn, TextIO

from .._base.version import __version__
from . import check, classify, prove, recompute, reduce, table, values, verify
from .exits import ExitCode, Terminated, handle_sigterm, say

_SUBCOMMANDS = (values, verify, classify, check, reduce, table, recompute, prove)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation would stop working when a later release adds a flag.
        super().__init__(allow_abbrev=False, suggest_on_error=True, **options)

    def error(self, message: str) -> NoReturn:
        say(f"{message} (see {self.prog} --help)")
        self.exit(ExitCode.BAD_INPUT)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    arguments = _parser().parse_args(argv)
    try:
        with handle_sigterm(), _warnings_as_lines():
            code: int = arguments.run(arguments)
            sys.stdout.flush()
            return code
    except BrokenPipeError:
        _discard(sys.stdout)  # As after `| head`.
        return 128 + signal.SIGPIPE
    except Terminated:
        return _fail("terminated", 128 + signal.SIGTERM)
    except KeyboardInterrupt as interrupt:
        reached = f" at {interrupt.result}" if hasattr(interrupt, "result") else ""
        return _fail(f"interrupted{reached}", 128 + signal.SIGINT)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        return _fail(message, ExitCode.BAD_INPUT)
    except ValueError as error:
        return _fail(str(error), ExitCode.BAD_INPUT)
    except ImportError as error:
        return _fail(str(error), ExitCode.FAILURE)
    except MemoryError:
        return _fail("out of memory", ExitCode.FAILURE)
    finally:
        try:
            print(end="", file=sys.stderr, flush=True)
        except OSError:  # A progress bar has met a full disk.
            _discard(sys.stderr)


def _discard(stream: TextIO) -> None:
    """Python would fail again when it flushes at exit, and change the exit code."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="gdelta",
        description="Exact column numbers of integer matrices with bounded subdeterminants.",
        epilog="Exit codes: 0 done, 1 failure, 2 bad input, 3 a search did not finish.",
    )
    parser.add_argument("--version", action="version", version=f"gdelta {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _SUBCOMMANDS:
        module.register(commands)
    return parser


@contextmanager
def _warnings_as_lines() -> Iterator[None]:
    """Print each warning once, without the line of Python that raised it."""
    shown: set[str] = set()

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            say(" ".join(["warning:", *str(message).splitlines()]))

    with warnings.catch_warnings():
        # A doubt about the answer must neither be hidden nor become a traceback.
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = show
        yield


def _fail(message: str, code: int) -> int:
    say(message)
    return code
