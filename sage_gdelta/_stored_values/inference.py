"""What theory and the stored values give for any parameters. See duality.rst and pyramids.rst."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from operator import itemgetter

from .._base.arguments import symbol
from .._base.columns import Columns
from .._base.matrices import from_columns
from .._base.signs import folded_size
from .._maths.examination import examined
from .._maths.families import best_recipe, scaled
from .._maths.gale import dual_columns
from .._maths.pyramids import most_points_that_fit, most_points_with_differences, pyramid_size
from .._solving.duality import shortened
from ..bounds import _upper_with_reason
from .columns import read_columns, spell_columns, spell_pyramid
from .records import Record, stored_records

# Added columns make room for more points, but in higher ranks it takes minutes to find them.
_LAST_RANK_TO_ADD_COLUMNS = 5


def best_record(delta: int, r: int, kind: str) -> Record:
    stored = stored_records(kind).get((delta, r))
    if stored and stored.lower == stored.upper:
        return stored
    # Of equal bounds the first counts, so a theorem comes before a search.
    lower, spelled = max(_lower_bounds(delta, r, kind), key=itemgetter(0))
    upper, standing, proof = min(_upper_bounds(delta, r, kind), key=itemgetter(0))
    published, source = (stored.published, stored.source) if stored else (None, None)
    if lower < upper:
        standing = "published" if published else "lower bound"
    record = Record(delta, r, lower, upper, standing, proof, spelled(), published, source)
    return record._replace(checked=stored is not None and stored.checked and stored.upper == upper)


def _lower_bounds(delta: int, r: int, kind: str) -> Iterator[tuple[int, Callable[[], str]]]:
    """Yield sizes, each with a function that spells its matrix. A construction is not spelled."""
    yield best_recipe(delta, r, kind).size, lambda: ""
    for record in stored_records(kind).values():
        if delta % record.delta != 0:
            continue
        if record.r == r:
            yield record.lower, partial(_derived, record, delta, r)
        elif kind == "generic" and r >= 2 and record.lower >= r + record.r:
            yield r + record.r, partial(_derived, record, delta, r)
        elif kind != "generic" and record.delta == delta and 2 < record.r < r:
            points = _points_over(record)
            size = pyramid_size(folded_size(record.lower, kind), len(points), r - record.r, kind)
            yield size, partial(spell_pyramid, record.columns, points)


def _upper_bounds(delta: int, r: int, kind: str) -> Iterator[tuple[int, str, str]]:
    """Yield bounds, each with its proof, and the standing of a value that meets it."""
    upper, proof = _upper_with_reason(delta, r, kind)
    yield int(upper), "theorem", proof
    if own := stored_records(kind).get((delta, r)):
        yield own.upper, "search", own.proof
    if kind == "simple" and (h := stored_records("any").get((delta, r))):
        proof = f"Adding zero and the negated columns shows 2s + 1 <= h. {h.proof}"
        yield folded_size(h.upper, "any"), "search", proof
    for low in stored_records(kind).values() if kind == "generic" else ():
        if low.delta != delta or not 2 <= low.r < r:
            continue
        asked, known = symbol(delta, r, kind), symbol(delta, low.r, kind)
        standing = "theorem" if low.standing == "theorem" else "search"
        step = f"Contraction gives {asked} <= {known} + {r - low.r}."
        yield low.upper + r - low.r, standing, f"{step} {low.proof}"
        if low.upper < r + low.r:
            step = f"By duality, {asked} >= {r + low.r} would give {known} >= {r + low.r}."
            yield r + low.r - 1, standing, f"{step} {low.proof}"


@cache
def _points_over(record: Record) -> Columns:
    columns = read_columns(record.columns, record.r)
    if record.r > _LAST_RANK_TO_ADD_COLUMNS:
        return most_points_with_differences(columns)
    return most_points_that_fit(*examined(from_columns(columns, record.r), "any"))


def _derived(record: Record, delta: int, r: int) -> str:
    """Scale the stored matrix. For another rank, take a dual."""
    columns = scaled(read_columns(record.columns, record.r), delta // record.delta)
    if record.r != r:
        columns = dual_columns(shortened(columns, r + record.r))
    return spell_columns(columns)
