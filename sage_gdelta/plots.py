r"""
Pictures of column numbers and matrices

Each function returns Sage graphics, which ``show`` displays, ``save`` writes to a file, and ``+``
combines. The plots of column numbers never run a search: they use the values in
:mod:`~sage_gdelta.tables`, or those that you pass.

EXAMPLES::

    sage: from sage_gdelta import plots
    sage: plots.growth().save(tmp_filename(ext=".pdf"))
"""

import reprlib
from collections.abc import Iterable, Iterator, Mapping
from itertools import cycle, groupby
from typing import Any

from . import bounds, constructions
from ._adapters.matrices import integer_matrix
from ._base.arguments import LETTER_OF_KIND, kind_named, positive_integer, symbol
from ._base.prompt_help import keyword_help
from ._base.proven_ranges import ColumnRange, value_of
from ._display import drawing
from ._maths.elimination import rank

__all__ = ["excess", "growth", "symmetric_hull"]

_EXCESS_STYLES = (
    {"marker": "o", "color": "black", "legend_label": "families F1 to F3"},
    {"marker": "s", "color": "blue", "legend_label": "others that meet $p + 1$"},
    {"marker": "X", "color": "red", "legend_label": "below $p + 1$"},
)
# Colours that colour-blind readers can tell apart, with markers for print in grey.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000000")
_MARKERS = "os^Dv"
type _Ends = tuple[int, int]


def __dir__() -> list[str]:
    return __all__


@keyword_help
def excess(deltas: Iterable[int] | None = None, *, values: Iterable[Any] | None = None) -> Any:
    r"""
    Plot the excess `g(\Delta, 2) - (\Delta + 2)`, as in Figure 1 of the paper.

    Black circles mark the families F1 to F3, blue squares the other `\Delta` that meet the bound
    `p + 1` of Theorem 1.3, and red crosses the rest.

    INPUT:

    - ``deltas`` -- which `\Delta` to show, as far as their values are known. The default is 2 to
      450, or all those in ``values`` if that is given.
    - ``values`` -- (default: from the tables) a dictionary from `\Delta` to `g(\Delta, 2)`, or a
      list of exact results or table entries

    EXAMPLES::

        sage: from sage_gdelta import plots
        sage: plots.excess(range(2, 226))
        Graphics object consisting of 3 graphics primitives

    .. sage-figure:: The excess of g over Delta + 2, for Delta up to 225

    With values of your own::

        sage: from sage_gdelta import g_delta, plots
        sage: plots.excess(values={delta: g_delta(delta, 2) for delta in range(1000, 1020)})
        Graphics object consisting of 2 graphics primitives

    .. sage-figure:: The excess for Delta from 1000 to 1019
    """
    if values is None:
        known = {key: ends for key, ends in _tabulated("generic").items() if ends[0] == ends[1]}
        deltas = range(2, 451) if deltas is None else deltas
    else:
        known = _checked_values(values, "generic", r=2, allow_ranges=False)
    groups: tuple[list[tuple[int, int]], ...] = ([], [], [])
    for delta, (g, _) in _series(known, _selection(deltas, "deltas"), 2, "generic"):
        is_tight = g == bounds.g_upper_ball(delta, 2)
        group = 0 if constructions.tight_family(delta) else 1 if is_tight else 2
        groups[group].append((delta, g - delta - 2))
    parts = [
        drawing.points(group, size=20, **style) for group, style in zip(groups, _EXCESS_STYLES)
    ]
    top = max(y for group in groups for _, y in group)
    labels = (r"$\Delta$", r"$g(\Delta, 2) - (\Delta + 2)$")
    figure = drawing.chart(parts, labels, figsize=(10, 4), ymin=-0.3, ymax=top + 1)
    figure.set_legend_options(loc="upper center", ncol=3, markerscale=1.5)
    return figure


@keyword_help
def growth(
    deltas: Iterable[int] | None = None,
    ranks: Iterable[int] | None = None,
    kind: str = "generic",
    *,
    values: Iterable[Any] | None = None,
) -> Any:
    r"""
    Plot a column number against `\Delta`, one line for each rank, as in Figure 2 of the paper.

    Where only a range is proven, a vertical bar joins its two ends.

    INPUT:

    - ``deltas``, ``ranks`` -- which `\Delta` and `r` to show, as far as their values are known. The
      default is `2 \leq \Delta \leq 40` and `3 \leq r \leq 5`, or all those in ``values`` if that
      is given.
    - ``kind`` -- ``"generic"`` (default), ``"simple"`` or ``"any"``; or ``"g"``, ``"s"`` or ``"h"``
    - ``values`` -- (default: from the tables) a dictionary from `(\Delta, r)` to the column number,
      or a list of results or table entries of this kind, which may be ranges

    EXAMPLES::

        sage: from sage_gdelta import column_number, plots
        sage: plots.growth(kind="s", values=[column_number(delta, 3, "s") for delta in [1..4]])
        Graphics object consisting of 1 graphics primitive

    .. sage-figure:: The first four values of s in rank 3

    From the tables, exact values and then ranges::

        sage: from sage_gdelta import plots
        sage: plots.growth([2..100], [3, 4])
        Graphics object consisting of ... graphics primitives

    .. sage-figure:: g in ranks 3 and 4, as a line where it is exact and as bars where it is a range
    """
    kind = kind_named(kind)
    letter = LETTER_OF_KIND[kind]
    if values is None:
        known = _tabulated(kind)
        deltas = range(2, 41) if deltas is None else deltas
        default_ranks = {r for _, r in known if 3 <= r <= 5}
    else:
        known = _checked_values(values, kind)
        default_ranks = {r for _, r in known}
    shown_deltas, shown_ranks = _selection(deltas, "deltas"), _selection(ranks, "ranks")
    parts = []
    styles = zip(cycle(_COLOURS), cycle(_MARKERS))
    for r, (colour, marker) in zip(sorted(shown_ranks or default_ranks), styles):
        label: str | None = rf"${letter}(\Delta, {r})$"
        for stroke, style in _strokes(_series(known, shown_deltas, r, kind), marker):
            parts.append(drawing.line(stroke, color=colour, legend_label=label, **style))
            label = None
    figure = drawing.chart(parts, (r"$\Delta$", rf"${letter}(\Delta, r)$"), figsize=(8, 4.8))
    figure.set_legend_options(handlelength=2, labelspacing=0.4)
    return figure


