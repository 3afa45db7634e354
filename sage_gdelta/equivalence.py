r"""
Equivalence of integer matrices

Two integer matrices are equivalent, `A \simeq B`, if `B = UAP` for a unimodular matrix `U` and a
signed permutation matrix `P`.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from ._adapters.matrices import integer_matrix
from ._base.arguments import one_of
from ._base.main_thread import require_main_thread
from ._base.matrices import from_columns, to_columns
from ._base.prompt_help import keyword_help
from ._base.sage_imports import ZZ, Matrix, matrix, sage_part
from ._base.user_warnings import warn_if_tall
from ._maths.canonical import Canonization, canonical_key, canonize
from ._maths.canonical.lattices import hermite_rows

__all__ = ["automorphism_group", "canonical_form", "is_equivalent"]

_GROUPS = "passagemath-groups"


def canonical_form(A: Any) -> Matrix:
    r"""
    Return the canonical form of ``A`` under `\simeq`.

    Two matrices have the same form exactly when unimodular row operations, and permuting and
    negating columns, turn one into the other. The form is the same on every machine and in every
    release, so it can be stored as a key.

    INPUT:

    - ``A`` -- an integer matrix of any shape and rank

    OUTPUT: an immutable matrix over `\ZZ` that is equivalent to ``A``. It is in Hermite normal
    form, columns that agreed up to sign are equal and adjacent, and zero columns come last.

    ALGORITHM:

    The order and the signs of the columns are determined by invariants of the row lattice. Where
    these leave a choice, every option is tried, up to the automorphisms found so far. See
    :doc:`/equivalence`.

    EXAMPLES::

        sage: from sage_gdelta import canonical_form
        sage: A = matrix([[1, 0, 1, 1], [0, 1, 1, 2]])
        sage: canonical_form(A)
        [ 1  0  1  1]
        [ 0  1  1 -1]
        sage: canonical_form([[0, -1, 1, 1], [1, -1, 2, 3]]) == canonical_form(A)
        True

    Forms are hashable, so a set of them counts classes::

        sage: from sage_gdelta import hermite_forms
        sage: len({canonical_form(H) for H in hermite_forms(12, 3, "none")})
        49
    """
    A = integer_matrix(A)
    warn_if_tall(A.dimensions())
    return from_columns(canonical_key(to_columns(A)), A.nrows())


@keyword_help
def is_equivalent(A: Any, B: Any, *, certificate: bool = False) -> Any:
    r"""
    Return whether `B = UAP` for a unimodular matrix `U` and a signed permutation matrix `P`.

    INPUT:

    - ``A``, ``B`` -- integer matrices; those of different shapes are not equivalent

    - ``certificate`` -- boolean (default: ``False``); whether to return `U` and `P` too

    OUTPUT: a boolean or, with a certificate, either ``(True, (U, P))`` or ``(False, None)``.
    The two matrices are immutable, and are verified before they are returned.

    EXAMPLES::

        sage: from sage_gdelta import is_equivalent
        sage: A = matrix([[1, 2], [0, 7]])
        sage: B = matrix([[1, 3], [0, 7]])
        sage: answer, (U, P) = is_equivalent(A, B, certificate=True)
        sage: answer, U * A * P == B
        (True, True)

    The same minors and the same rational row space are not enough::

        sage: is_equivalent(A, [[1, 1], [0, 7]], certificate=True)
        (False, None)
    """
    A, B = integer_matrix(A), integer_matrix(B, "B")
    warn_if_tall(A.dimensions(), B.dimensions())
    if A.dimensions() != B.dimensions():
        return (False, None) if certificate else False
    if not certificate:
        return canonical_key(to_columns(A)) == canonical_key(to_columns(B))
    first, second = canonize(to_columns(A)), canonize(to_columns(B))
    if first.columns != second.columns:
        return False, None
    return True, _certificate(A, B, first.order, second.order)


@keyword_help
def automorphism_group(A: Any, *, action: str = "columns") -> Any:
    r"""
    Return the group of the equivalences of ``A`` with itself, `UAP = A`.

    INPUT:

    - ``A`` -- an integer matrix

    - ``action`` -- which group to return:

      - ``"columns"`` (default) -- the signed permutations `P`, as a permutation group on
        `\pm 1, \ldots, \pm n`. Here `j` stands for the `j`-th column, counted from 1, and `-j`
        for its negative.

      - ``"rows"`` -- the unimodular matrices `U`, as a matrix group over `\ZZ`. The rows of
        ``A`` must be independent, and there must be at least one.

    The two groups are isomorphic if the columns are non-zero and distinct up to sign. Otherwise
    the first also permutes the repeated columns, and negates the zero ones.

    This needs Sage's groups and GAP (the distribution ``passagemath-groups``).

    EXAMPLES:

    The symmetries of a hexagon::

        sage: from sage_gdelta import automorphism_group
        sage: G = automorphism_group([[1, 0, 1], [0, 1, 1]])
        sage: G.is_isomorphic(DihedralGroup(6))
        True
        sage: sorted(G.orbit(1))
        [-3, -2, -1, 1, 2, 3]

    A matrix for `h` contains the zero column and the negative of each column. So the default group
    also has elements that swap the columns `v` and `-v` and negate both, which moves no point::

        sage: from sage_gdelta import constructions
        sage: A = constructions.best(1, 2, "h"); A
        [ 0  1  0  1 -1  0 -1]
        [ 0  0  1 -1  0 -1  1]
        sage: automorphism_group(A).order()
        192

    For the symmetries of the set of columns, let the group act on the rows, or keep one column of
    each pair `\pm v`::

        sage: automorphism_group(A, action="rows").order()
        12
        sage: half = [v for v in A.columns() if v > -v]
        sage: automorphism_group(column_matrix(half)).order()
        12
    """
    require_main_thread("automorphism_group")
    A = integer_matrix(A)
    one_of(action, "action", ("columns", "rows"))
    if action == "rows" and not 0 < len(hermite_rows(to_columns(A))) == A.nrows():
        raise ValueError("action='rows' needs A to have independent rows, and at least one")
    warn_if_tall(A.dimensions())
    canonization = canonize(to_columns(A))
    labels = list(range(1, A.ncols() + 1))
    if action == "rows":
        group = sage_part("sage.groups.matrix_gps.finitely_generated", "MatrixGroup", _GROUPS)
        moves = _point_moves(canonization)
        return group([_certificate(A, A, labels, [move[j] for j in labels])[0] for move in moves])
    group = sage_part("sage.groups.perm_gps.permgroup", "PermutationGroup", _GROUPS)
    domain = labels + [-j for j in labels]
    moves = [*_point_moves(canonization), *_moves_among_copies(canonization)]
    return group([_cycles(move) for move in moves], domain=[ZZ(j) for j in domain])


def _point_moves(canonization: Canonization) -> list[dict[int, int]]:
    """Return the automorphisms of the points, as maps of the signed columns."""
    copies = canonization.copies
    return [
        {j: j for j in canonization.zeros}
        | {j: k for p, q in enumerate(images) for j, k in zip(copies[p], copies[q])}
        for images in canonization.automorphisms
    ]


def _moves_among_copies(canonization: Canonization) -> Iterator[dict[int, int]]:
    """Yield generators of the signed permutations that leave the matrix as it is."""
    for j in canonization.zeros[:1]:
        yield {j: -j, -j: j}
    for same in (canonization.zeros, *canonization.copies[::2]):
        for length in sorted({2, len(same)}) if len(same) > 1 else ():
            cycle = same[:length]
            yield {s * j: s * k for j, k in zip(cycle, cycle[1:] + cycle[:1]) for s in (1, -1)}


def _cycles(move: dict[int, int]) -> list[tuple[int, ...]]:
    left = {j: k for j, k in move.items() if j != k}
    cycles = []
    while left:
        cycle = [next(iter(left))]
        while (image := left.pop(cycle[-1])) != cycle[0]:
            cycle.append(image)
        cycles.append(tuple(cycle))
    return cycles


def _certificate(
    A: Matrix, B: Matrix, sources: Sequence[int], targets: Sequence[int]
) -> tuple[Matrix, Matrix]:
    """Return U and P with U A P = B, where P maps the signed columns as given."""
    P = matrix(ZZ, A.ncols(), A.ncols())
    for j, k in zip(sources, targets):
        P[abs(j) - 1, abs(k) - 1] = 1 if j * k > 0 else -1
    moved = A * P
    U = (_hermite_transformation(B).inverse() * _hermite_transformation(moved)).change_ring(ZZ)
    is_permutation = sorted(map(abs, sources)) == sorted(map(abs, targets))
    if not (is_permutation and abs(U.det()) == 1 and U * moved == B):
        raise RuntimeError("an equivalence failed its check; please report this bug")
    U.set_immutable()
    P.set_immutable()
    return U, P


def _hermite_transformation(A: Matrix) -> Matrix:
    """Return a unimodular matrix that takes ``A`` to its Hermite form."""
    m, n = A.dimensions()
    rows = hermite_rows(to_columns(A.augment(matrix(ZZ, m, m, 1)).transpose()))
    return matrix(ZZ, m, m, [x for row in rows for x in row[n:]])
