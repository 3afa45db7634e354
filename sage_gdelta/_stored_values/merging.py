"""Adds what a search has found to a record."""

from .. import bounds
from .._base.matrices import to_columns
from .._base.obstacles import split_obstacle
from .._base.signs import fold
from ..results import ColumnNumber
from .columns import spell_columns
from .records import Record


def merged(old: Record | None, result: ColumnNumber) -> Record:
    """Return a record with the better of each end, or raise if the two contradict each other."""
    delta, r, lower, upper = map(int, (result.delta, result.r, result.lower, result.upper))
    proof, _ = split_obstacle(result.proof)
    record = old or Record(delta, r, 0, upper, "", proof, "")
    if lower > record.lower:
        spelled = spell_columns(fold(to_columns(result.matrix), result.kind))
        record = record._replace(lower=lower, columns=spelled)
    if upper < record.upper:
        record = record._replace(upper=upper, proof=proof, checked=False)
    if record.lower > record.upper:
        raise ValueError(f"{result} contradicts the table")
    if record.lower < record.upper:
        return record._replace(standing="published" if record.published else "lower bound")
    theorem_bound, theorem = bounds._upper_with_reason(delta, r, result.kind)
    if record.lower == theorem_bound:
        return record._replace(standing="theorem", proof=theorem)
    return record._replace(standing="search")
