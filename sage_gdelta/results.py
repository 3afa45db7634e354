r"""
The result of a search for a column number
"""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ._base.arguments import integer, parameters
from ._base.columns import Column
from ._base.matrices import from_columns
from ._base.proven_ranges import ColumnRange
from ._base.sage_imports import Integer, Matrix
from ._display.statements import outlook, statement_of
from ._maths.verification import InvalidMatrixError, verify

__all__ = ["ColumnNumber", "IncompleteSearchError"]

_FORMAT = "sage_gdelta.ColumnNumber"
_VERSION = 1
_KEYS = ("delta", "r", "kind", "lower", "upper", "is_exact", "proof", "matrix")
_ESTIMATE = "estimated_seconds_left"  # an optional key


@dataclass(frozen=True, init=False, repr=False, eq=False)
class ColumnNumber(ColumnRange):
    r"""
    A column number, or a proven range for it, with a matrix that attains the lower end.

    Results come from :func:`~sage_gdelta.column_numbers.column_number` and :meth:`from_json`. They
    are immutable, and a result stored with Sage's ``save`` can be loaded in every later release.

    ATTRIBUTES:

    - ``delta``, ``r``, ``kind`` -- the parameters of the column number
    - ``lower``, ``upper`` -- integers; the ends of the range
    - ``proof`` -- a string; the :term:`reason` why no matrix has more than ``upper`` columns. If
      the search was too large to run, the last sentence names the :doc:`size limit </limits>`.
    - ``estimated_seconds_left`` -- a float or ``None``; if a search was cut short, an
      :ref:`estimate <estimate>` of the processor time that it still needs. It is no proven bound.

    EXAMPLES::

        sage: from sage_gdelta import column_number
        sage: N = column_number(5, 2); N
        g(5, 2) = 8
        sage: N.lower, N.upper, N.is_exact
        (8, 8, True)
        sage: print(N.proof)
        Modulo 7 a generic 5-modular matrix generates an MDS code, so by Ball's theorem it has at
        most max(2, 7) + 1 = 8 columns.
        sage: latex(N)
        g(5, 2) = 8
        sage: loads(dumps(N)) == N
        True

    An exact result compares, hashes and converts like its value. Sage's ``matrix`` and the
    functions of this package accept a result in place of its matrix::

        sage: from sage_gdelta import modularity
        sage: N == 8, N < 10, ZZ(N) + 1, N in {7, 8}
        (True, True, 9, True)
        sage: matrix(N).dimensions(), modularity(N)
        ((2, 8), 5)

    A result that is not exact equals no number. An order comparison such as ``<``, or a conversion
    to a number, raises :class:`IncompleteSearchError`. Two results are equal if they have the same
    parameters and the same range. So results for different parameters are distinct in a set, even
    if their values agree::

        sage: M = column_number(6, 2)
        sage: M == N, M.value == N.value
        (False, True)
    """

    delta: Integer
    r: Integer
    kind: str
    lower: Integer
    upper: Integer
    proof: str
    estimated_seconds_left: float | None
    _columns: tuple[Column, ...]
    _is_finished_part: bool  # of a proof, which leaves a range; this is not saved

    def __init__(
        self,
        delta: int,
        r: int,
        kind: str,
        columns: Sequence[Column],
        upper: int,
        proof: str,
        *,
        is_finished_part: bool = False,
        estimate: float | None = None,
    ) -> None:
        """Internal. Every result is created here, so every result has a verified matrix."""
        verify(columns, delta, r, kind)
        if upper < len(columns):
            raise InvalidMatrixError(f"the matrix has {len(columns)} columns, but upper is {upper}")
        vars(self).update(
            delta=Integer(delta),
            r=Integer(r),
            kind=kind,
            lower=Integer(len(columns)),
            upper=Integer(upper),
            proof=proof,
            estimated_seconds_left=estimate,
            _columns=tuple(columns),
            _is_finished_part=is_finished_part,
        )

    @property
    def is_exact(self) -> bool:
        r"""
        Whether the range is a single number.

        EXAMPLES::

            sage: from sage_gdelta import column_number
            sage: column_number(200, 4, time_limit=0.1).is_exact
            False
        """
        return bool(self.lower == self.upper)

    @property
    def value(self) -> Integer:
        r"""
        The column number. If only a range is known, this raises :class:`IncompleteSearchError`.

        EXAMPLES::

            sage: from sage_gdelta import column_number
            sage: column_number(5, 2).value
            8
        """
        if not self.is_exact:
            raise IncompleteSearchError(self)
        return self.lower

    @cached_property
    def matrix(self) -> Matrix:
        r"""
        An immutable `\Delta`-modular matrix over `\ZZ` of this kind, with `r` rows and ``lower``
        columns.

        EXAMPLES::

            sage: from sage_gdelta import column_number
            sage: column_number(2, 1, "any").matrix
            [ 0  1  2 -1 -2]
        """
        return from_columns(self._columns, int(self.r))

    def to_json(self) -> str:
        r"""
        Return the result as one line of JSON, which :meth:`from_json` reads in every later release.

        EXAMPLES::

            sage: from sage_gdelta import column_number
            sage: print(column_number(3, 1, "simple").to_json())
            {"format": "sage_gdelta.ColumnNumber", "version": 1, "delta": 3, "r": 1,
             "kind": "simple", "lower": 1, "upper": 1, "is_exact": true,
             "proof": "In rank 1 any two columns are parallel.", "matrix": [[3]]}
        """
        estimate = self.estimated_seconds_left
        return json.dumps(
            {
                "format": _FORMAT,
                "version": _VERSION,
                "delta": int(self.delta),
                "r": int(self.r),
                "kind": self.kind,
                "lower": int(self.lower),
                "upper": int(self.upper),
                "is_exact": self.is_exact,
                "proof": self.proof,
                **({} if estimate is None else {_ESTIMATE: estimate}),
                "matrix": list(zip(*self._columns)),
            }
        )

    @classmethod
    def from_json(cls, text: str | bytes) -> ColumnNumber:
        r"""
        Return the result that :meth:`to_json` wrote.

        The matrix is verified again. The upper bound and its :term:`reason` are taken on trust.

        INPUT:

        - ``text`` -- a string, or its bytes

        OUTPUT: a :class:`ColumnNumber`. Invalid input raises a ``ValueError`` that says what is
        wrong.

        EXAMPLES::

            sage: from sage_gdelta import ColumnNumber, column_number
            sage: text = column_number(5, 2).to_json()
            sage: ColumnNumber.from_json(text)
            g(5, 2) = 8
            sage: ColumnNumber.from_json(text.replace('"delta": 5', '"delta": 6'))
            Traceback (most recent call last):
            ...
            ValueError: cannot read a column number: the largest minor of the matrix is 5, not 6
        """
        if not isinstance(text, (str, bytes)):
            raise TypeError(f"text must be a string of JSON, not of type {type(text).__name__}")
        try:
            state = _parse(text)
            question = parameters(state["delta"], state["r"], state["kind"])
            upper = integer(state["upper"], "upper")
            columns, estimate = _columns_of(state["matrix"]), state.get(_ESTIMATE)
            result = cls(*question, columns, upper, state["proof"], estimate=estimate)
            if integer(state["lower"], "lower") != result.lower:
                raise ValueError(f"the matrix has {result.lower} columns, not {state['lower']}")
            if state["is_exact"] is not result.is_exact:
                raise ValueError("is_exact does not agree with lower and upper")
        except (TypeError, ValueError) as error:
            raise ValueError(f"cannot read a column number: {error}") from None
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self.to_json(),)

    def __repr__(self) -> str:
        return statement_of(self, "<=")

    def _latex_(self) -> str:
        return statement_of(self, r"\leq")

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"


