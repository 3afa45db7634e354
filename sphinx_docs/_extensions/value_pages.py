"""
Writes a page and a matrix file for each entry of the tables, and the tables as CSV and JSON.

These are no documents of Sphinx, which would take minutes over thousands of them. Readers cite
their addresses, so these must not change.
"""

import json
from contextlib import suppress
from functools import cache
from math import comb
from pathlib import Path

import jinja2

import sage_gdelta
from sage_gdelta import bounds, tables
from sage_gdelta._adapters.spelling import matrices_as_text
from sage_gdelta._base.arguments import LETTER_OF_KIND, file_stem
from sage_gdelta._cli.table_formats import as_csv, as_json
from sage_gdelta._display.statements import statement_of

DIRECTORY = "values"
_TEMPLATE = Path(__file__).with_name("value_page.html")


@cache
def entries_by_stem():
    """Return the stored entries, and those for g that follow from them up to the last rank."""
    stored = tables.entries()
    high = [entry for entry in stored if entry.kind == "generic" and entry.r > 2]
    entries = {stem_of(entry): entry for entry in stored}
    for r in range(3, max(entry.r for entry in high) + 1):
        for delta in sorted({entry.delta for entry in high}):
            with suppress(KeyError):
                entry = tables.lookup(delta, r)
                entries.setdefault(stem_of(entry), entry)
    return entries


def stem_of(entry):
    return file_stem(entry.delta, entry.r, entry.kind)


def novelties(entry):
    """Return a sentence for each published value or formula that the entry contradicts or beats."""
    delta, r, sentences = entry.delta, entry.r, []
    if entry.published and not entry.lower <= entry.published <= entry.upper:
        sentences.append(f"This corrects the published value {entry.published}.")
    if entry.kind == "any" and entry.lower > (formula := bounds.h_lower(delta, r)):
        sentences.append(f"This beats the {formula} columns of Lee, Paat, Stallknecht and Xu.")
    formula = comb(r + 1, 2) + 2 * (r - 1)
    if (entry.kind, delta) == ("simple", 3) and entry.lower > formula:
        sentences.append(f"The formula of Paat, Walsh and Xu for large ranks gives only {formula}.")
    return sentences


def write_files(directory):
    directory.mkdir(parents=True, exist_ok=True)
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    template = environment.from_string(_TEMPLATE.read_text(encoding="utf-8"))
    entries = entries_by_stem()
    for stem, entry in entries.items():
        matrix = matrices_as_text(entry.matrix)
        page = template.render(
            entry=entry,
            title=statement_of(entry, "≤"),
            letter=LETTER_OF_KIND[entry.kind],
            stem=stem,
            matrix=matrix,
            novelties=novelties(entry),
            neighbours=_neighbours(entry),
            version=sage_gdelta.__version__,
        )
        (directory / f"{stem}.html").write_text(page, encoding="utf-8")
        (directory / f"{stem}.txt").write_text(matrix, encoding="utf-8")
    (directory / "values.csv").write_text(as_csv(entries.values()), encoding="utf-8")
    (directory / "values.json").write_text(as_json(entries.values()), encoding="utf-8")


def _neighbours(entry):
    for step, rise in ((-1, 0), (1, 0), (0, -1), (0, 1)):
        stem = file_stem(entry.delta + step, entry.r + rise, entry.kind)
        if stem in entries_by_stem():
            yield stem, statement_of(entries_by_stem()[stem], "≤")


def on_page(app, name, template, context, doctree):
    """The files are written with the page of the grids, and so only when the tables change."""
    if name == DIRECTORY:
        write_files(Path(app.outdir, DIRECTORY))
    if name in (DIRECTORY, "search"):
        ends = {stem: [int(e.lower), int(e.upper)] for stem, e in entries_by_stem().items()}
        app.add_js_file(None, body=f"const RANGES = {json.dumps(ends, separators=(',', ':'))};")
        app.add_js_file("find_value.js", loading_method="defer")


def note_sources(app, name, source):
    if name == DIRECTORY:
        for path in (__file__, _TEMPLATE):
            app.env.note_dependency(path)


def setup(app):
    app.connect("source-read", note_sources)
    app.connect("html-page-context", on_page)
    return {"parallel_read_safe": True}
