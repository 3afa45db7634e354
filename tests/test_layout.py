"""The rules of sphinx_docs/architecture.rst, and that no text names what has moved away."""

import ast
import pkgutil
import re
import subprocess
import sys
import sysconfig
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import pytest
from public_interface import modules_in_the_reference

import sage_gdelta

ROOT = Path(__file__).parents[1]
PACKAGE, MANUAL = ROOT / "sage_gdelta", ROOT / "sphinx_docs"
SOURCES = sorted(path for end in ("py", "pyi", "pyx") for path in PACKAGE.rglob(f"*.{end}"))


def read(path):
    return path.read_text(encoding="utf-8")


def part_of(path):
    """Return the module or folder directly below the package."""
    return path.relative_to(PACKAGE).with_suffix("").parts[0]


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def layers_in_the_diagram():
    depth, layers = 0, {}
    for line in re.findall(r"[│▼]  (.*)", read(MANUAL / "architecture.rst")):
        depth += not line.startswith(" ")
        names = line.strip().split("   ")[0].split()
        layers.update({name.rstrip("/"): depth for name in names})
    return layers


def imports_in(path):
    """Yield the full name of all that the file imports, also inside functions."""
    text, package = read(path), ".".join(path.relative_to(ROOT).parts[:-1])
    if path.suffix == ".pyx":
        for name in re.findall(r"^\s*(?:from|c?import) ([\w.]+)", text, re.MULTILINE):
            yield resolve_name(name, package)
        return
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_the_reference_has_exactly_the_public_names():
    documented = []
    for module in map(import_module, modules_in_the_reference()):
        name = module.__name__.rpartition(".")[2]
        documented += [name] if name in dir(sage_gdelta) else module.__all__
    assert sorted(documented) == sorted(dir(sage_gdelta))


@pytest.mark.parametrize("name", sage_gdelta._CATALOGUES)
def test_a_catalogue_completes_only_its_public_names(name):
    catalogue = import_module(f"sage_gdelta.{name}")
    assert dir(catalogue) == sorted(catalogue.__all__)


def test_a_module_without_an_underscore_is_in_the_reference():
    public = {module_of(path) for path in SOURCES if not part_of(path).startswith("_")}
    assert sorted(public) == modules_in_the_reference()


@pytest.mark.parametrize("name", modules_in_the_reference())
def test_a_name_without_an_underscore_is_in_the_reference(name):
    module, defined = import_module(name), set()
    for node in ast.parse(read(Path(module.__file__))).body:
        if isinstance(node, (ast.FunctionDef, ast.ClassDef)):
            defined.add(node.name)
        else:
            names = (each for each in ast.walk(node) if isinstance(each, ast.Name))
            defined.update(each.id for each in names if isinstance(each.ctx, ast.Store))
    assert {each for each in defined if not each.startswith("_")} == set(module.__all__)


def test_imports_point_down():
    # The package's own __init__ is imported before all else, so it lies at the bottom.
    layers = layers_in_the_diagram()
    layers["__init__"] = layers["_base"]
    assert set(layers) == set(map(part_of, SOURCES))
    edges = [
        (path, name.split(".")[1])
        for path in SOURCES
        for name in imports_in(path)
        if name.startswith("sage_gdelta.")
    ]
    assert (PACKAGE / "plots.py", "tables") in edges
    assert [(path, part) for path, part in edges if layers[part] < layers[part_of(path)]] == []


def test_sage_has_one_door():
    doors = {path for path in SOURCES for name in imports_in(path) if name.split(".")[0] == "sage"}
    assert doors == {PACKAGE / "_base" / "sage_imports.py"}


def test_the_search_and_the_kernel_need_no_sage():
    paths = [path for path in SOURCES if part_of(path) in ("_search", "_kernel")]
    # These include the imports inside functions, which loading the modules would miss.
    names = {name for path in paths for name in imports_in(path) if "._base." in name}
    modules = {*map(module_of, paths), *(".".join(name.split(".")[:3]) for name in names)}
    code = f"import sys, {', '.join(modules)}; sys.exit('sage' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def texts():
    """Yield the files that can name a module or a path in a string, where no import checks it."""
    folders = ("sage_gdelta", "tests", "benchmarks", "doctests", "sphinx_docs")
    for pattern in ("*.py", "*.pyx", "*pp", "*.rst"):
        yield from (path for folder in folders for path in (ROOT / folder).rglob(pattern))
    yield from filter(Path.is_file, (ROOT / "scripts").iterdir())
    names = ("README.md", "pyproject.toml", "setup.py", "MANIFEST.in", ".clang-format-ignore")
    yield from ROOT.glob(".github/workflows/*")
    yield from (ROOT / name for name in names)


def test_every_module_that_is_named_exists():
    names = {name for path in texts() for name in re.findall(r"sage_gdelta(?:\.\w+)+", read(path))}
    assert len(names) > 50
    for name in sorted(names):
        pkgutil.resolve_name(name)


def test_every_path_that_is_named_exists():
    folders = "sage_gdelta|sphinx_docs|tests|scripts|benchmarks|_[a-z][a-z_]+"
    pattern = rf"(?<![\w/])(?:{folders})/[\w./*-]*(?<!\.)"
    named = {name.rstrip("/") for path in texts() for name in re.findall(pattern, read(path))}
    named -= {"sphinx_docs/_build", "tests/data/release_COMMIT"}
    assert len(named) > 50
    assert [name for name in named if not any([*ROOT.glob(name), *PACKAGE.glob(name)])] == []


def test_the_citation_and_the_changelog_have_the_version():
    assert f"\nversion: {sage_gdelta.__version__}\n" in read(ROOT / "CITATION.cff")
    assert f"\n## {sage_gdelta.__version__}\n" in read(ROOT / "CHANGELOG.md")


@pytest.mark.slow
@pytest.mark.parametrize("header", sorted(PACKAGE.rglob("*.hpp")), ids=lambda path: path.name)
def test_a_header_stands_alone(header):
    flags = "-std=c++17", "-fsyntax-only", "-w", "-I", sysconfig.get_path("include")
    subprocess.run(["c++", *flags, "-x", "c++", header], check=True)


def test_no_example_in_the_manual_imports_an_internal_module():
    pages = [*MANUAL.rglob("*.rst"), *(ROOT / "doctests").glob("*.rst")]
    assert [page for page in pages if re.search(r"sage: .*sage_gdelta\._", read(page))] == []
