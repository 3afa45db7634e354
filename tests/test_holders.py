"""The objects that may stand for a matrix or for points, and the errors for all others."""

import pytest

from sage_gdelta import (
    canonical_form,
    codes,
    geometry,
    is_totally_delta_modular,
    modularity,
    read_matrices,
    total_modularity,
    write_matrices,
)
from sage_gdelta._adapters.matrices import rational_matrix
from sage_gdelta._base.sage_imports import QQ, ZZ, matrix

sage = pytest.importorskip("sage.all")
numpy = pytest.importorskip("numpy")
sparse = pytest.importorskip("scipy.sparse")

ARRAY = numpy.array([[2, 0, 2, 4], [0, 3, 3, -3]])
A = matrix(ZZ, ARRAY.tolist())
TRIANGLE = [(0, 0), (3, 0), (0, 2)]


def program(rows, solver=None):
    result = sage.MixedIntegerLinearProgram(solver=solver)
    x = result.new_variable(integer=solver not in ("InteractiveLP", "CVXOPT"), nonnegative=True)
    variables = [x[j] for j in range(len(rows[0]))]
    for row in rows:
        result.add_constraint(result.sum(a * v for a, v in zip(row, variables)) <= 7)
    result.set_objective(5 * x[0])
    return result


@pytest.mark.parametrize("dtype", ["int8", "int64", "float32", "float64", "longdouble"])
@pytest.mark.parametrize(
    "form", ["csr_matrix", "csc_array", "coo_array", "dok_matrix", "lil_array"]
)
def test_scipy_matrices(form, dtype):
    assert rational_matrix(getattr(sparse, form)(ARRAY.astype(dtype))) == A


def test_repeated_positions_add_up_without_overflow():
    entries = numpy.array([100, 100], dtype="int8")
    assert modularity(sparse.coo_matrix((entries, ([0, 0], [1, 1])), shape=(1, 2))) == 200


@pytest.mark.parametrize(
    "entry", [0.5, 2.0**53, -(2.0**53) - 2, numpy.float32(2**24), numpy.nan, numpy.inf, 1j]
)
def test_a_floating_point_entry_is_never_rounded(entry):
    complaint = "row 0 and column 0 of A is not an integer or may have been"
    with pytest.raises(ValueError, match=complaint):
        modularity(sparse.csr_matrix(numpy.array([[entry]])))


def test_a_huge_sparse_matrix_is_never_filled():
    assert modularity(sparse.identity(20_000, dtype=int)) == 1
    for shape in [(10**6, 10**6), (1, 10**9)]:
        with pytest.raises(ValueError, match="limit"):
            rational_matrix(sparse.coo_matrix(shape))


@pytest.mark.parametrize("solver", [None, "GLPK", "PPL", "InteractiveLP", "CVXOPT"])
def test_programs(solver):
    rows = [[*row, 0] for row in A.rows()]
    assert rational_matrix(program(rows, solver)) == matrix(rows)


def test_fractions_in_a_program():
    rows = [[QQ(1) / 3, 1], [0, 2]]
    assert modularity(program(rows, "PPL")) == QQ(2) / 3
    with pytest.raises(ValueError, match="solver='PPL'"):
        modularity(program(rows, "GLPK"))


U24 = matrix([[1, 1, 1, 0], [1, -1, 0, 1]])
K4 = sage.graphs.CompleteGraph(4)
REGULAR_MATROIDS = {
    "R10": lambda: sage.matroids.catalog.R10(),
    "scaled": lambda: sage.Matroid(matrix([[2, 0, 6, 0], [0, QQ(1) / 3, 5, 0]])),
    "over ZZ": lambda: sage.Matroid(matrix([[1, 0, 2], [0, 1, 3]]), ring=ZZ),
    "redundant row": lambda: sage.Matroid(3 * K4.incidence_matrix(oriented=True)),
    "graphic": lambda: sage.Matroid(K4),
    "binary": lambda: sage.matroids.catalog.R10().binary_matroid(),
    "GF(4)": lambda: sage.Matroid(K4.incidence_matrix().change_ring(sage.GF(4))),
    "GF(7)": lambda: sage.Matroid(matrix(sage.GF(7), [[2, 0, 3], [0, 3, 5]])),
    "bases": lambda: sage.Matroid(bases=sage.matroids.Wheel(4).bases()),
    "uniform": lambda: sage.matroids.Uniform(2, 3),
    "rank 0": lambda: sage.matroids.Uniform(0, 2),
}
OTHER_MATROIDS = {
    "U24": lambda: sage.Matroid(U24),
    "U24 with a deletion": lambda: sage.Matroid(U24.augment(matrix([[5], [4]]))).delete([0]),
    "U24 with unimodular signs": lambda: sage.Matroid(matrix([[1, 0, 1, 1], [0, 1, 1, 2]])),
    "over ZZ": lambda: sage.Matroid(U24[:, ::-1], ring=ZZ),
    "uniform": lambda: sage.matroids.Uniform(2, 4),
    "Fano": lambda: sage.matroids.catalog.Fano(),
    "non-Fano": lambda: sage.matroids.catalog.NonFano(),
    "Vamos": lambda: sage.matroids.catalog.Vamos(),
}


