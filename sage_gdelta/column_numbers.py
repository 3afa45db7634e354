r"""
The column numbers `g`, `s` and `h`

An integer matrix of rank `r` is `\Delta`-modular if its largest absolute minor of size `r` equals
`\Delta`. The column numbers say how many distinct columns it can have:

======================== ============== ==========================================
kind                     number         columns
======================== ============== ==========================================
``"generic"`` or ``"g"`` `g(\Delta, r)` every `r` of them are independent
``"simple"`` or ``"s"``  `s(\Delta, r)` none is zero, and no two are parallel
``"any"`` or ``"h"``     `h(\Delta, r)` no condition; zero, `v` and `-v` all count
======================== ============== ==========================================
"""

import os
from typing import Any, BinaryIO

from ._adapters.matrices import integer_matrix
from ._base.arguments import ALGORITHMS, one_of, parameters
from ._base.columns import Columns
from ._base.matrices import to_columns
from ._base.prompt_help import keyword_help
from ._base.sage_imports import Integer
from ._base.signs import fold
from ._maths.examination import examined
from ._maths.verification import InvalidMatrixError, verify
from ._search.options import Options
from ._search.plain_data import WHOLE
from ._search.problem import Largest
from ._solving.algorithm_1_driver import narrow_by_algorithm_1
from ._solving.bracket import Bracket
from ._solving.compiled import CompiledSearch
from ._solving.default import narrow_by_default
from ._solving.driver import Driver
from .results import ColumnNumber

__all__ = ["column_number", "g_delta", "h_delta", "s_delta"]