class IncompleteSearchError(RuntimeError):
    r"""
    Raised if an exact value was asked for, but time ran out or the search was too large to run.

    The attribute ``result`` is the :class:`ColumnNumber` with the proven range and the best matrix,
    or the range from :func:`~sage_gdelta.predicates.largest_minor` or from the tables. For a
    largest extension, and for `gv`, `w` and `wv`, it has only ``lower`` and ``matrix``. For a list
    of maximal matrices or of polytopes it is ``None``.

    The attribute ``estimated_seconds_left`` is an :ref:`estimate <estimate>` of the processor time
    that the search still needs, or ``None``.

    The attribute ``has_all_classes`` is true if the search for a list has finished, and time ran
    out only during its verification. Then :attr:`matrices` is the complete list.

    EXAMPLES::

        sage: from sage_gdelta import IncompleteSearchError, g_delta
        sage: try:
        ....:     g_delta(200, 4, time_limit=0.1)
        ....: except IncompleteSearchError as error:
        ....:     N = error.result
        sage: N.lower == N.matrix.ncols() < N.upper
        True
    """

    # These defaults are for an error that an old release has saved.
    estimated_seconds_left: float | None = None
    has_all_classes = False

    def __init__(
        self,
        result: Any,
        message: str = "",
        listed: Callable[[], list[Matrix]] = list,
        estimate: float | None = None,
        *,
        has_all_classes: bool = False,
    ) -> None:
        super().__init__(result)
        self.result, self._listed, self.has_all_classes = result, listed, has_all_classes
        if obstacle := getattr(result, "_obstacle", ""):
            message = f"only the range {result} is proven. {obstacle}"
        self._message = message or f"the search did not finish, and proved only {result}"
        self.estimated_seconds_left = estimate or getattr(result, _ESTIMATE, None)
        if self.estimated_seconds_left is not None:
            self._message += f"; {outlook(self.estimated_seconds_left)}"

    @cached_property
    def matrices(self) -> list[Matrix]:
        r"""
        The matrices, one for each class, that a classification had found when time ran out. Each
        belongs to the complete list, and is verified at the first access. Some classes may be
        missing, unless ``has_all_classes`` is true.

        EXAMPLES::

            sage: from sage_gdelta import IncompleteSearchError, extremal_matrices
            sage: try:
            ....:     extremal_matrices(200, 4, time_limit=0)
            ....: except IncompleteSearchError as error:
            ....:     print(error.matrices)
            []
        """
        return self._listed()

    def __str__(self) -> str:
        return self._message


