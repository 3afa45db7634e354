"""The directive ``value-grid``: a table in which each cell opens the page of its entry."""

from html import escape

from docutils import nodes
from sphinx.util.docutils import SphinxDirective
from value_pages import DIRECTORY, entries_by_stem, novelties

from sage_gdelta import tables
from sage_gdelta._base.arguments import KIND_OF_LETTER, file_stem
from sage_gdelta._stored_values.records import path_of

_ROW_LENGTH = 10


class ValueGrid(SphinxDirective):
    """
    ``.. value-grid:: g 3..6`` has a row for each delta with a stored entry in these ranks, and a
    column for each rank. ``3..`` goes on to the last stored rank. A single rank has ten values in a
    row.
    """

    required_arguments = 2

    def run(self):
        letter, span = self.arguments
        self.env.note_dependency(path_of(KIND_OF_LETTER[letter]))
        first, dots, last = span.partition("..")
        stored = tables.entries(letter)
        end = int(last or (max(entry.r for entry in stored) if dots else first))
        ranks = range(int(first), end + 1)
        deltas = sorted({int(entry.delta) for entry in stored if entry.r in ranks})
        rows = _by_rank(letter, deltas, ranks) if dots else _in_tens(letter, deltas, end)
        body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in rows)
        html = f'<div class="value-grid" tabindex="0"><table>{body}</table></div>'
        return [nodes.raw("", html, format="html")]


def _by_rank(letter, deltas, ranks):
    yield ["<th>Δ</th>", *(f"<th>r = {r}</th>" for r in ranks)]
    for delta in deltas:
        yield [f"<th>{delta}</th>", *(_cell(letter, delta, r) for r in ranks)]


def _in_tens(letter, deltas, r):
    steps = range(_ROW_LENGTH)
    yield ["<th>Δ</th>", *(f"<th>+{step}</th>" for step in steps)]
    for start in range(0, deltas[-1] + 1, _ROW_LENGTH):
        yield [f"<th>{start}</th>", *(_cell(letter, start + step, r) for step in steps)]


def _cell(letter, delta, r):
    stem = file_stem(delta, r, KIND_OF_LETTER[letter])
    entry = entries_by_stem().get(stem)
    if entry is None:
        return "<td></td>"
    remarks = novelties(entry)
    title = escape(" ".join([f"{entry}.", *remarks]))
    ends = str(entry.lower) if entry.is_exact else f"{entry.lower}–{entry.upper}"
    text = f"<mark>{ends}</mark>" if remarks else ends
    return f'<td><a href="{DIRECTORY}/{stem}.html" title="{title}">{text}</a></td>'


def setup(app):
    app.add_directive("value-grid", ValueGrid)
    return {"parallel_read_safe": True}
