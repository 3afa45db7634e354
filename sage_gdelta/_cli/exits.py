"""How the command ends."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from typing import NoReturn

from .._base.arguments import symbol
from .._base.paths import escape_control_characters
from .._base.proven_ranges import ColumnRange
from .._display.statements import outlook
from .flags import spelled_as_flags
from .output import counted


class ExitCode(IntEnum):
    DONE = 0
    FAILURE = 1
    BAD_INPUT = 2
    UNFINISHED = 3


class Terminated(BaseException):
    """SIGTERM arrived. Like Ctrl-C, this unwinds a search, which then saves its checkpoint."""


def _raise_terminated(*_: object) -> NoReturn:
    raise Terminated


@contextmanager
def handle_sigterm() -> Iterator[None]:
    previous = signal.signal(signal.SIGTERM, _raise_terminated)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def sum_up(values: int, differences: int, unfinished: int) -> ExitCode:
    """End a comparison with the tables."""
    print(
        f"{counted(values, 'value', 'values')}, "
        f"{counted(differences, 'difference', 'differences')}, {unfinished} unfinished"
    )
    if differences:
        return ExitCode.FAILURE
    return ExitCode.UNFINISHED if unfinished else ExitCode.DONE


def say_outlook(result: ColumnRange) -> None:
    """Say what it would take to finish an unfinished search."""
    seconds = getattr(result, "estimated_seconds_left", None)
    if sentence := result._obstacle or (seconds is not None and outlook(seconds)):
        say(f"{symbol(result.delta, result.r, result.kind)}: {sentence}")


def say(message: str) -> None:
    with suppress(OSError):
        print("gdelta:", escape_control_characters(spelled_as_flags(message)), file=sys.stderr)
