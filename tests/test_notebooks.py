"""The notebooks that the manual offers hold its examples, and run in Sage's kernel."""

import re

import nbformat
import pytest
from nbclient import NotebookClient
from toy_search import TESTS

PAGES = [
    TESTS.parent / "sphinx_docs" / "tutorial.rst",
    *sorted(TESTS.parent.glob("doctests/*.rst")),
]


@pytest.fixture
def notebook(manual, page):
    return nbformat.read(manual / "notebooks" / f"{page.stem}.ipynb", as_version=4)


def text_of(notebook, cell_type):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == cell_type)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_notebook_has_the_inputs_and_the_text_of_its_page(notebook, page):
    source = page.read_text(encoding="utf-8")
    inputs = re.findall(r"^ +(?:sage|\.\.\.\.): (.*?)(?: +# random)?$", source, re.MULTILINE)
    assert text_of(notebook, "code").splitlines() == inputs
    text = text_of(notebook, "markdown")
    assert re.findall(r"^#+ (.*)", text, re.MULTILINE) == [
        title.replace("`", "$") for title in re.findall(r"^(.+)\n[=^~-]{4,}$", source, re.MULTILINE)
    ]
    # Jupyter knows neither the manual's markup nor its macros.
    assert re.findall(r":func:|:doc:|::|``|\\ZZ|\\QQ|\\GF", text) == []


@pytest.mark.usefixtures("ctrl_c_restored")
@pytest.mark.parametrize(
    ("page", "skip"),
    [
        pytest.param(PAGES[0], "skip-execution", id="quick"),
        *(pytest.param(page, "", id=page.stem, marks=pytest.mark.slow) for page in PAGES),
    ],
)
def test_a_notebook_runs_with_nothing_in_red(notebook, page, skip, tmp_path):
    NotebookClient(notebook, timeout=1200, skip_cells_with_tag=skip).execute(cwd=str(tmp_path))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    in_red = [output.text for output in outputs if output.get("name") == "stderr"]
    assert [text for text in in_red if "more rows than columns" not in text] == []
    source = page.read_text(encoding="utf-8")
    assert sum(output.output_type == "error" for output in outputs) == source.count("Traceback (")
    pictures = sum("image/png" in output.get("data", ()) for output in outputs)
    assert pictures == source.count("Graphics object consisting")
