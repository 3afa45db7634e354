"""Objects that hold a matrix or points, such as sparse arrays, matroids and polytopes."""

import math
import numbers
import sys
from collections.abc import Iterable
from typing import Any

from .._base.sage_imports import QQ, ZZ, Integer, Matrix, matrix
from .matroids import find_regular_representation

# Even an empty row of a sparse matrix takes memory.
_LONGEST_SIDE = 10**8

_CLASSES = {
    "column number": "sage_gdelta._base.proven_ranges:ColumnRange",
    "cone": "sage.geometry.cone:ConvexRationalPolyhedralCone",
    "free module": "sage.modules.free_module:FreeModule_generic",
    "graph": "sage.graphs.generic_graph:GenericGraph",
    "hyperplane arrangement": (
        "sage.geometry.hyperplane_arrangement.arrangement:HyperplaneArrangementElement"
    ),
    "lattice polytope": "sage.geometry.lattice_polytope:LatticePolytopeClass",
    "matroid": "sage.matroids.matroid:Matroid",
    "polyhedron": "sage.geometry.polyhedron.base:Polyhedron_base",
    "program": "sage.numerical.mip:MixedIntegerLinearProgram",
    "set system": "sage.combinat.designs.incidence_structures:IncidenceStructure",
    "sparse array": "scipy.sparse:sparray",
    "sparse matrix": "scipy.sparse:spmatrix",
    "table": "pandas:DataFrame",
}
_ADVICE = {
    "cone": "{0}.rays().column_matrix(), whose columns are primitive",
    "free module": "{0}.basis_matrix()",
    "graph": "{0}.incidence_matrix() or {0}.adjacency_matrix()",
    "hyperplane arrangement": "column_matrix([h.normal() for h in {0}])",
    "lattice polytope": "{0}.vertices().column_matrix() or {0}.facet_normals().column_matrix()",
    "polyhedron": (
        "{0}.vertices_matrix(), or the original matrix of the inequalities, since Sage rescales "
        "them and drops redundant ones"
    ),
    "set system": "{0}.incidence_matrix()",
    "table": "{0}.to_numpy()",
}


def kind_of_holder(value: Any) -> str | None:
    for kind, path in _CLASSES.items():
        module, name = path.split(":")
        # Whoever has such an object has imported its module.
        if isinstance(value, getattr(sys.modules.get(module), name, ())):
            return kind
    return None


def held_matrix(A: Any, name: str) -> Matrix | None:
    """Return the matrix of such an object, or raise if there is none or a choice of several."""
    kind = kind_of_holder(A)
    if kind == "column number":
        return A.matrix
    if kind in ("sparse array", "sparse matrix"):
        if A.ndim != 2:
            raise TypeError(f"{name} must have two axes, not {A.ndim}")
        entries = A.tocoo()
        stored = zip(entries.row.tolist(), entries.col.tolist(), entries.data)
        return _filled(A.shape, stored, name, "pass a Sage matrix over QQ")
    if kind == "program":
        rows = [zip(*terms) for _, terms, _ in A.constraints()]
        triples = ((i, j, entry) for i, row in enumerate(rows) for j, entry in row)
        shape = len(rows), A.number_of_variables()
        return _filled(shape, triples, name, "build the program with solver='PPL', which is exact")
    if kind == "matroid":
        return find_regular_representation(A, name)
    if kind is not None:
        raise TypeError(f"{name} must be a matrix, not a {kind}; pass {_ADVICE[kind].format(name)}")
    return None


def held_points(S: Any, name: str) -> Matrix | None:
    """Return the vertices of a polytope as columns, or None for any other object."""
    kind = kind_of_holder(S)
    if kind == "matroid":
        raise TypeError(
            f"{name} must be a set of points, but a matroid does not determine the signs of its "
            "columns; pass the integer matrix itself"
        )
    if kind == "lattice polytope":
        return S.vertices().column_matrix()
    if kind != "polyhedron":
        return None
    if S.base_ring() not in (ZZ, QQ):
        raise TypeError(f"{name} must be a polyhedron over ZZ or QQ, not over {S.base_ring()}")
    if not S.is_compact():
        raise ValueError(f"{name} must be bounded, but has a ray or a line")
    vertices = matrix(QQ, S.n_vertices(), S.ambient_dim(), S.vertices_list()).transpose()
    if vertices.denominator() != 1:
        raise ValueError(
            f"{name} has a vertex that is not integral; for its lattice points, "
            f"pass {name}.integral_points()"
        )
    return vertices.change_ring(ZZ)


def _filled(
    shape: tuple[int, int], triples: Iterable[tuple[int, int, Any]], name: str, advice: str
) -> Matrix:
    """Entries at one place add up, as they do in SciPy."""
    if max(shape) > _LONGEST_SIDE:
        raise ValueError(
            f"{name} is {shape[0]} x {shape[1]}, but a side has the limit of {_LONGEST_SIDE}"
        )
    entries: dict[tuple[int, int], Any] = {}
    for i, j, entry in triples:
        exact = _exact(entry)
        if exact is None:
            raise ValueError(
                f"the entry {entry} in row {i} and column {j} of {name} is not an integer or may "
                f"have been rounded; scale the row to small integers, or {advice}"
            )
        entries[i, j] = entries.get((i, j), 0) + exact
    ring = ZZ if all(entry.denominator() == 1 for entry in entries.values()) else QQ
    return matrix(ring, *map(int, shape), entries, sparse=True)


def _exact(entry: Any) -> Any:
    if isinstance(entry, (Integer, type(QQ(0)))):
        return entry
    number = entry.item() if hasattr(entry, "item") else entry
    if isinstance(number, numbers.Integral):
        return Integer(int(number))
    if not isinstance(number, numbers.Real) or not math.isfinite(number):
        return None
    # The sum is in the entry's own precision: it tells whether that holds the neighbours too.
    whole, size, one = int(entry), abs(entry), entry**0
    return Integer(whole) if number == whole and (size + one) - size == one else None
