r"""
Matrices in files

See :doc:`/files` for the formats, the files that cause an error or a warning, and the limits.
"""

import os
from fractions import Fraction
from typing import Any

from ._adapters.spelling import matrices_as_text
from ._base.arguments import one_of
from ._base.paths import escape_control_characters
from ._base.prompt_help import keyword_help
from ._base.sage_imports import QQ, ZZ, Matrix, matrix
from ._base.user_warnings import warn
from ._files.atomic import write_atomically
from ._files.matrix_text.common import LineError, ParsedMatrix
from ._files.matrix_text.decoding import read_bytes
from ._files.matrix_text.reading import FORMATS, parse_matrices

__all__ = ["read_matrices", "write_matrices"]


@keyword_help
def read_matrices(
    path: str | os.PathLike[str], *, format: str | None = None, transpose: bool = False
) -> list[Matrix]:
    r"""
    Return the list of matrices in a file.

    The file may contain rows of numbers with blank lines between matrices, a table with labels,
    nested lists, sparse triples, Matrix Market, LaTeX, a model in the MPS or LP format, or what
    Sage, NumPy, 4ti2, Macaulay2, gp, MATLAB and PALP print. A ``.npy`` file needs NumPy. The format
    is detected from the contents, not from the file name. Nothing is evaluated, unpickled or
    rounded.

    A model gives its constraint matrix, with a row for each constraint and a column for each
    variable. The objective, the other free rows (type ``N``) of an MPS file, the right-hand sides
    and the bounds on variables are left out. A constraint with a range is one row, and no row
    changes its sign. A decimal coefficient is read as an exact fraction.

    INPUT:

    - ``path`` -- the name of a file of at most 128 MiB, which may be compressed by gzip, bzip2
      or xz

    - ``format`` -- (default: ``None``) needed only when an error or a warning asks for it:

      - ``"rows"`` -- every line of numbers is a row; a blank line always ends a matrix, and a
        comment never does
      - ``"labelled"`` -- the same, but a first row or column that could be labels is left out
      - ``"4ti2"`` -- every matrix starts with its numbers of rows and columns
      - ``"sparse"`` -- the numbers of rows, columns and triples, then the triples of a row, a
        column and an entry, counted from 1; also the sparse files of LinBox and Octave
      - ``"octave"``, ``"matrixmarket"``, ``"npy"``, ``"mps"``, ``"lp"``, ``"latex"``,
        ``"macaulay2"``, ``"gp"``, ``"matlab"``, ``"palp"`` -- see :doc:`/files`

    - ``transpose`` -- (default: ``False``) whether to transpose each matrix, as for a file that
      has a row for each point or inequality

    OUTPUT:

    A list of immutable matrices, each over `\ZZ` if its entries are integers, and otherwise over
    `\QQ`. A malformed or ambiguous file raises a ``ValueError`` that says where the problem is.
    Plain rows of numbers that could also be in another format are read as rows, with a warning that
    names the ``format`` to pass.

    EXAMPLES::

        sage: from sage_gdelta import read_matrices
        sage: from pathlib import Path
        sage: path = Path(tmp_filename(ext=".txt"))
        sage: _ = path.write_text("Delta = 3\n1, 0, 1\n0, 3, 2\n\n{{1/2, 1.0}}\n")
        sage: A, B = read_matrices(path)
        sage: A
        [1 0 1]
        [0 3 2]
        sage: B
        [1/2   1]

    If a file can be read in two ways, the function does not guess::

        sage: _ = path.write_text("1 2\n0 5\n")
        sage: read_matrices(path)
        Traceback (most recent call last):
        ...
        ValueError: ..., line 1: these two numbers could be a row, or the dimensions that 4ti2
        puts first; pass format='rows' or format='4ti2'
        sage: read_matrices(path, format="4ti2")
        [[0 5]]

    Sparse triples, and LaTeX::

        sage: _ = path.write_text("2 3 2\n\n1 1 4\n2 3 -1\n")
        sage: read_matrices(path)[0]
        [ 4  0  0]
        [ 0  0 -1]
        sage: _ = path.write_text(r"$B = \begin{pmatrix} 1 & 2 \\ 3 & 4 \\ 5 & 6 \end{pmatrix}$")
        sage: read_matrices(path, transpose=True)[0]
        [1 3 5]
        [2 4 6]
    """
    return [A for A, _ in _read_with_formats(path, format, transpose)]


def _read_with_formats(path: Any, format: str | None, transpose: bool) -> list[tuple[Matrix, str]]:
    name = _file_name(path)
    if format is not None:
        one_of(format, "format", list(FORMATS))
    if transpose not in (True, False):
        raise TypeError(f"transpose must be True or False, not {transpose!r}")
    try:
        parsed, doubts = parse_matrices(read_bytes(name), format)
    except ValueError as error:
        separator = "," if isinstance(error, LineError) else ":"
        raise ValueError(escape_control_characters(f"{name}{separator} {error}")) from None
    for doubt in doubts:
        warn(f"{name}, {doubt}")
    return [(_to_sage(A, transpose), A.format) for A in parsed]


def write_matrices(path: str | os.PathLike[str], matrices: Any) -> None:
    r"""
    Write matrices to a text file, from which :func:`read_matrices` returns equal ones.

    Entries are separated by spaces, and matrices by a blank line. The file is replaced atomically:
    if writing fails or the process is killed, the old contents remain. A proof file or a checkpoint
    is not replaced, and raises a ``FileExistsError``.

    INPUT:

    - ``path`` -- the name of the file

    - ``matrices`` -- an iterable of matrices, or a single one. Each is a Sage matrix over `\ZZ` or
      `\QQ`, a list of rows, or a NumPy integer array.

    EXAMPLES::

        sage: from sage_gdelta import read_matrices, write_matrices
        sage: path = tmp_filename(ext=".txt")
        sage: matrices = [matrix([[1, 0, 1], [0, 3, -2]]), identity_matrix(2)]
        sage: write_matrices(path, matrices)
        sage: with open(path) as file:
        ....:     print(file.read())
         1  0  1
         0  3 -2
        <BLANKLINE>
        1 0
        0 1
        sage: read_matrices(path) == matrices
        True

    A single matrix is read back as a list of length one::

        sage: write_matrices(path, [[1/2, 2, 3]])
        sage: read_matrices(path)
        [[1/2   2   3]]
    """
    write_atomically(_file_name(path), matrices_as_text(matrices))


def _file_name(path: Any) -> str:
    if not isinstance(path, (str, bytes, os.PathLike)):
        raise TypeError(f"path must be the name of a file, not of type {type(path).__name__}")
    return os.path.expanduser(os.fsdecode(path))


def _to_sage(parsed: ParsedMatrix, transpose: bool) -> Matrix:
    ring, entries = ZZ, parsed.entries
    if Fraction in map(type, entries):
        ring, entries = QQ, [QQ((entry.numerator, entry.denominator)) for entry in entries]
    A = matrix(ring, parsed.nrows, parsed.ncols, entries)
    if transpose:
        A = A.transpose()
    A.set_immutable()
    return A
