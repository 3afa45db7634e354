"""Highlights Sage sessions, and draws the figures that they describe."""

import ast
import io
import os
from contextlib import redirect_stdout
from pathlib import Path
from typing import ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from pygments.lexer import RegexLexer, bygroups, using
from pygments.lexers.python import PythonLexer
from pygments.token import Generic
from sage_cells import PROMPT, cells_of, is_session
from sphinx.util.docutils import SphinxDirective


class SessionLexer(RegexLexer):
    tokens: ClassVar = {
        "root": [
            (rf"({PROMPT.pattern})(.*\n)", bygroups(Generic.Prompt, using(PythonLexer))),
            (r"<BLANKLINE>(\n)", bygroups(Generic.Output)),
            (r".*\n", Generic.Output),
        ]
    }


class SageFigure(SphinxDirective):
    """
    ``.. sage-figure:: DESCRIPTION`` runs the session above it in a fresh Sage, and shows the
    graphics of its last input in the place of the printed output. With ``:linked:``, the earlier
    sessions of the page run first.

    The session is not the directive's content, because ``sage -t`` would skip it there.
    """

    required_arguments = 1
    final_argument_whitespace = True
    option_spec: ClassVar = {"linked": directives.flag}

    def run(self):
        session = self.state.parent[-1]
        if not isinstance(session, nodes.literal_block):
            raise self.error("sage-figure must follow a literal block")
        inputs = [line for line in session.astext().splitlines() if PROMPT.match(line)]
        name = f"{self.env.docname.replace('/', '-')}-{self.env.new_serialno('figure')}.svg"
        path = Path(self.env.doctreedir, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        sessions = (
            self.state.document.findall(is_session) if "linked" in self.options else [session]
        )
        cells = [cell for each in sessions for cell in cells_of(each) if cell.is_tested]
        last_value([cell.source for cell in cells if not cell.raises]).save(str(path))
        text = "\n".join(inputs)
        session.replace_self(nodes.literal_block(text, text))
        uri = "/" + os.path.relpath(path, self.env.srcdir)
        return [nodes.image(uri=uri, alt=self.arguments[0], align="center")]


def last_value(sources):
    from sage.repl.preparse import preparse

    code = ast.parse("\n".join(["from sage.all import *", *map(preparse, sources)]))
    last, namespace = ast.Expression(code.body.pop().value), {}
    with redirect_stdout(io.StringIO()):
        exec(compile(code, "<figure>", "exec"), namespace)
    return eval(compile(last, "<figure>", "eval"), namespace)


def setup(app):
    app.add_lexer("sage-session", SessionLexer)
    app.add_directive("sage-figure", SageFigure)
    return {"parallel_read_safe": True}
