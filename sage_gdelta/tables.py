r"""
The values that this package has computed

You can also :doc:`browse them </values>`. The functions that compute values never read them. See
:doc:`/tables` for their extent, and for the command that recomputes them. :func:`best_known` gives
ranges beyond them.

EXAMPLES::

    sage: from sage_gdelta import tables
    sage: tables.lookup(40, 5)
    g(40, 5) = 12
    sage: tables.table(range(8, 11), range(2, 6))
      delta ... r = 2   r = 3   r = 4   r = 5
    ...
      8     ... 12      8       9       10
      9     ... 12      12      10      10
      10    ... 12      10      9       10
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ._base.arguments import KINDS, kind_named, parameters, positive_integer, symbol
from ._base.matrices import from_columns
from ._base.obstacles import obstacle, with_obstacle
from ._base.prompt_help import keyword_help
from ._base.proven_ranges import ColumnRange
from ._base.sage_imports import Integer, Matrix, sage_part
from ._base.signs import unfold
from ._display.statements import statement_of
from ._maths import families
from ._maths.verification import verify
from ._search.options import Options
from ._solving.bracket import Bracket, is_checkable
from ._solving.compiled import CompiledSearch
from ._solving.default import narrow_by_default
from ._solving.driver import Driver
from ._stored_values import inference
from ._stored_values.columns import read_columns
from ._stored_values.merging import merged
from ._stored_values.records import Record, stored_records
from .results import IncompleteSearchError

__all__ = ["Entry", "best_known", "entries", "lookup", "table"]


def __dir__() -> list[str]:
    return __all__


@dataclass(frozen=True, repr=False, eq=False)
class Entry(ColumnRange):
    r"""
    A column number or a range for it, as :func:`lookup` and :func:`best_known` return it.

    It compares and converts like a :class:`~sage_gdelta.results.ColumnNumber`.

    ATTRIBUTES:

    - ``delta``, ``r``, ``kind`` -- the question
    - ``lower``, ``upper`` -- integers; the ends of the proven range
    - ``standing`` -- ``"search"`` if an exhaustive search by this package proved the value,
      ``"theorem"`` if the matrix meets a bound from the literature, ``"published"`` for a
      published value that is not confirmed here, or ``"lower bound"``
    - ``proof`` -- the :term:`reason`: a string that names the search or theorem behind ``upper``
    - ``checked`` -- whether the checker has accepted a :term:`proof file` for ``upper``
    - ``published``, ``source`` -- the value in the literature and where it stands, or ``None``
    - ``classes`` -- the number of extremal matrices up to equivalence, or ``None`` if not counted
    - ``estimated_seconds_left`` -- as for a :class:`~sage_gdelta.results.ColumnNumber`

    EXAMPLES::

        sage: from sage_gdelta import tables
        sage: entry = tables.lookup(13, 3)
        sage: entry.standing, entry.checked, entry.published, entry.source, entry.classes
        ('search', True, 12, 'arXiv:2309.03772', 28)
    """

    delta: Integer
    r: Integer
    kind: str
    lower: Integer
    upper: Integer
    standing: str
    proof: str
    published: Integer | None
    source: str | None
    classes: Integer | None
    _columns: str  # empty for a construction, which may be too large to spell
    # Entries that an earlier release has saved lack these.
    checked: bool = False
    estimated_seconds_left: float | None = None

    @property
    def is_exact(self) -> bool:
        r"""
        Whether the range is a single number.

        EXAMPLES::

            sage: from sage_gdelta import tables
            sage: tables.lookup(30, 3).is_exact, tables.lookup(150, 3).is_exact
            (True, False)
        """
        return bool(self.lower == self.upper)

    @property
    def value(self) -> Integer:
        r"""
        The column number. If only a range is known, this raises
        :class:`~sage_gdelta.results.IncompleteSearchError`.

        EXAMPLES::

            sage: from sage_gdelta import tables
            sage: tables.lookup(30, 3).value
            19
        """
        if not self.is_exact:
            raise IncompleteSearchError(self, f"the value is not known, only the range {self}")
        return self.lower

    @cached_property
    def matrix(self) -> Matrix:
        r"""
        An immutable matrix over `\ZZ` with ``lower`` columns. It is verified when first used,
        unless it is a construction with :doc:`too many minors </limits>`. One of more than `10^7`
        entries raises a ``ValueError``.

        EXAMPLES::

            sage: from sage_gdelta import is_generic, modularity, tables
            sage: A = tables.lookup(40, 5).matrix
            sage: A.dimensions(), modularity(A), is_generic(A)
            ((5, 12), 40, True)
        """
        delta, r, kind = parameters(self.delta, self.r, self.kind)
        families.check_size(r, self.lower)
        if self._columns:
            columns = unfold(read_columns(self._columns, r), kind)
        else:
            # By its size, since an entry may have been saved before a better one was added.
            recipe = next(c for c in families.recipes(delta, r, kind) if c.size == self.lower)
            columns = list(recipe.columns())
        if self._columns or is_checkable(delta, r, kind, len(columns)):
            verify(columns, delta, r, kind)
        if len(columns) != self.lower:
            raise ValueError(f"the stored matrix for {self} has {len(columns)} columns")
        return from_columns(columns, r)

    def __repr__(self) -> str:
        return statement_of(self, "<=")

    def _latex_(self) -> str:
        return statement_of(self, r"\leq")

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"


def lookup(delta: int, r: int, kind: str = "generic") -> Entry:
    r"""
    Return the entry for a column number, or raise ``KeyError`` if there is none.

    INPUT:

    - ``delta``, ``r`` -- positive integers
    - ``kind`` -- ``"generic"`` (default), ``"simple"`` or ``"any"``; or ``"g"``, ``"s"`` or ``"h"``

    OUTPUT: an :class:`Entry`. Besides the stored entries, this gives those that follow from
    `s(\Delta, 2) = g(\Delta, 2)`, and `g(\Delta, r) = r + 1` once that holds in a lower rank.

    EXAMPLES::

        sage: from sage_gdelta import tables
        sage: tables.lookup(4, 3, "any")
        h(4, 3) = 33
        sage: tables.lookup(24, 100)
        g(24, 100) = 101
        sage: tables.lookup(1000, 7)
        Traceback (most recent call last):
        ...
        KeyError: 'the tables have no entry for g(1000, 7)'
    """
    delta, r, kind = parameters(delta, r, kind)
    record = stored_records(_stored_kind(kind, r)).get((delta, r))
    if record is None and kind == "generic":
        record = _by_contraction(delta, r)
    if record is None:
        raise KeyError(f"the tables have no entry for {symbol(delta, r, kind)}")
    return _entry(record, kind)


@keyword_help
def best_known(
    delta: int,
    r: int,
    kind: str = "generic",
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Entry:
    r"""
    Return the narrowest range for a column number that the package can give, with a matrix.

    INPUT:

    - ``delta``, ``r``, ``kind`` -- as for :func:`lookup`, but of any size
    - ``time_limit`` -- (default: no search) seconds to spend on narrowing the range
    - ``threads``, ``progress`` -- for that search, as in
      :func:`~sage_gdelta.column_numbers.column_number`

    OUTPUT: an :class:`Entry`. Ctrl-C raises a ``KeyboardInterrupt`` whose attribute ``result`` is
    the one reached.

    ALGORITHM:

    This takes the best of the stored entry, :mod:`~sage_gdelta.bounds`, and what other entries
    imply. Scaling a row turns a matrix for a divisor of `\Delta` into one for `\Delta`. For `g`,
    :doc:`duality and contraction </duality>` connect the ranks. For `s` and `h`, a matrix of lower
    rank is the base of a :doc:`pyramid </pyramids>`, and `2s + 1 \leq h`. With a time limit, the
    search of :func:`~sage_gdelta.column_numbers.column_number` starts from these two ends.

    EXAMPLES::

        sage: from sage_gdelta import bounds, modularity, tables
        sage: bounds.lower(40, 3), tables.best_known(40, 3)
        (5, g(40, 3) = 24)

    Beyond the tables, by scaling, by duality and by a pyramid::

        sage: entry = tables.best_known(1000, 3)
        sage: entry.lower > bounds.lower(1000, 3), modularity(entry.matrix)
        (True, 1000)
        sage: tables.best_known(40, 20)
        g(40, 20) = 23
        sage: bounds.lower(5, 20, "s"), tables.best_known(5, 20, "s").lower
        (286, 288)

    With a search::

        sage: tables.best_known(60, 6)
        11 <= g(60, 6) <= 27
        sage: tables.best_known(60, 6, time_limit=1)  # random
        12 <= g(60, 6) <= 27
    """
    delta, r, kind = parameters(delta, r, kind)
    options = Options(threads, time_limit, progress)
    record = inference.best_record(delta, r, _stored_kind(kind, r))
    if time_limit is None or record.lower == record.upper:
        return _entry(record, kind)
    return _narrowed(record, kind, Driver((delta, r, kind), options))


def entries(kind: str | None = None, r: int | None = None) -> list[Entry]:
    r"""
    Return the stored entries, ordered by kind, then `r`, then `\Delta`.

    INPUT:

    - ``kind``, ``r`` -- (default: all) list only the entries of this kind, or this rank

    EXAMPLES::

        sage: from sage_gdelta import tables
        sage: [e for e in tables.entries() if e.published and e.published != e.lower]
        [g(40, 5) = 12]
        sage: [e for e in tables.entries("any", 3) if e.lower != 6 * e.delta + 7]
        [h(4, 3) = 33]
    """
    kinds = KINDS if kind is None else [kind_named(kind)]
    rank = None if r is None else positive_integer(r, "r")
    return [
        _entry(record, each_kind)
        for each_kind in kinds
        for record in stored_records(each_kind).values()
        if rank in (None, record.r)
    ]


def table(delta: int | Iterable[int], r: int | Iterable[int], kind: str = "generic") -> Any:
    r"""
    Return a Sage table with a row for each `\Delta` and a column for each `r`.

    A proven range appears as ``lower..upper``, and a missing entry as a blank. ``latex`` of the
    table gives a ``tabular``, in which a range is an interval.

    INPUT:

    - ``delta``, ``r`` -- positive integers, or lists or ranges of them
    - ``kind`` -- as for :func:`lookup`

    EXAMPLES::

        sage: from sage_gdelta import tables
        sage: T = tables.table([4, 90], [3, 4], "any"); T
          delta ... r = 3   r = 4
        ...
          4     ... 33      49
          90    ... 547
        sage: latex(T)
        \begin{tabular}{l|ll}
        $\Delta$ & $r = 3$ & $r = 4$ \\ \hline
        $4$ & $33$ & $49$ \\
        $90$ & $547$ &  \\
        \end{tabular}
    """
    return _table(delta, r, kind, lookup)


def _table(delta: Any, r: Any, kind: str, entry_of: Callable[[int, int, str], Entry]) -> Any:
    kind = kind_named(kind)
    deltas, ranks = _listed(delta, "delta"), _listed(r, "r")
    header = [_Cell("delta", r"\Delta"), *(_Cell(f"r = {rank}") for rank in ranks)]
    rows = [[Integer(d), *(_cell(d, rank, kind, entry_of) for rank in ranks)] for d in deltas]
    sage_table = sage_part("sage.misc.table", "table", "passagemath-categories")
    return sage_table([header, *rows], header_row=True, header_column=True)


@dataclass(repr=False)
class _Cell:
    """Sage's tables print a string in the same way as text and as LaTeX. Saved ones name this."""

    text: str
    latex: str | None = None

    def __repr__(self) -> str:
        return self.text

    def _latex_(self) -> str:
        return self.latex or self.text