@keyword_help
def symmetric_hull(A: Any, *, interactive: bool = False) -> Any:
    r"""
    Plot the columns of a matrix as lattice points in the convex hull of `A` and `-A`.

    INPUT:

    - ``A`` -- an integer matrix with 2 or 3 independent rows. If the picture is too thin, plot the
      equivalent matrix ``A.LLL()``.
    - ``interactive`` -- boolean (default: ``False``); for 3 rows, whether to return 3D graphics
      that can be rotated in a browser, instead of a projection with a legend

    The other lattice points of the hull are drawn too, unless its volume exceeds 5000.

    EXAMPLES::

        sage: from sage_gdelta import constructions, plots
        sage: plots.symmetric_hull(constructions.delta_plus_four(8))
        Graphics object consisting of 4 graphics primitives

    .. sage-figure:: A polygon with 12 columns and their negatives

    The interactive picture appears only when the example is run::

        sage: from sage_gdelta import constructions, plots
        sage: plots.symmetric_hull(constructions.clique_extension(2, 3), interactive=True)
        Graphics3d Object
    """
    A = integer_matrix(A)
    if A.nrows() not in (2, 3) or rank(A) < A.nrows():
        raise ValueError(
            f"A must have 2 or 3 independent rows, but has {A.nrows()} rows and rank {rank(A)}"
        )
    if A.nrows() == 2:
        return drawing.plane_hull(A)
    return drawing.solid_hull(A) if interactive else drawing.projected_hull(A)


def _strokes(series: list[tuple[int, _Ends]], marker: str) -> Iterator[tuple[Any, dict[str, Any]]]:
    """Yield a line for each run of exact values, and a bar for each range."""
    for is_exact, run in groupby(series, key=lambda item: item[1][0] == item[1][1]):
        if is_exact:
            yield [(delta, ends[0]) for delta, ends in run], {"marker": marker, "markersize": 4}
        else:
            for delta, ends in run:
                yield [(delta, end) for end in ends], {"marker": "_", "markersize": 4}


def _tabulated(kind: str) -> dict[tuple[int, int], _Ends]:
    from . import tables

    # In rank 2 the simple matrices are the generic ones, and are stored only as such.
    entries = tables.entries(kind) + (tables.entries("generic", 2) if kind == "simple" else [])
    return {(entry.delta, entry.r): (entry.lower, entry.upper) for entry in entries}


def _items(values: Any, r: int | None) -> list[tuple[Any, Any]]:
    """Return pairs of (delta, r) and a value. With ``r``, a dictionary's keys are just delta."""
    if isinstance(values, Mapping):
        return [(key if r is None else (key, r), value) for key, value in values.items()]
    results = list(values) if isinstance(values, Iterable) else [values]
    if not all(isinstance(N, ColumnRange) for N in results):
        raise TypeError(
            f"values must be a dictionary or a list of results, not {reprlib.repr(values)}"
        )
    return [((N.delta, r or N.r), N) for N in results]


def _checked_values(
    values: Any, kind: str, r: int | None = None, allow_ranges: bool = True
) -> dict[tuple[int, int], _Ends]:
    checked = {}
    for key, value in _items(values, r):
        if not (isinstance(key, tuple) and len(key) == 2):
            raise TypeError(f"each key of values must be a pair (delta, r), not {key!r}")
        checked_key = positive_integer(key[0], "delta"), positive_integer(key[1], "r")
        name = symbol(*checked_key, kind)
        if isinstance(value, ColumnRange) and symbol(value.delta, value.r, value.kind) != name:
            raise ValueError(f"the plot needs {name}, but values has {value}")
        if isinstance(value, ColumnRange) and allow_ranges:
            checked[checked_key] = value.lower, value.upper
        else:
            checked[checked_key] = (positive_integer(value_of(value), name),) * 2
    if not checked:
        raise ValueError("values must not be empty")
    return checked


def _selection(numbers: Any, name: str) -> Any:
    """Return a container of the numbers to show, or ``None`` for all."""
    if numbers is None:
        return None
    if isinstance(numbers, Mapping):
        raise TypeError(f"{name} must be a list or range of integers; pass a dictionary as values=")
    if not isinstance(numbers, Iterable):
        raise TypeError(f"{name} must be a list or range of integers, not {numbers!r}")
    if not isinstance(numbers, range):
        numbers = {positive_integer(number, f"each entry of {name}") for number in numbers}
    if not numbers:
        raise ValueError(f"{name} must not be empty")
    return numbers


def _series(
    known: Mapping[tuple[int, int], _Ends], deltas: Any, r: int, kind: str
) -> list[tuple[int, _Ends]]:
    series = sorted(
        (delta, value)
        for (delta, each_r), value in known.items()
        if each_r == r and (deltas is None or int(delta) in deltas)
    )
    if not series:
        raise ValueError(
            f"no value of {LETTER_OF_KIND[kind]}(delta, {r}) is known for these deltas: "
            "compute some, and pass them as values"
        )
    return series
