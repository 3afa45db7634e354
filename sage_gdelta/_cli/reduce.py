"""``gdelta reduce``."""

import argparse
from typing import TYPE_CHECKING

from . import flags, output
from .exits import ExitCode
from .orientation import warn_if_tall

if TYPE_CHECKING:
    from .._base.sage_imports import Matrix


def register(commands: flags.Commands) -> None:
    parser = commands.add_parser(
        "reduce",
        help="keep one matrix of each class in a file",
        description="Keep the first matrix of each class under unimodular row operations and "
        "permuting and negating columns.",
    )
    parser.set_defaults(run=run)
    flags.add_input_file(parser)
    output.add_output_flag(parser, "write the matrices here, and print only their number")


def run(arguments: argparse.Namespace) -> ExitCode:
    from .._adapters.matrices import integer_matrix
    from .._base.matrices import to_columns
    from .._maths.canonical import canonical_key

    matrices = flags.read_input_file(arguments)
    warn_if_tall(arguments, matrices, "equivalence")
    first_of_class: dict[object, Matrix] = {}
    for index, A in enumerate(matrices):
        columns = to_columns(integer_matrix(A, f"{arguments.file}: matrix {index}"))
        first_of_class.setdefault((A.nrows(), canonical_key(columns)), A)
    classes = output.counted(len(first_of_class), "class", "classes")
    summary = f"{output.counted(len(matrices), 'matrix', 'matrices')} in {classes}"
    output.write_with_summary(arguments.output, list(first_of_class.values()), summary)
    return ExitCode.DONE