@keyword_help
def column_number(
    delta: int,
    r: int,
    kind: str = "generic",
    *,
    algorithm: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
    proof_file: str | os.PathLike[str] | BinaryIO | None = None,
    proof_part: tuple[int, int] | None = None,
    start: Any = None,
) -> ColumnNumber:
    r"""
    Return the largest number of columns of a `\Delta`-modular matrix of rank `r`, with a matrix
    that attains it and the :term:`reason` why no matrix has more.

    INPUT:

    - ``delta``, ``r`` -- positive integers

    - ``kind`` -- ``"generic"`` (default), ``"simple"`` or ``"any"``; or ``"g"``, ``"s"`` or ``"h"``

    - ``algorithm`` -- one of the following. Rank 1 follows from the definitions, without a search.

      - ``None`` (default) -- stops as soon as a matrix attains a proven upper bound. In rank 2 it
        runs Cliquer, as the paper does, for `\Delta \leq 32`, where Cliquer takes some
        milliseconds. For larger `\Delta` it runs the much faster
        :doc:`search for rank 2 </rank_two>`. From rank 3 on it runs the
        :doc:`hyperclique search </hyperclique_search>`. For `g` it first tries
        :doc:`duality </duality>`, and for `s` and `h` it uses
        :doc:`induction on the rank </induction>`.
      - ``"hyperclique"`` -- the hyperclique search in rank `r` itself, with no shortcut through a
        bound or duality. For `s` and `h` it still computes the value in rank `r - 1`.
      - ``"cliquer"`` -- in rank 2 only: Sage's Cliquer on the graph of each :term:`Hermite class`
      - ``"paper"`` -- Algorithm 1 as printed in the paper; slow, and independent of the hyperclique
        search

    - ``threads`` -- (default: the cores that this process may use) the maximum number of threads

    - ``time_limit`` -- (default: none) the number of seconds after which to return a proven
      :term:`range`. Building and verifying a matrix of a million entries can take longer than a
      short limit.

    - ``progress`` -- whether to show a progress bar; by default one appears in an interactive
      session after two seconds

    - ``checkpoint`` -- the path of a file in which the search is saved, and from which it resumes

    - ``client`` -- a ``dask.distributed.Client`` whose workers run the search

    - ``proof_file`` -- a path or a binary stream, to which a :term:`proof file` for the result is
      written. :func:`~sage_gdelta.proofs.verify_proof` checks it; see :doc:`/proofs`.

    - ``proof_part`` -- a pair ``(i, m)``, to split the proof file into `m` parts and run only the
      search for part `i`. The result is then a range whose upper end comes from a theorem, and
      whose reason (the attribute ``proof``) says whether the part is finished.

    - ``start`` -- a `\Delta`-modular matrix of the given rank and kind; the result has at least as
      many columns. The matrix is verified first. For `h`, the zero column and the negative of each
      column are added to it.

    ``"cliquer"`` and ``"paper"`` run on one thread, show no progress bar, and accept no checkpoint,
    client or proof file.

    OUTPUT: a :class:`~sage_gdelta.results.ColumnNumber`, whose matrix has been verified exactly by
    code that is independent of the search. Without ``time_limit`` and ``proof_part``, the result is
    exact. Ctrl-C raises a ``KeyboardInterrupt`` whose attribute ``result`` is the range proven so
    far, with its matrix.

    If the search would exceed a size limit, a ``ValueError`` names that limit. With a time limit a
    range is returned instead, provided that its matrix has at most `10^7` entries. The reason of
    that range names the size limit. For a huge `\Delta` the lower end of the range may be less than
    :func:`.bounds.lower`; see :doc:`/limits`.

    EXAMPLES::

        sage: from sage_gdelta import column_number, is_generic, modularity
        sage: N = column_number(9, 3); N
        g(9, 3) = 12
        sage: N.matrix.dimensions(), is_generic(N.matrix), modularity(N.matrix)
        ((3, 12), True, 9)
        sage: column_number(4, 3, "any")
        h(4, 3) = 33
        sage: column_number(4, 3, "simple", algorithm="paper")
        s(4, 3) = 13

    By duality, a search in a low rank can determine a value in a high rank::

        sage: N = column_number(16, 9); N
        g(16, 9) = 12
        sage: print(N.proof)
        The dual of a generic 16-modular matrix of rank 9 with 13 columns would be one of rank 4
        with 13 columns. An exhaustive hyperclique search over 250 Hermite classes found none.

    If the exact value is out of reach, a time limit gives a range and the best matrix found::

        sage: N = column_number(90, 4, time_limit=0.2); N  # random
        15 <= g(90, 4) <= 80
        sage: N.is_exact, N.matrix.ncols() == N.lower
        (False, True)

    A later run can begin with that matrix, or with one of your own::

        sage: column_number(90, 4, start=N.matrix, time_limit=0).lower == N.lower
        True
        sage: column_number(2, 2, start=[[1, 0, 1, 1], [0, 1, 1, 3]])
        Traceback (most recent call last):
        ...
        ValueError: the minor of start on the columns (0, 3) is ±3, above delta = 2

    TESTS::

        sage: column_number(5, 3, algorithm="cliquer")
        Traceback (most recent call last):
        ...
        ValueError: algorithm 'cliquer' needs r = 2, not r = 3
        sage: column_number(5, 40, "any")
        Traceback (most recent call last):
        ...
        ValueError: h(5, 40) needs too large a search: ...
    """
    delta, r, kind = question = parameters(delta, r, kind)
    _check_algorithm(algorithm, r, checkpoint=checkpoint, client=client, proof_file=proof_file)
    options = Options(threads, time_limit, progress, checkpoint, client, proof_file, proof_part)
    driver = Driver(question, options)
    bracket = Bracket(delta, r, kind, is_part=options.proof_part not in (None, WHOLE))
    if start is not None:
        with driver.clock_stopped():
            bracket.offer(fold(_checked_start(start, *question), kind))
    search = CompiledSearch(bracket, driver)
    with driver.reaching(bracket.result):
        if algorithm is None or r == 1:
            narrow_by_default(search)
        elif algorithm == "hyperclique":
            search.narrow(Largest, stop_at_bound=False)
        else:
            narrow_by_algorithm_1(bracket, algorithm, driver.seconds_left())
        search.conclude_proof()
    return bracket.result()


