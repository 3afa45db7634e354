"""Entries of the tables as CSV and JSON, for ``gdelta table`` and for the manual's downloads."""

import csv
import io
import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from .._base.matrices import to_columns

if TYPE_CHECKING:
    from ..tables import Entry

_FIELDS = [
    *("kind", "delta", "r", "lower", "upper", "is_exact"),
    *("standing", "checked", "published", "source", "classes", "proof"),
]


def as_csv(entries: Iterable[Entry]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, _FIELDS, lineterminator="\n")
    writer.writeheader()
    writer.writerows(map(_fields, entries))
    return text.getvalue()


def as_json(entries: Iterable[Entry]) -> str:
    """Return a list of objects, one on each line."""
    objects = ({**_fields(e), "matrix": list(zip(*to_columns(e.matrix)))} for e in entries)
    lines = (json.dumps(each, separators=(",", ":"), default=int) for each in objects)
    return "[\n" + ",\n".join(lines) + "\n]\n"


def _fields(entry: Entry) -> dict[str, Any]:
    return {name: getattr(entry, name) for name in _FIELDS}