def _unpickle(text: str) -> ColumnNumber:
    """Saved results name this function, so it must stay."""
    return ColumnNumber.from_json(text)


def _parse(text: str | bytes) -> dict[str, Any]:
    try:
        state = json.loads(text.lstrip("\ufeff") if isinstance(text, str) else text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"this is not valid JSON ({error})") from None
    if not isinstance(state, dict) or state.get("format") != _FORMAT:
        raise ValueError(f'this is not a JSON object with "format": "{_FORMAT}"')
    version = integer(state.get("version"), "version", minimum=1)
    if version > _VERSION:
        raise ValueError(f"version {version} of the format needs a newer release of sage_gdelta")
    for key in _KEYS:
        if key not in state:
            raise ValueError(f'the key "{key}" is missing')
    if not isinstance(state["proof"], str):
        raise ValueError("proof must be a string")
    seconds = state.get(_ESTIMATE)
    if seconds is not None and not (type(seconds) in (int, float) and 0 <= seconds < 1e300):
        raise ValueError(f"{_ESTIMATE} must be a number of seconds")
    return state


def _columns_of(rows: Any) -> list[Column]:
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise ValueError("matrix must be a list of rows")
    if len(set(map(len, rows))) > 1:
        raise ValueError("matrix is ragged")
    if any(type(entry) is not int for row in rows for entry in row):
        raise ValueError("matrix must have integer entries")
    return list(zip(*rows))
