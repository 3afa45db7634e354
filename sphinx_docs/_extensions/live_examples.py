"""Gives each page with examples its cells, a button that runs them, and maybe a notebook."""

from fnmatch import fnmatch
from html import escape
from pathlib import Path

from docutils import nodes
from notebooks import write_notebook
from sage_cells import DOCTEST_TAG, cells_of, is_session


def add_live_examples(app, doctree, docname):
    sessions = list(doctree.findall(is_session))
    if not sessions:
        return
    link = ""
    if any(fnmatch(docname, pattern) for pattern in app.config.notebook_pages):
        name = f"{Path(docname).name}.ipynb"
        write_notebook(doctree, docname, Path(app.outdir, "notebooks", name))
        address = "../" * docname.count("/") + f"notebooks/{name}"
        link = f'<a class="live-download" href="{address}" download="{name}">Download notebook</a>'
    for session in sessions:
        cells = "".join(map(_cell_as_html, cells_of(session)))
        _insert_after(session, f'<template class="live-cells">{cells}</template>')
        text = DOCTEST_TAG.sub("", session.astext())
        session.replace_self(nodes.literal_block(text, text))
    _insert_after(
        doctree.next_node(nodes.title),
        '<p class="live-bar"><button type="button">Make the examples live</button>'
        f'{link}<span role="status"></span></p>',
    )


def _cell_as_html(cell):
    output = escape("\n".join(cell.outputs))
    printed = f"<pre>{output}</pre>" if output else ""
    marks = " data-slow" * (not cell.is_tested) + " data-raises" * cell.raises
    source = f"<pre data-executable>{escape(cell.source)}</pre>"
    return f"{source}<div data-output{marks}>{printed}</div>"


def _insert_after(node, html):
    node.parent.insert(node.parent.index(node) + 1, nodes.raw("", html, format="html"))


def setup(app):
    app.add_config_value("notebook_pages", [], "env")
    app.connect("doctree-resolved", add_live_examples)
    app.add_js_file("live.js", loading_method="defer")
    return {"parallel_read_safe": True}
