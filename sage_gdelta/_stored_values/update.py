"""
For maintainers: ``python -m sage_gdelta._stored_values.update DIRECTORY`` adds to the tables what
``gdelta recompute`` and ``gdelta prove`` have left in that directory.
"""

import sys
from pathlib import Path

from .._base.arguments import KINDS, LETTER_OF_KIND
from .merging import merged
from .records import stored_records, write_records
from .saved import read_class_count, read_result


def update(directory: Path) -> None:
    for kind in KINDS:
        records = dict(stored_records(kind))
        for path in sorted(directory.glob(f"{LETTER_OF_KIND[kind]}-*.json")):
            result = read_result(path)
            key = int(result.delta), int(result.r)
            record = merged(records.get(key), result)
            if (count := path.with_suffix(".classes")).exists():
                classes = read_class_count(count)
                if record.classes not in (None, classes):
                    raise ValueError(f"{count} contradicts the table")
                record = record._replace(classes=classes)
            records[key] = record
        for path in sorted(directory.glob(f"{LETTER_OF_KIND[kind]}-*.checked")):
            result = read_result(path)
            key = int(result.delta), int(result.r)
            if key in records and records[key].upper == result.upper:
                records[key] = records[key]._replace(checked=True)
        write_records(kind, records.values())


if __name__ == "__main__":
    update(Path(sys.argv[1]))
