"""Each pruning rule is broken in a build of the search, and the checker must notice."""

import os
import re
import shlex
import subprocess

import pytest
from plain_checker import around, rank_below, saved
from toy_search import TESTS

from sage_gdelta import column_number, verify_proof
from sage_gdelta._base.arguments import KINDS
from sage_gdelta._base.signs import fold
from sage_gdelta._kernel.hyperclique_search import RULES

KERNEL = TESTS.parent / "sage_gdelta" / "_kernel"
G3, G4, S, H = (20, 3, "generic"), (16, 4, "generic"), (8, 3, "simple"), (8, 3, "any")
S4, H4 = (6, 4, "simple"), (6, 4, "any")
# The name of each GDELTA_FAULT in the kernel, and a question on which it shows.
FAULTS = {
    **dict.fromkeys(["primitive", "anchor", "orbits", "convexity"], H),
    # Peeling has no step, so it must not pass even where it is right.
    **dict.fromkeys(["convexity/s", "peeling"], S),
    **dict.fromkeys(["anchor/limit", "colouring", "colouring/pair"], G3),
    **dict.fromkeys(["cover", "cover/capacity", "cover/reject"], G3),
    **dict.fromkeys(["propagation", "probing", "thinning", "branches"], G4),
}
FAULTS_IN_VERSION_2 = {
    **dict.fromkeys(["hull", "hull/flats", "key", "key/content"], H4),
    **dict.fromkeys(["hull/needs", "triangles", "triangles/colour", "orbits"], H4),
    **dict.fromkeys(["triangles/s", "convexity/s", "key"], S4),
}


@pytest.fixture(scope="module")
def broken_search(tmp_path_factory):
    """Return a program with all faults, of which its environment names one."""
    program, source = tmp_path_factory.mktemp("broken") / "search", "native/proof_trees.cpp"
    compiler = [*shlex.split(os.environ.get("CXX", "c++")), "-std=c++17", "-I", KERNEL]
    subprocess.run([*compiler, TESTS / source, "-o", program], check=True)
    return program


def test_every_rule_has_a_fault():
    # The others serve only searches that write no proof.
    names = {*FAULTS, *FAULTS_IN_VERSION_2}
    assert set(RULES) - names == {"blockers", "slabs"}
    text = "".join(path.read_text() for path in KERNEL.glob("hyperclique_search/*pp"))
    assert set(re.findall(r'GDELTA_FAULT\("(.*?)"\)', text)) == names


@pytest.mark.parametrize(
    "name, version",
    [*((name, 1) for name in FAULTS), *((name, 2) for name in FAULTS_IN_VERSION_2)],
)
def test_the_checker_catches_a_fault(name, version, broken_search, tmp_path):
    delta, rank, kind = question = (FAULTS if version == 1 else FAULTS_IN_VERSION_2)[name]
    below, bounds = ([], []) if version == 1 else rank_below(*question)
    N = column_number(*question)
    columns = fold([tuple(map(int, column)) for column in N.matrix.columns()], kind)

    def proof(fault):
        arguments = delta, rank, KINDS.index(kind), len(columns), int(name.startswith("cover"))
        command = [broken_search, *map(str, [*arguments, version, *bounds])]
        trees = subprocess.check_output(command, env={**os.environ, "FAULT": fault})
        return saved(tmp_path / "proof.gz", around(trees, *question, columns, version, below))

    assert verify_proof(proof("none")) == N
    with pytest.raises(ValueError, match=r"step [BCDUWSVHFRKT]: "):
        verify_proof(proof(name))
