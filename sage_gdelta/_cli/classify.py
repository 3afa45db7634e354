"""``gdelta classify``."""

import argparse
from itertools import takewhile
from typing import TYPE_CHECKING

from .._base.arguments import KIND_OF_LETTER, symbol
from .._base.deadline import Deadline
from . import flags, output
from .exits import ExitCode, Terminated, say

if TYPE_CHECKING:
    from .._base.sage_imports import Matrix
    from .._solving.driver import Driver


def register(commands: flags.Commands) -> None:
    parser = commands.add_parser(
        "classify",
        help="list the extremal or the maximal matrices, one for each class",
        description="List the matrices that attain a column number, or all maximal ones, one for "
        "each class under unimodular row operations and permuting and negating columns.",
    )
    parser.set_defaults(run=run)
    flags.add_letter(parser)
    for name in ("delta", "r"):
        parser.add_argument(
            name, type=flags.positive_integer, metavar=name.upper(), help="a positive integer"
        )
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        "--primitive", action="store_true", help="only classes whose columns are all primitive"
    )
    choice.add_argument(
        "--maximal", action="store_true", help="list all to which no column can be added instead"
    )
    flags.add_time_limit(parser, "stop after this time, and write the classes found so far")
    parser.add_argument("--checkpoint", metavar="PATH", help="save to and resume from this file")
    flags.add_search_flags(parser)
    output.add_output_flag(parser, "write the matrices here, and print only their number")


def run(arguments: argparse.Namespace) -> ExitCode:
    from .._search.options import Options
    from .._solving.driver import Driver
    from .._solving.listing import list_maximal
    from ..classification import _list_extremal
    from ..results import IncompleteSearchError

    output.spare(arguments.checkpoint, "--checkpoint", arguments.output)
    question = arguments.delta, arguments.r, KIND_OF_LETTER[arguments.letter]
    with flags.search_options(arguments) as options:
        options.update(time_limit=arguments.time_limit, checkpoint=arguments.checkpoint)
        driver = Driver(question, Options(**options))
        # Without a checkpoint, a class that is not verified when the search stops would be lost.
        driver.verifies_during_search = arguments.checkpoint is None
        try:
            if arguments.maximal and arguments.r > 1:
                matrices = list_maximal(driver)
            else:
                matrices = _list_extremal(driver, arguments.primitive)
        except IncompleteSearchError as error:
            matrices = _verify_classes_found(driver, (arguments.time_limit or 0) / 4)
            if not error.has_all_classes or len(matrices) < len(driver.classes or ()):
                say(str(error))
                _write_classes_found(driver, arguments.output, matrices)
                return ExitCode.UNFINISHED
        except KeyboardInterrupt, Terminated:
            _write_classes_found(driver, arguments.output, _verify_classes_found(driver, 0))
            raise
    output.write_with_summary(arguments.output, matrices, _summarize_list(arguments, matrices))
    return ExitCode.DONE


def _verify_classes_found(driver: Driver, seconds: float) -> list[Matrix]:
    """Verify for so many seconds more, and return all classes that are then verified."""
    if (classes := driver.classes) is None:
        return []
    deadline = Deadline(seconds).add_grace_period()
    for form in takewhile(lambda _: deadline.left(), classes.in_order):
        classes.verify_form(form)
    return [classes.verified[form] for form in classes.in_order if form in classes.verified]


def _write_classes_found(driver: Driver, path: str | None, matrices: list[Matrix]) -> None:
    from .matrix_output import write_incomplete_list

    if (classes := driver.classes) is None:
        return
    if len(matrices) < len(classes):
        say(f"there was time to verify only {len(matrices)} of the {len(classes)} classes found")
    if matrices:
        count = output.counted(len(matrices), "class", "classes")
        write_incomplete_list(path, matrices, f"INCOMPLETE list of {classes.subject}: {count}")


def _summarize_list(arguments: argparse.Namespace, matrices: list[Matrix]) -> str:
    name = symbol(arguments.delta, arguments.r, KIND_OF_LETTER[arguments.letter])
    classes = output.counted(len(matrices), "class", "classes")
    if arguments.maximal:
        fewest, most = matrices[-1].ncols(), matrices[0].ncols()
        sizes = f", with {fewest} to {most} columns" if fewest < most else ""
        return f"{name}: {classes} of maximal matrices{sizes}"
    value = f" = {matrices[0].ncols()}" if matrices else ""
    which = " with primitive columns" if arguments.primitive else ""
    return f"{name}{value}: {classes}{which}"
