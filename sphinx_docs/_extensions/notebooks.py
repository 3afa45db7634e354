"""Writes a page of the manual as a Jupyter notebook."""

from urllib.parse import urljoin

import nbformat
from docutils import nodes
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from sage_cells import cells_of, is_session

_KERNEL = {"name": "sagemath", "display_name": "SageMath", "language": "sage"}
_MARKS = {nodes.emphasis: "*", nodes.strong: "**", nodes.literal: "`", nodes.math: "$"}


def write_notebook(doctree, docname, path):
    cells = list(_cells(doctree, f"/manual/{docname}.html", depth=0))
    for number, cell in enumerate(cells):
        cell.id = str(number)  # Random ones would make each build differ.
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": _KERNEL}), path)


def _cells(parent, page, depth):
    for node in parent:
        if isinstance(node, nodes.section):
            yield from _cells(node, page, depth + 1)
        elif isinstance(node, nodes.title):
            yield new_markdown_cell(f"{'#' * depth} {_inline(node, page)}")
        elif is_session(node):
            yield from map(_code_cell, cells_of(node))
        elif isinstance(node, nodes.paragraph):
            yield new_markdown_cell(_inline(node, page))
        elif isinstance(node, nodes.math_block):
            yield new_markdown_cell(f"$$\n{node.astext()}\n$$")
        elif isinstance(node, (nodes.bullet_list, nodes.enumerated_list)):
            for number, item in enumerate(node, node.get("start", 1)):
                first, *others = _cells(item, page, depth)
                mark = "-" if isinstance(node, nodes.bullet_list) else f"{number}."
                yield from [new_markdown_cell(f"{mark} {first.source}"), *others]
        elif not isinstance(node, (nodes.Invisible, nodes.image)):  # The code draws the figures.
            raise ValueError(f"{node.source}:{node.line}: a notebook cannot hold a {node.tagname}")


def _code_cell(cell):
    tags = ["raises-exception"] * cell.raises + ["skip-execution"] * (not cell.is_tested)
    return new_code_cell(cell.source, metadata={"tags": tags})


def _inline(node, page):
    if isinstance(node, nodes.Text):
        return node.astext()
    text = "".join(_inline(child, page) for child in node)
    # A link into the manual works on the server of scripts/manual.
    if isinstance(node, nodes.reference):
        return f"[{text}]({urljoin(page, node.get('refuri') or '#' + node['refid'])})"
    mark = _MARKS.get(type(node), "")
    return mark + text + mark
