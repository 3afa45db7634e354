"""Build the manual, in a whole Sage, with ``sphinx-build -W sphinx_docs sphinx_docs/_build``."""

import sys
from pathlib import Path

from sphinx.ext.autodoc import cut_lines

import sage_gdelta

sys.path.insert(0, str(Path(__file__).parent / "_extensions"))

project = "sage_gdelta"
author = copyright = "The sage_gdelta developers"
release = sage_gdelta.__version__

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
    "sphinx_copybutton",
    "live_examples",
    "sage_sessions",
    "value_grids",
    "value_pages",
]
exclude_patterns = ["_build"]
default_role = "math"
highlight_language = "sage-session"
nitpicky = True
nitpick_ignore_regex = [("py:.*", r"(Import|OS|Runtime|Type|Value)Error")]

add_module_names = False
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"

notebook_pages = ["tutorial", "paper/*"]
# In a block with prompts, the button copies only the lines that have one.
copybutton_prompt_text = r"sage: |\.\.\.\.: ?|\$ "
copybutton_prompt_is_regexp = True
copybutton_copy_empty_lines = False

html_theme = "furo"
html_title = project
# "sage -t" would run stale copies of the sources.
html_copy_source = False
html_static_path = ["_static"]
html_css_files = ["manual.css"]
# The output of a live example may need MathJax on a page without formulas.
html_assets_policy = "always"
_NUMBERS = {2 * letter: rf"\mathbb{{{letter}}}" for letter in "NZQRC"}
mathjax3_config = {"tex": {"macros": {**_NUMBERS, "GF": [r"\mathbb{F}_{#1}", 1]}}}


def resolve_public_name(app, env, node, text):
    """Link a name such as ``sage_gdelta.g_delta`` to its entry, which is under its own module."""
    package, _, name = node["reftarget"].rpartition(".")
    if package != project or name not in sage_gdelta.__all__:
        return None
    target = f"{getattr(sage_gdelta, name).__module__}.{name}"
    python = env.get_domain("py")
    return python.resolve_xref(env, node["refdoc"], app.builder, "obj", target, node, text)


def hide_constructor(app, what, name, obj, options, signature, return_annotation):
    """Users receive instances of our classes, and never make them."""
    return ("", None) if what in ("class", "exception") else None


def setup(app):
    app.connect("autodoc-process-signature", hide_constructor)
    app.connect("missing-reference", resolve_public_name)
    # The first line of a module's docstring would repeat the heading above it.
    app.connect("autodoc-process-docstring", cut_lines(2, what=["module"]))