def g_delta(delta: int, r: int, **options: Any) -> Integer:
    r"""
    Return `g(\Delta, r)`, the largest number of columns of a generic `\Delta`-modular matrix of
    rank `r`.

    INPUT:

    - ``delta``, ``r`` -- positive integers
    - ``options`` -- these keyword arguments, which :func:`column_number` explains:

      - ``algorithm`` -- ``"hyperclique"``, ``"cliquer"`` or ``"paper"``, in place of the default
      - ``threads`` -- the maximum number of threads
      - ``time_limit`` -- the number of seconds after which to give up
      - ``progress`` -- whether to show a progress bar
      - ``checkpoint`` -- a file in which the search is saved, and from which it resumes
      - ``client`` -- a Dask client whose workers run the search
      - ``proof_file``, ``proof_part`` -- where to write a proof file, and which part of it
      - ``start`` -- a known matrix, so that the search looks only for larger ones

    OUTPUT: an integer. If a time limit ends the search, this raises
    :class:`~sage_gdelta.results.IncompleteSearchError`, which contains the partial result.

    This function never reads a stored value.
    :func:`tables.best_known <sage_gdelta.tables.best_known>` does, and answers at once.

    EXAMPLES::

        sage: from sage_gdelta import g_delta
        sage: g_delta(13, 2)
        16

    The largest minor must equal `\Delta`, so `g` is not monotone::

        sage: g_delta(9, 3), g_delta(10, 3)
        (12, 10)
    """
    return column_number(delta, r, "generic", **options).value


def s_delta(delta: int, r: int, **options: Any) -> Integer:
    r"""
    Return `s(\Delta, r)`, the largest number of columns of a simple `\Delta`-modular matrix of rank
    `r`.

    INPUT and OUTPUT are as for :func:`g_delta`, with the options ``algorithm``, ``threads``,
    ``time_limit``, ``progress``, ``checkpoint``, ``client``, ``proof_file``, ``proof_part`` and
    ``start``.

    EXAMPLES::

        sage: from sage_gdelta import s_delta
        sage: [s_delta(delta, 3) for delta in range(1, 8)]
        [6, 9, 11, 13, 15, 17, 21]
    """
    return column_number(delta, r, "simple", **options).value


def h_delta(delta: int, r: int, **options: Any) -> Integer:
    r"""
    Return `h(\Delta, r)`, the largest number of distinct columns of a `\Delta`-modular matrix of
    rank `r`.

    INPUT and OUTPUT are as for :func:`g_delta`, with the options ``algorithm``, ``threads``,
    ``time_limit``, ``progress``, ``checkpoint``, ``client``, ``proof_file``, ``proof_part`` and
    ``start``.

    EXAMPLES::

        sage: from sage_gdelta import h_delta
        sage: [h_delta(delta, 3) for delta in range(1, 6)]
        [13, 19, 25, 33, 37]
    """
    return column_number(delta, r, "any", **options).value


def _checked_start(start: Any, delta: int, r: int, kind: str) -> Columns:
    A = integer_matrix(start, "start")
    if A.nrows() != r:
        advice = "; if its rows are the points, transpose it" if A.ncols() == r else ""
        raise ValueError(f"start must have r = {r} rows, but has {A.nrows()}{advice}")
    columns = to_columns(A)
    try:
        verify(columns, delta, r, kind)
    except InvalidMatrixError:
        # This names the columns to blame, but is slow for a large matrix that has none.
        *_, modularity = examined(A, kind, delta, "start")
        raise ValueError(f"the largest minor of start is ±{modularity}, not ±{delta}") from None
    return columns


def _check_algorithm(algorithm: Any, r: int, **compiled_only: Any) -> None:
    if algorithm is None:
        return
    if one_of(algorithm, "algorithm", ALGORITHMS) == "hyperclique":
        return
    if algorithm == "cliquer" and r != 2:
        raise ValueError(f"algorithm 'cliquer' needs r = 2, not r = {r}")
    for name, value in compiled_only.items():
        if value is not None:
            raise ValueError(f"algorithm {algorithm!r} takes no {name}")