@pytest.mark.parametrize("name", REGULAR_MATROIDS)
def test_a_regular_matroid_is_totally_unimodular_in_every_representation(name):
    M = REGULAR_MATROIDS[name]()
    for N in [M, M.dual(), M.delete([min(M.groundset())])]:
        elements = N.groundset_list() if hasattr(N, "groundset_list") else sorted(N.groundset())
        if hasattr(N, "regular_matroid"):
            elements = N.regular_matroid().groundset_list()
        assert sage.Matroid(groundset=elements, matrix=rational_matrix(N)).equals(N)
        assert (modularity(N), total_modularity(N)) == (1, 1)


@pytest.mark.parametrize("name", OTHER_MATROIDS)
def test_any_other_matroid_is_refused(name):
    M = OTHER_MATROIDS[name]()
    for N in [M, M.dual()]:
        with pytest.raises(ValueError, match=r"not regular.*pass the integer matrix"):
            is_totally_delta_modular(N, 1)


def test_a_totally_unimodular_representation_is_kept():
    T = matrix([[1, 0, -1, 1, 0], [0, 1, 1, 0, -1]])
    M = sage.Matroid(T)
    M.rank([3, 4])  # Sage pivots to another basis.
    assert rational_matrix(M) == T


def test_a_large_matroid_without_a_representation_is_refused_at_once():
    with pytest.raises(ValueError, match="subsets of size 20 exceed the limit"):
        modularity(sage.matroids.Uniform(20, 40))


def test_a_matroid_is_no_set_of_points():
    with pytest.raises(TypeError, match="does not determine the signs"):
        geometry.lattice_width(sage.Matroid(K4))


def test_other_functions_take_them_too(tmp_path):
    for held in [sparse.csr_matrix(ARRAY), program(A.rows())]:
        assert canonical_form(held) == canonical_form(A)
        assert codes.check_ball_bound(held) == codes.check_ball_bound(A)
        assert geometry.lattice_width(held) == geometry.lattice_width(A)
        for matrices, count in [(held, 1), ([held, held], 2)]:
            write_matrices(tmp_path / "A.txt", matrices)
            assert read_matrices(tmp_path / "A.txt") == [A] * count


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("polytope", [sage.Polyhedron, sage.LatticePolytope])
def test_a_polytope_stands_for_its_vertices(polytope):
    P = polytope([*TRIANGLE, (1, 1)])
    assert geometry.lattice_width(P) == (2, sage.vector([0, 1]))
    assert geometry.width(P, (1, -1)) == 5
    assert geometry.simplex_volume(P) == 6
    assert geometry.is_in_general_position(P)
    assert {height: layer.ncols() for height, layer in geometry.slices(P).items()} == {0: 2, 2: 1}
    assert geometry.lattice_width(polytope([(0, 0, 0), (1, 2, 3)]))[0] == 0


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"vertices": TRIANGLE, "rays": [(1, 0)]}, "bounded"),
        ({"vertices": [(0, 0), (QQ(1) / 2, 0), (0, 1)]}, "integral_points"),
        ({"ambient_dim": 2}, "empty"),
        ({"vertices": [(0.0, 0.5), (1, 0), (0, 2)]}, "over ZZ or QQ"),
    ],
)
def test_polyhedra_that_are_no_lattice_polytopes(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        geometry.lattice_width(sage.Polyhedron(**options))


@pytest.mark.parametrize(
    ("make", "advice"),
    [
        (lambda: sage.graphs.Grid2dGraph(2, 2), "A.incidence_matrix()"),
        (lambda: sage.Cone([(2, 0), (1, 3)]), "A.rays().column_matrix()"),
        (lambda: sage.span(A), "A.basis_matrix()"),
        (lambda: sage.IncidenceStructure([[0, 1], [1, 2]]), "A.incidence_matrix()"),
        (lambda: sage.hyperplane_arrangements.braid(3), "column_matrix([h.normal() for h in A])"),
        (lambda: sage.Polyhedron(TRIANGLE), "A.vertices_matrix()"),
        (lambda: sage.LatticePolytope(TRIANGLE), "A.vertices().column_matrix()"),
        (lambda: A.change_ring(sage.RDF), "A.change_ring(ZZ)"),
        (lambda: [A], "A[0]"),
    ],
)
def test_following_the_advice_gives_a_matrix(make, advice):
    with pytest.raises(TypeError) as caught:
        modularity(make())
    assert advice in str(caught.value)
    assert modularity(eval(advice, {**vars(sage), "A": make()})) >= 1


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("A.txt", "read_matrices"),
        ([1, 2], "a list of rows such as"),
        ({(0, 0): 1}, "a list of rows such as"),
        (None, "MixedIntegerLinearProgram"),
    ],
    ids=range(4),
)
def test_anything_else_is_told_what_to_pass(value, words):
    with pytest.raises(TypeError, match=words):
        modularity(value)
