"""Cuts a Sage session into cells, for the live examples and the notebooks."""

import re
from dataclasses import dataclass, field

from docutils import nodes

PROMPT = re.compile(r"sage: |\.\.\.\.: ?")
_UNTESTED = re.compile(r"# *(long time|not tested)")
DOCTEST_TAG = re.compile(r" +# *(random|not tested)$|^doctest:\.\.\.: ", re.MULTILINE)


@dataclass
class Cell:
    """Statements of which only the last has an output, since Jupyter shows no other."""

    is_tested: bool
    inputs: list = field(default_factory=list)
    outputs: list = field(default_factory=list)

    @property
    def source(self):
        return "\n".join(self.inputs)

    @property
    def raises(self):
        return self.outputs[:1] == ["Traceback (most recent call last):"]


def is_session(node):
    return isinstance(node, nodes.literal_block) and node.astext().startswith("sage: ")


def cells_of(session):
    cells = []
    for line in session.astext().splitlines():
        if line.startswith("sage: "):
            is_tested = not _UNTESTED.search(line)
            if not cells or cells[-1].outputs or cells[-1].is_tested != is_tested:
                cells.append(Cell(is_tested))
        if prompt := PROMPT.match(line):
            cells[-1].inputs.append(DOCTEST_TAG.sub("", line[prompt.end() :]))
        elif line:
            cells[-1].outputs.append(DOCTEST_TAG.sub("", line).replace("<BLANKLINE>", ""))
    return cells