def _cell(delta: int, r: int, kind: str, entry_of: Callable[[int, int, str], Entry]) -> Any:
    try:
        entry = entry_of(delta, r, kind)
    except KeyError:
        return ""
    if entry.is_exact:
        return entry.lower
    return _Cell(f"{entry.lower}..{entry.upper}", f"[{entry.lower}, {entry.upper}]")


def _listed(values: Any, name: str) -> list[int]:
    is_many = isinstance(values, Iterable) and not isinstance(values, str)
    return [positive_integer(value, name) for value in (values if is_many else [values])]


def _stored_kind(kind: str, r: int) -> str:
    return "generic" if (kind, r) == ("simple", 2) else kind


def _entry(record: Record, kind: str) -> Entry:
    fields = record._asdict()
    columns = fields.pop("columns")
    if (kind, record.r) == ("simple", 2):
        # The classes agree too: in rank 2 the two conditions are the same.
        fields["proof"] = f"In rank 2 a simple matrix is generic. {record.proof}"
    numbers = {name: Integer(value) for name, value in fields.items() if type(value) is int}
    return Entry(kind=kind, _columns=columns, **{**fields, **numbers})


def _narrowed(record: Record, kind: str, driver: Driver) -> Entry:
    def blocked(record: Record, sentence: str) -> Entry:
        return _entry(record._replace(proof=with_obstacle(record.proof, sentence)), kind)

    def reached() -> Entry:
        result = bracket.result()
        entry = blocked(merged(record, result), result._obstacle)
        return replace(entry, estimated_seconds_left=result.estimated_seconds_left)

    try:
        families.check_size(record.r, record.lower)
    except ValueError as error:
        return blocked(record, obstacle(str(error)))
    bracket = Bracket(record.delta, record.r, _stored_kind(kind, record.r))
    bracket.bound(record.upper, record.proof, record.r)
    if record.columns:
        bracket.offer(read_columns(record.columns, record.r))
    with driver.reaching(reached):
        narrow_by_default(CompiledSearch(bracket, driver))
    return reached()


def _by_contraction(delta: int, r: int) -> Record | None:
    """Each rank adds at most one column, and (e_1, ..., e_r, delta * 1) has r + 1 of them."""
    for old in stored_records("generic").values():
        if old.delta == delta and 2 <= old.r < r and old.upper == old.r + 1:
            proof = f"Contraction gives g({delta}, {r}) <= g({delta}, {old.r}) + {r - old.r}. "
            columns = " ".join(f"e{i + 1}" for i in range(r)) + " " + ",".join([str(delta)] * r)
            return Record(delta, r, r + 1, r + 1, old.standing, proof + old.proof, columns)
    return None
