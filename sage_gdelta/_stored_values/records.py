"""Reads and writes the records of a table. Its file begins with a description of them."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from .._base.arguments import LETTER_OF_KIND
from .._files.atomic import write_atomically

_HEADER = """\
# The table of {letter}(delta, r). Each record begins with a value, or with a range lower..upper.
#   standing   search, theorem, published (but not confirmed here), or lower bound
#   proof      why no matrix has more columns than the value, or than the upper end
#   checked    whether the independent checker has accepted a proof of that
#   published  the value in the literature, and where
#   classes    the number of extremal matrices up to equivalence
#   columns    a matrix that attains the value or the lower end; for h without zero and up to sign.
#              e3 is a unit vector, and 3,22..38 stands for the primitive columns from 3,22 to 3,38.
"""
_TITLE = re.compile(r"[gsh]\((\d+), (\d+)\) = (\d+)(?:\.\.(\d+))?")


class Record(NamedTuple):
    delta: int
    r: int
    lower: int
    upper: int
    standing: str
    proof: str
    columns: str
    published: int | None = None
    source: str | None = None
    classes: int | None = None
    checked: bool = False


def path_of(kind: str) -> Path:
    return Path(__file__).with_name(f"{LETTER_OF_KIND[kind]}.txt")


@cache
def stored_records(kind: str) -> dict[tuple[int, int], Record]:
    """Return the records by ``(delta, r)``."""
    _header, *blocks = path_of(kind).read_text(encoding="utf-8").split("\n\n")
    return {(record.delta, record.r): record for record in map(_read, blocks)}


def write_records(kind: str, records: Iterable[Record]) -> None:
    letter = LETTER_OF_KIND[kind]
    ordered = sorted(records, key=lambda record: (record.r, record.delta))
    blocks = [_HEADER.format(letter=letter), *(_spell(letter, record) for record in ordered)]
    write_atomically(path_of(kind), "\n".join(blocks))
    stored_records.cache_clear()


def _read(block: str) -> Record:
    title, *lines = block.splitlines()
    match = _TITLE.fullmatch(title)
    if match is None:
        raise ValueError(f"the table has a record with the malformed title {title!r}")
    delta, r, lower, upper = map(int, match.groups(default=match[3]))
    fields = dict(line.strip().split(": ", 1) for line in lines)
    record = Record(delta, r, lower, upper, fields["standing"], fields["proof"], fields["columns"])
    record = record._replace(checked=fields["checked"] == "yes")
    if "published" in fields:
        value, source = fields["published"].split(" in ", 1)
        record = record._replace(published=int(value), source=source)
    return record._replace(classes=int(fields["classes"])) if "classes" in fields else record


def _spell(letter: str, record: Record) -> str:
    value = record.lower if record.lower == record.upper else f"{record.lower}..{record.upper}"
    fields = {
        "standing": record.standing,
        "proof": record.proof,
        "checked": "yes" if record.checked else "no",
        "published": record.published and f"{record.published} in {record.source}",
        "classes": record.classes,
        "columns": record.columns,
    }
    lines = [f"  {name}: {text}\n" for name, text in fields.items() if text is not None]
    return f"{letter}({record.delta}, {record.r}) = {value}\n" + "".join(lines)
